"""The plan for a line: its conditions, each station's equipment, and the posts saved."""

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from interlocking_rules.d3.approaches import Approach, approaches
from interlocking_rules.d3.equipment import axle_load_rule, equip
from interlocking_rules.references import station_named
from rail_topology.errors import InputError
from rail_topology.layout import Layout, Way
from rail_topology.model import Station

Document = dict[str, Any]

MAX_SPEED_KMH = 90.0
#: An ordinary railcar or wagon; only light track machines are below the limits.
USUAL_AXLE_LOAD_T = 5.0
POSTS = ("dispatchers", "pointsmen")


def d3_plan(layout: Layout, request: Document) -> Document:
    sides, notes = approaches(layout), list[str]()
    stations = _chosen(layout, sides, request["stations"], notes)
    conditions = list(_conditions(layout, stations, sides, request["simple_traffic"], notes))
    eligible = all(one["met"] for one in conditions)
    staff = _staff(layout, stations, request["staff"], notes)
    if request["min_axle_load_t"] is None:
        notes.append(
            f"No min_axle_load_t is given, so the lightest vehicle is taken to have {USUAL_AXLE_LOAD_T:g} t."
        )
    axle_load_t = request["min_axle_load_t"] or USUAL_AXLE_LOAD_T
    together = request["simultaneous_entries"]
    plans = [equip(layout, one, sides[one.id], together, notes) for one in stations if eligible]
    boards = Counter(board["kind"] for plan in plans for board in plan["boards"])
    return {
        "eligible": eligible,
        "conditions": conditions,
        "stations": plans,
        "totals": {
            "boundary_boards": boards["boundary"],
            "cross_boards": boards["cross"],
            "stop_markers": sum(bool(plan["stop_marker"]) for plan in plans),
            "spring_switches": sum(len(plan["spring_switches"]) for plan in plans),
        },
        "axle_load": axle_load_rule(axle_load_t),
        "staff_saved": staff if eligible else None,
        "assumptions": notes,
    }


def _chosen(
    layout: Layout, sides: dict[str, list[Approach]], names: list[str] | None, notes: list[str]
) -> list[Station]:
    if names:
        named = [station_named(layout, name, f"/stations/{n}") for n, name in enumerate(names)]
        for n, station in enumerate(named):
            if station.id not in sides:
                raise InputError.at(
                    f"/stations/{n}", f"no line track leads to running tracks of {station.name}"
                )
        return list({station.id: station for station in named}.values())
    reached = [station for station in layout.topology.stations if station.id in sides]
    if not reached:
        raise InputError.at(
            "/topology", "no line track leads to a station's running tracks, so nothing can be planned"
        )
    between = [one for one in reached if len({side.beyond for side in sides[one.id]} - {None, one.id}) > 1]
    if between:
        inner = {one.id for one in between}
        ends = ", ".join(one.name for one in reached if one.id not in inner)
        notes.append(
            "No stations are named, so those between two others go over to D3"
            + (f"; {ends} stay staffed." if ends else ".")
        )
    else:
        notes.append("No stations are named and none lies between two others, so all go over to D3.")
    return between or reached


def _conditions(
    layout: Layout,
    stations: list[Station],
    sides: dict[str, list[Approach]],
    simple: bool | None,
    notes: list[str],
) -> Iterator[Document]:
    multiple = [one.name for one in stations if _has_parallel_lines(layout, sides[one.id])]
    yield {
        "condition": "single_track",
        "met": not multiple,
        "detail": f"More than one line track leads the same way from {', '.join(multiple)}."
        if multiple
        else "Every line to these stations has one track.",
    }
    ids = {one.id for one in stations}
    names = {step.way.track for one in stations for side in sides[one.id] for step in side.outward}
    names |= {track.id for track in layout.topology.tracks if track.station in ids}
    speed_kmh, track = max(
        (limit.speed_kmh, name)
        for name in names
        for forward in (True, False)
        for limit in layout.limits(Way(name, forward), tilting=True)
    )
    yield {
        "condition": "speed",
        "met": speed_kmh <= MAX_SPEED_KMH,
        "detail": f"The highest speed is {speed_kmh:g} km/h, on {track}; D3 allows {MAX_SPEED_KMH:g}.",
    }
    junctions = [one.name for one in stations if len(sides[one.id]) > 2 and one.name not in multiple]
    if simple is None:
        notes.append(
            "The rules give no figure for simple traffic; it is taken to hold unless a station is a junction."
        )
        detail = (
            f"{', '.join(junctions)}: a junction." if junctions else "None of these stations is a junction."
        )
    else:
        detail = "As the request states."
    yield {
        "condition": "simple_traffic",
        "met": not junctions if simple is None else simple,
        "detail": detail,
    }


def _has_parallel_lines(layout: Layout, sides: list[Approach]) -> bool:
    """Two tracks to the same station, or to line ends with the same kilometre or the same places beyond."""

    def target(side: Approach) -> object:
        last = side.outward[-1]
        end = layout.ends.get(layout.node_ahead(last.way))
        km = layout.km(last.way, last.to_m)
        return side.beyond or (end and frozenset(end.towards)) or (last.way if km is None else km)

    return len(set(map(target, sides))) < len(sides)


def _staff(layout: Layout, stations: list[Station], given: list[Document], notes: list[str]) -> Document:
    """Each kind of post is summed over the stations, then rounded half up, as the source's Tab. 2 does."""
    rosters = {one.id: {post: getattr(one.equipment, post, None) for post in POSTS} for one in stations}
    for n, row in enumerate(given):
        station = station_named(layout, row["station"], f"/staff/{n}/station")
        if station.id in rosters:
            rosters[station.id] |= {post: row[post] for post in POSTS if post in row}
        else:
            notes.append(f"{station.name} does not go over to D3, so its staff is not counted.")
    if missing := [one.name for one in stations if set(rosters[one.id].values()) == {None}]:
        notes.append(f"No staff is stated for {', '.join(missing)}, so no post there is counted as saved.")
    exact = {
        post: sum((Decimal(str(one[post] or 0)) for one in rosters.values()), Decimal()) for post in POSTS
    }
    rounded = {post: int(total.to_integral_value(ROUND_HALF_UP)) for post, total in exact.items()}
    return {
        **rounded,
        "total": sum(rounded.values()),
        **{f"{post}_exact": float(total) for post, total in exact.items()},
        "stations": [{"station": name, **roster} for name, roster in rosters.items()],
    }
