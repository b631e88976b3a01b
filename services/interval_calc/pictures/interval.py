"""An operating interval as a timeline of t1 to t4."""

from collections.abc import Iterator
from typing import Any

from interval_calc.pictures.names import KINDS
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.palette import BLUE, DASHED, GREEN, INK, MUTED
from service_kit.svg.timeline import Bar, Row, Timeline, range_of
from service_kit.svg.words import Words

MOST_CONSTRAINTS = 5

_PARTS = {
    "t_minus2_s": ("t−2  setting the first route", "t−2  stavění první cesty", MUTED),
    "t_minus1_s": ("t−1  first train approaches", "t−1  jízda prvního vlaku", MUTED),
    "t1_s": ("t1  first train frees the place", "t1  první vlak uvolní místo", BLUE),
    "t2_s": ("t2  releasing its route", "t2  rušení jeho cesty", BLUE),
    "t3_s": ("t3  setting the second route", "t3  stavění druhé cesty", GREEN),
    "t4_s": ("t4  second train to its event", "t4  druhý vlak do své události", GREEN),
}


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say, constraints = words_of(request), result["constraints"]
    title = say("Operating interval", "Provozní interval")
    if not constraints:
        return Canvas(
            request, "interval", title, say("The two movements do not conflict.", "Jízdy se nevylučují.")
        )
    rounded = f"{say('rounded up', 'po zaokrouhlení')} {say.number(result['rounded_min'])} min"
    canvas = Canvas(request, "interval", title, f"{say.seconds(result['interval_s'])}, {rounded}.")
    rows = [row for index, one in enumerate(constraints[:MOST_CONSTRAINTS]) for row in _rows(one, index, say)]
    timeline = Timeline(canvas, rows, *range_of(rows, 0.0))
    plot = timeline.plot
    plot.x_axis(say("Time from the first train's event (s)", "Čas od události prvního vlaku (s)"))
    for at_s, dashes, meaning in (
        (0.0, None, say("First train's event", "Událost prvního vlaku")),
        (
            result["interval_s"],
            DASHED,
            say("Second train's event, at the earliest", "Nejdřívější událost druhého vlaku"),
        ),
    ):
        plot.upright(at_s, stroke=INK, stroke_dasharray=dashes)
        canvas.key_line(meaning, stroke=INK, stroke_dasharray=dashes)
    timeline.draw_bars()
    plot.finish()
    if any(bar.hatched for row in rows for bar in row.bars):
        canvas.key_box(
            say("Negative: it runs to the left", "Záporná složka: běží doleva"), **timeline.style(BLUE, True)
        )
    if (more := len(constraints) - MOST_CONSTRAINTS) > 0:
        canvas.note(say(f"Shorter constraints not drawn: {more}.", f"Nezakreslené kratší podmínky: {more}."))
    return canvas


def _rows(constraint: dict[str, Any], index: int, say: Words) -> Iterator[Row]:
    if constraint["element"]:
        kind = say(*KINDS[constraint.get("reported_as", constraint["kind"])])
        routes = " → ".join(filter(None, (constraint.get("first_route"), constraint.get("second_route"))))
        place = f"{say('at', 'v místě')} {constraint['element']}"
        said = ", ".join(filter(None, (kind, constraint["name"], place, routes)))
        yield Row(
            (say("Also: ", "Dále: ") if index else say("Governs: ", "Rozhoduje: ")) + said, heading=True
        )
    tips = dict(zip(list(_PARTS)[2:], constraint.get("working", ()), strict=False))
    at_s = -constraint.get("t_minus2_s", 0.0) - constraint.get("t_minus1_s", 0.0)
    for part, (english, czech, colour) in _PARTS.items():
        if (value := constraint.get(part)) is not None:
            bar = Bar(at_s, at_s + value, colour, say.seconds(value), value < 0, tips.get(part))
            yield Row(say(english, czech), [bar])
            at_s += value
    total_s = constraint["interval_s"]
    yield Row("t1 + t2 + t3 + t4", [Bar(0.0, total_s, INK, say.seconds(total_s), total_s < 0)])
