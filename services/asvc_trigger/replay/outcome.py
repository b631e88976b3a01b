"""What a simulated day comes to: late routes and their causes, time lost, and early locking."""

from collections.abc import Iterator
from typing import Any

from asvc_trigger.replay.day import Day, Record
from asvc_trigger.replay.driver import Driver
from rail_topology.formats.cells import clock_text

CAUSES = ("traffic", "no_initiation_point", "trigger")


def route_rows(day: Day) -> list[dict[str, Any]]:
    """Each route that a train came to need, by time."""
    rows = [row for driver in day.drivers for row in _rows(day, driver)]
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def _rows(day: Day, driver: Driver) -> Iterator[tuple[float, dict[str, Any]]]:
    train = driver.train
    for index, needed_s in sorted(driver.log.needed_s.items()):
        stage, clear_s = driver.stages[index], driver.log.clear_s.get(index)
        if stage.role == "line":
            continue
        record = day.records.get((train, index), Record())
        late_s = None if clear_s is None else round(max(clear_s - needed_s, 0.0), 1)
        # A route also waits for the one before it, and so for whatever held that.
        held_by = dict(record.held_by)
        previous = index
        while (before := train.previous(previous)) is not None and _follows(day, driver, before, record):
            held_by |= day.records[train, before].held_by
            previous = before
        yield (
            needed_s,
            {
                "train": train.itinerary.number,
                "station": stage.route.station,
                "route": stage.route.id,
                "role": stage.role,
                "method": record.due.method if record.due else None,
                "commanded": _clock(record.commanded_s),
                "cleared": _clock(clear_s),
                "needed": _clock(needed_s),
                "late": late_s != 0,
                "late_s": late_s,
                "early_locking_s": 0.0 if clear_s is None else round(max(needed_s - clear_s, 0.0), 1),
                "cause": None if late_s == 0 else _cause(day, driver, index, needed_s, bool(held_by)),
                "held_by": list(dict.fromkeys(one.train for one in held_by if one.train)),
            },
        )


def _follows(day: Day, driver: Driver, before: int, record: Record) -> bool:
    earlier = day.records.get((driver.train, before))
    return earlier is not None and earlier.commanded_s == record.commanded_s


def _cause(day: Day, driver: Driver, index: int, needed_s: float, held: bool) -> str:
    """`trigger` where the command fell due too late, even if traffic then held it as well.

    A sound initiation point is never too late, so there the wait is the cause.
    """
    record, stage = day.records.get((driver.train, index), Record()), driver.stages[index]
    if record.due is None or record.commanded_s is None:
        return "traffic"
    setting_s = driver.log.clear_s[index] - record.commanded_s
    if held and (
        record.due.time_s + setting_s <= needed_s + 0.05 or (day.desk.geographic and _served(driver, index))
    ):
        return "traffic"
    moving = stage.role == "entry" or stage.passing
    return (
        "no_initiation_point" if day.desk.geographic and moving and not _served(driver, index) else "trigger"
    )


def _served(driver: Driver, index: int) -> bool:
    trigger = driver.train.triggers.get(driver.stages[index].visit)
    return bool(trigger and trigger.initiation and not trigger.initiation.after_critical_point)


def _clock(seconds: float | None) -> str | None:
    return None if seconds is None else clock_text(round(seconds))


def outcome(day: Day) -> dict[str, Any]:
    rows = route_rows(day)
    late = [row for row in rows if row["late"]]
    early_s = sum(row["early_locking_s"] for row in rows)
    summary = {
        "routes": len(rows),
        "late_routes": len(late),
        "late_by_cause": {cause: sum(row["cause"] == cause for row in late) for cause in CAUSES},
        "late_s": round(sum(row["late_s"] or 0.0 for row in late), 1),
        "time_lost_s": round(sum(driver.log.lost_s for driver in day.drivers), 1),
        "delay_s": round(sum(max(driver.log.delay_s, 0.0) for driver in day.drivers), 1),
        "early_locking_s": round(early_s, 1),
        "mean_early_locking_s": round(early_s / len(rows), 1) if rows else 0.0,
        "geographic_commands": sum(row["method"] == "geographic" for row in rows),
        "stuck_trains": len(day.stuck),
    }
    trains = [
        {
            "train": driver.train.itinerary.number,
            "time_lost_s": round(driver.log.lost_s, 1),
            "delay_s": round(driver.log.delay_s, 1),
            "stuck_since": _clock(day.stuck.get(driver)),
        }
        for driver in day.drivers
    ]
    return {"summary": summary, "routes": rows, "trains": trains}
