"""Simulated warnings: a short time phase by phase, a longer one hour by hour."""

from collections import defaultdict
from math import floor
from typing import Any

from crossing_timing.closures import HOUR_S
from crossing_timing.pictures.phases import phase_rows
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.labels import Box
from service_kit.svg.markup import diamond, polygons, tag, text
from service_kit.svg.palette import AMBER, BLUE, DASHED, INK, MUTED, PAPER, RED
from service_kit.svg.timeline import Bar, Row, Timeline
from service_kit.svg.words import clock, czech_date

MOST_HOURS = 48
MOST_TRAINS = 30
_CLOSE_UP_S = 1800

_LOGICS = {
    "conventional": ("conventional", "běžná"),
    "auxiliary_section": ("auxiliary section", "pomocný úsek"),
    "timer": ("timer", "časovač"),
}
_FAULTS = {
    "short_open": ("Open too briefly", "Příliš krátké otevření"),
    "no_pre_ringing": ("Booms fall with no pre-ringing", "Sklopení bez předzvánění"),
}


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say, picture, totals = words_of(request), request.get("picture", {}), result["summary"]
    day = result.get("date")
    title = ", ".join(
        filter(
            None,
            (
                say("Warnings at a level crossing", "Výstrahy na přejezdu"),
                result.get("crossing_id"),
                day and say(day, czech_date(day)),
            ),
        )
    )
    count, minutes = totals["warning_count"], say.number(totals["closed_s"] / 60)
    faults, logic = len(result["violations"]), say(*_LOGICS[result["logic"]])
    said = say(
        f"Logic: {logic}. Warnings: {count}, closed for {minutes} min. Faults: {faults}.",
        f"Logika: {logic}. Výstrah: {count}, uzavřeno {minutes} min. Závad: {faults}.",
    )
    canvas = Canvas(request, "simulation", title, said)
    times = [one[key] for one in result["warnings"] for key in ("start_s", "end_s")]
    times += [train["command_s"] for train in result["trains"]]
    if not times:
        return canvas
    room_s = min((max(times) - min(times)) * 0.08, 30) + 1
    from_s = picture.get("from_time", min(min(times) - room_s, picture.get("to_time", 1e18) - 60))
    to_s = max(picture.get("to_time", max(max(times) + room_s, from_s + 60)), from_s + 10)
    canvas.data |= {"from_s": from_s, "to_s": to_s}
    if to_s - from_s <= _CLOSE_UP_S:
        _by_phase(canvas, result, from_s, to_s, of_day="date" in result)
    else:
        _by_hour(canvas, result, from_s, to_s)
    return canvas


def _by_phase(canvas: Canvas, result: dict[str, Any], from_s: float, to_s: float, *, of_day: bool) -> None:
    say = canvas.say
    trains = [one for one in result["trains"] if one["command_s"] < to_s and one["clear_s"] > from_s]
    warnings = [one for one in result["warnings"] if one["start_s"] < to_s and one["end_s"] > from_s]
    rows = [
        Row(
            f"{say('Train', 'Vlak')} {one['id']}, {say('track', 'kolej')} {one['track']}",
            [
                Bar(one["command_s"], one["at_s"], BLUE, hatched=True),
                Bar(
                    one["at_s"],
                    one["clear_s"],
                    BLUE,
                    say("warning too short", "krátká výstraha") * one["too_short"],
                ),
            ],
        )
        for one in trains[:MOST_TRAINS]
    ]
    closed = [Bar(w["start_s"], w["end_s"], RED, say.seconds(w["end_s"] - w["start_s"])) for w in warnings]
    rows.append(Row(say("Road closed", "Přejezd uzavřen"), closed))
    rows += phase_rows([phase for one in warnings for phase in one["phases"]], say)
    faults = [one for one in result["violations"] if from_s <= one["at_s"] <= to_s]
    rows += [Row(say("Faults", "Závady"))] * bool(faults)
    timeline = Timeline(canvas, rows, from_s, to_s)
    plot = timeline.plot
    if of_day:
        plot.clock_axis()
    else:
        plot.x_axis(say("Time (s)", "Čas (s)"))
    canvas.key_box(say("In the approach section", "V přibližovacím úseku"), **timeline.style(BLUE, True))
    canvas.key_box(say("On the crossing", "Na přejezdu"), **timeline.style(BLUE))
    for fault in faults:
        plot.upright(fault["at_s"], stroke=INK, stroke_dasharray=DASHED)
        plot.add(_fault(canvas, fault, plot.x(fault["at_s"]), timeline.middle(len(rows) - 1)))
    timeline.draw_bars()
    plot.finish()
    if (more := len(trains) - MOST_TRAINS) > 0:
        canvas.note(say(f"Trains not drawn: {more}.", f"Nezakreslené vlaky: {more}."))


