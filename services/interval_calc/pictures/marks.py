"""What both views of a timetable share: the heading, the axis of time and the marks of conflicts."""

from collections.abc import Iterable
from typing import Any

from interval_calc.pictures.day import Day, Mark
from interval_calc.pictures.names import KINDS
from rail_topology.days import WEEKDAYS
from service_kit.svg.axes import Plot, Scale
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.labels import Box
from service_kit.svg.markup import diamond, line, tag, text
from service_kit.svg.palette import AMBER, INK, PAPER, RED
from service_kit.svg.words import Words, czech_date

#: A picture holds no more trains than this; a browser would crawl.
MOST_TRAINS = 1500

_CZECH_DAYS = dict(
    zip(WEEKDAYS, ("Pondělí", "Úterý", "Středa", "Čtvrtek", "Pátek", "Sobota", "Neděle"), strict=True)
)
_BESIDE = [(dx * far, dy * far) for far in (20, 42, 64) for dx, dy in ((1, -1), (-1, 1), (1, 1), (-1, -1))]
_BESIDE += [(dx * far, dy * far) for far in (24, 48, 72) for dx, dy in ((0, -1), (0, 1), (1, 0), (-1, 0))]


def canvas_for(request: dict[str, Any], day: Day, kind: str, title: str) -> Canvas:
    say, (from_s, to_s) = words_of(request), day.shown
    if name := request["topology"].name:
        title += f": {name}"
    summary = []
    if day.days_differ or day.name not in WEEKDAYS:
        summary.append(say(day.name, _CZECH_DAYS.get(day.name) or czech_date(day.name)) + ".")
    if day.chosen:
        summary.append(described(day.chosen, say))
    else:
        summary.append(say("Conflicts and restrictions found: ", "Nalezené konflikty a omezení: "))
        summary[-1] += f"{day.conflict_count}."
    canvas = Canvas(request, kind, title, " ".join(summary), min(max((to_s - from_s) / 15, 1100), 5800))
    canvas.data |= {"from_s": from_s, "to_s": to_s, "day": day.name}
    canvas.data |= {"full_from_s": day.full[0], "full_to_s": day.full[1]}
    if day.days_differ:
        canvas.note(
            say(
                "The timetable differs from day to day, and one day is drawn. Give a date for another.",
                "Jízdní řád se den ode dne liší a zakreslen je jeden den. Jiný zobrazíte zadáním data.",
            )
        )
    return canvas


def time_plot(canvas: Canvas, day: Day, left: float, right: float, height: float) -> Plot:
    return Plot(canvas, Scale(*day.shown, left, canvas.width - right), canvas.bottom + 18, height)


def described(mark: Mark, say: Words) -> str:
    one = mark.listed
    needed, given, short = (say.seconds(one[key]) for key in ("required_s", "actual_s", "shortfall_s"))
    kind = say(*KINDS.get(one["kind"], (one["kind"],) * 2)) + (f" {one['name']}" if one["name"] else "")
    trains = f"{one['first_train']} → {one['second_train']}"
    figures = say(
        f"needs {needed}, has {given}, short by {short}", f"potřeba {needed}, je {given}, chybí {short}"
    )
    where = f"{one['station_name']} {one['time']}"
    return f"{say('No.', 'Č.')} {mark.place + 1}, {kind}, {where}, {trains}: {figures}."


def overlap_style(canvas: Canvas, mark: Mark) -> dict[str, Any]:
    colour, angle = (AMBER, -45) if mark.listed["severity"] == "restriction" else (RED, 45)
    return {"fill": canvas.hatching(colour, angle), "stroke": colour, "stroke_width": 1.2}


def marked(plot: Plot, day: Day, mark: Mark, x: float, y: float, shapes: Iterable[str]) -> str:
    """The shapes, and a numbered badge near a point: round for a conflict, a diamond for a restriction."""
    canvas, area, severity = plot.canvas, plot.area, mark.listed["severity"]
    label, restriction = str(mark.place + 1), severity == "restriction"
    radius = 6.0 + 2 * max(len(label), 1.5) + 2 * restriction
    x, y = min(max(x, area.left), area.right), min(max(y, area.top), area.bottom)
    spots = (Box.around(x + dx, y + dy, radius, radius) for dx, dy in _BESIDE)
    spot = next((one for one in spots if area.holds(one) and canvas.labels.free(one)), None)
    if spot:
        canvas.labels.reserve(spot)
        there = (spot.left + radius, spot.top + radius)
        badge = line(x, y, *there, stroke=AMBER if restriction else RED) + _badge(*there, radius, restriction)
        badge += text(*there, label, 10, "middle", fill=PAPER, font_weight="bold")
    else:
        badge = _badge(x, y, 4, restriction)
    selected = day.chosen is not None and day.chosen.place == mark.place
    if selected and spot:
        badge += tag(
            "circle", cx=there[0], cy=there[1], r=radius + 2, fill="none", stroke=INK, stroke_width=2
        )
    meaning = (
        ("Restriction: VCO removes it", "Omezení: odstraní je VCO")
        if restriction
        else ("Conflict", "Konflikt")
    )
    canvas.key(canvas.say(*meaning), lambda x, y: _badge(x, y, 7 + restriction, restriction))
    return tag(
        "g",
        *shapes,
        badge,
        tip=described(mark, canvas.say),
        data_conflict=mark.place,
        data_severity=severity,
        data_selected="true" if selected else None,
    )


def note_the_rest(canvas: Canvas, day: Day, marks: set[int], trains: int) -> None:
    """Nothing is left out silently."""
    say = canvas.say
    if missing := day.conflict_count - len(marks):
        canvas.note(
            say(
                f"Conflicts and restrictions at other places, times or days: {missing}.",
                f"Konflikty a omezení na jiných místech, v jiných časech nebo dnech: {missing}.",
            )
        )
    if trains > MOST_TRAINS:
        canvas.note(
            say(
                f"Only {MOST_TRAINS} of {trains} trains are drawn. Choose a shorter time or fewer stations.",
                f"Zakresleno je jen {MOST_TRAINS} z {trains} vlaků. Zvolte kratší dobu nebo méně stanic.",
            )
        )
    if not trains:
        canvas.note(say("No train runs here at this time.", "V tuto dobu zde nejede žádný vlak."))


def _badge(x: float, y: float, radius: float, restriction: bool) -> str:
    if restriction:
        return diamond(x, y, radius, fill=AMBER, stroke=PAPER)
    return tag("circle", cx=x, cy=y, r=radius, fill=RED, stroke=PAPER)
