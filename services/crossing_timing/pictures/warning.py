"""One warning as a timeline, from the strike-in to its end."""

from collections.abc import Iterator
from typing import Any

from crossing_timing.pictures.phases import phase_rows
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.palette import PURPLE
from service_kit.svg.timeline import Bar, Row, Timeline, range_of
from service_kit.svg.words import Words

MOST_CROSSINGS = 6

_BARRIERS = {
    "none": ("no barriers", "bez závor"),
    "half": ("half barriers", "poloviční závory"),
    "full": ("full barriers", "celé závory"),
}


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say, tables = words_of(request), [result, *result.get("further_crossings", ())]
    title = say("Warning at a level crossing", "Výstraha na přejezdu")
    canvas = Canvas(
        request, "warning", title, say("For a train at line speed.", "Pro vlak jedoucí traťovou rychlostí.")
    )
    rows = [row for table in tables[:MOST_CROSSINGS] for row in _rows(table, say)]
    timeline = Timeline(canvas, rows, *range_of(rows))
    timeline.plot.x_axis(say("Time from the strike-in (s)", "Čas od ovlivnění zapínacího bodu (s)"))
    timeline.draw_bars()
    timeline.plot.finish()
    if (more := len(tables) - MOST_CROSSINGS) > 0:
        canvas.note(
            say(
                f"Crossings not drawn: {more}. Choose one with crossing_id.",
                f"Nezakreslené přejezdy: {more}. Zvolíte je polem crossing_id.",
            )
        )
    return canvas


def _rows(table: dict[str, Any], say: Words) -> Iterator[Row]:
    facts = [
        table.get("crossing_id"),
        f"{say.number(table['line_speed_kmh'])} km/h",
        say(*_BARRIERS[table["barriers"]]),
        f"{say('approach length', 'přibližovací úsek')} {table['approach_length_design_m']} m",
    ]
    yield Row(", ".join(filter(None, facts)), heading=True)
    approach_s = table["approach_time_s"]
    bar = Bar(0.0, approach_s, PURPLE, say.seconds(approach_s), tip=table["rule"])
    yield Row(say("Approach time tL", "Přibližovací doba tL"), [bar])
    yield from phase_rows(table["timeline"], say)