def _by_hour(canvas: Canvas, result: dict[str, Any], from_s: float, to_s: float) -> None:
    say = canvas.say
    asked = [one for one in result["closed_per_hour"] if from_s - HOUR_S < one["hour"] * HOUR_S < to_s]
    hours = asked if len(asked) <= MOST_HOURS else [one for one in asked if one["closed_s"]][:MOST_HOURS]
    index = {one["hour"]: row for row, one in enumerate(hours)}
    bars = defaultdict(list)
    for one in result["warnings"]:
        tip = f"{clock(one['start_s'])} – {clock(one['end_s'])}: {', '.join(one['trains'][:10])}"
        for hour in index:
            start, end = ((one[key] - hour * HOUR_S) / 60 for key in ("start_s", "end_s"))
            if start < 60 and end > 0:
                bars[hour].append(Bar(start, end, MUTED, tip=tip))
    canvas.bottom += 14
    timeline = Timeline(canvas, [Row(f"{hour}:00", bars[hour]) for hour in index], 0, 60, right=120)
    plot, right = timeline.plot, canvas.width - 16
    plot.x_axis(say("Minute of the hour", "Minuta v hodině"))
    timeline.draw_bars()
    canvas.key_box(say("Road closed", "Přejezd uzavřen"), **timeline.style(MUTED))
    canvas.add(text(right, plot.area.top - 9, say("Closed (min)", "Uzavřeno (min)"), 11, "end", fill=MUTED))
    for row, one in enumerate(hours):
        canvas.add(text(right, timeline.middle(row), say.number(one["closed_min"], fixed=True), 12, "end"))
    for fault in result["violations"]:
        if (hour := floor(fault["at_s"] / HOUR_S)) in index:
            plot.over.append(
                _fault(canvas, fault, plot.x(fault["at_s"] / 60 - hour * 60), timeline.middle(index[hour]))
            )
    plot.finish()
    if more := len(asked) - len(hours):
        canvas.note(say(f"Hours not drawn: {more}.", f"Nezakreslené hodiny: {more}."))
    canvas.note(
        say("A range of up to 30 minutes shows each phase.", "Časový úsek do 30 minut ukáže jednotlivé fáze.")
    )


def _fault(canvas: Canvas, fault: dict[str, Any], x: float, y: float) -> str:
    meaning, symbol = (
        canvas.say(*_FAULTS[fault["kind"]]),
        _brief if fault["kind"] == "short_open" else _unrung,
    )
    canvas.key(meaning, symbol)
    canvas.labels.reserve(Box.around(x, y, 8, 8))
    tip = f"{meaning}: {' → '.join(fault['trains'])}, {canvas.say.seconds(fault['duration_s'])}"
    return tag("g", symbol(x, y), tip=tip, data_violation=fault["kind"])


def _brief(x: float, y: float) -> str:
    return diamond(x, y, 9, fill=AMBER, stroke=PAPER, stroke_width=1.5)


def _unrung(x: float, y: float) -> str:
    return polygons([[(x - 9, y + 8), (x, y - 9), (x + 9, y + 8)]], fill=RED, stroke=PAPER, stroke_width=1.5)
