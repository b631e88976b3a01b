"""Each approach as a strip: what must happen between the critical point and the distant signal."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from service_kit.svg.axes import Plot, Scale
from service_kit.svg.canvas import MARGIN, Canvas, words_of
from service_kit.svg.labels import Box, Spot
from service_kit.svg.markup import box, diamond, line, polygons, tag, text
from service_kit.svg.palette import AMBER, BAND, BLUE, GREEN, INK, MUTED, PAPER, RED
from service_kit.svg.words import Words, shortened

MOST_APPROACHES = 24
_STRIP_PX = 124.0

#: The hatching's angle; None for a plain fill.
_PHASES = {
    "route_setting": ("Route setting", "Stavění cesty", BLUE, None),
    "signal_delay": ("Signal delay for a crossing", "Zpoždění rozsvícení návěsti (ZRDN)", AMBER, 45),
    "sighting": ("Sighting", "Dohlednost", GREEN, 0),
}


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say = words_of(request)
    alike: dict[Hashable, list[dict[str, Any]]] = defaultdict(list)
    for one in result.get("routes", [result]):
        alike[one.get("signal"), tuple(one.get("line_tracks", ())), one["critical_distance_m"]].append(one)
    groups = list(alike.values())[:MOST_APPROACHES]
    said = say(
        "The last place where a command clears the entry signal before the driver sights its distant.",
        "Poslední místo, odkud povel rozsvítí vjezdové návěstidlo dříve, než strojvedoucí spatří předvěst.",
    )
    canvas = Canvas(request, "critical-points", say("Critical points", "Kritické body"), said)
    if not groups:
        canvas.note(say("No entry route is found.", "Nebyla nalezena žádná vjezdová cesta."))
        return canvas
    ends = [
        (one["critical_distance_m"], (one["initiation_point"] or {}).get("distance_m", 0.0))
        for one, *_ in groups
    ]
    far_m = max(100.0, *map(max, ends))
    x = Scale(-0.04 * far_m, 1.15 * far_m, canvas.width - 28, MARGIN + 12)
    plot = Plot(canvas, x, canvas.bottom, _STRIP_PX * len(groups))
    plot.x_axis(say("Distance before the entry signal (m)", "Vzdálenost před vjezdovým návěstidlem (m)"))
    for index, group in enumerate(groups):
        top = plot.area.top + index * _STRIP_PX
        _strip(plot, group, plot.area._replace(top=top, bottom=top + _STRIP_PX))
    plot.finish()
    if more := len(alike) - len(groups):
        canvas.note(
            say(
                f"Approaches not drawn: {more}. Choose some with station or route.",
                f"Nezakreslené vjezdy: {more}. Zvolíte je polem station nebo route.",
            )
        )
    return canvas


def _heading(group: list[dict[str, Any]], say: Words) -> str:
    one, chosen = group[0], group[0]["initiation_point"]
    said = f"{say('critical point', 'kritický bod')} {say.number(one['critical_distance_m'], 0)} m; "
    if chosen:
        said += f"{say('initiation point', 'inicializační bod')} {chosen['id']}"
    else:
        said += say("no element serves, so a detector is needed", "žádný prvek nevyhovuje, je třeba detektor")
    if "route" not in one:
        return said[0].upper() + said[1:]
    return ", ".join(each["route"] for each in group[:3]) + "…" * (len(group) > 3) + f": {said}"


def _strip(plot: Plot, group: list[dict[str, Any]], area: Box) -> None:
    canvas, x, say, one = plot.canvas, plot.x, plot.canvas.say, group[0]
    parts, y, heading = one["components"], area.top + 68, _heading(group, say)
    plot.add(box(area.left, area.top, area.right, area.top + 22, fill=BAND, stroke=MUTED, stroke_width=0.5))
    words = shortened(heading, (area.right - area.left - 16) / 1.08)
    plot.add(
        text(
            area.left + 8, area.top + 11, words, font_weight="bold", tip=heading, data_route=one.get("route")
        )
    )
    plot.add(line(area.left, y, x(0), y, stroke=INK, stroke_width=2))
    above, below = area._replace(top=area.top + 22, bottom=y - 8), area._replace(top=y + 7)

    def label(words: str, at: float, within: Box, **style: Any) -> str:
        levels = (y - 16, y - 29, y - 40) if within is above else (y + 17, y + 30)
        spots = [Spot(at, level, side) for level in levels for side in ("middle", "end", "start")]
        return canvas.labels.place(shortened(words, 200), spots, within, 10, **style)

    for phase in (phase for phase in parts["phases"] if phase["duration_s"]):
        english, czech, colour, angle = _PHASES[phase["name"]]
        style: dict[str, Any] = {
            "fill": colour if angle is None else canvas.hatching(colour, angle),
            "stroke": colour,
        }
        left, right = x(phase["from_m"]), x(phase["to_m"])
        canvas.key_box(say(english, czech), **style)
        plot.add(box(left, y - 7, right, y + 7, 1, tip=say(english, czech), **style))
        plot.add(label(say.seconds(phase["duration_s"]), (left + right) / 2, above, fill=colour))
    critical_m, distant_m = one["critical_distance_m"], parts["distant_m"]
    for meaning, symbol, at_m, name in (
        (say("Critical point", "Kritický bod"), _critical, critical_m, None),
        (say("Distant signal", "Předvěst"), _distant, distant_m, one.get("distant")),
        (say("Entry signal", "Vjezdové návěstidlo"), _entry, 0.0, one.get("signal")),
    ):
        canvas.key(meaning, symbol)
        words = ", ".join(filter(None, (name, f"{say.number(at_m, 0)} m")))
        plot.add(tag("g", symbol(x(at_m), y), label(words, x(at_m), above), tip=meaning))
    near = [each for each in one["candidates"] if each["distance_m"] < x.high]
    for each in sorted(near, key=lambda each: not each["chosen"]):
        at, chosen = x(each["distance_m"]), each["chosen"]
        meaning = (
            say("Initiation point", "Inicializační bod") if chosen else say("Other element", "Jiný prvek")
        )
        canvas.key(meaning, _chosen if chosen else _element)
        words = f"{each['id']} ({'+' * (each['margin_s'] > 0)}{say.seconds(each['margin_s'])})"
        name = label(words, at, below, fill=INK if chosen else MUTED, font_weight="bold" if chosen else None)
        plot.add(
            tag("g", (_chosen if chosen else _element)(at, y), name, tip=words, data_candidate=each["id"])
        )
        canvas.note(
            say(
                "In brackets: how early (+) or late (−) its command comes.",
                "V závorce: předstih (+) nebo zpoždění (−) povelu.",
            )
        )
    for band in parts["speeds"]:
        left, right, level = max(x(band["to_m"]), area.left), x(band["from_m"]), area.bottom - 10
        spot, within = Spot((left + right) / 2, level), below._replace(left=left, right=right)
        plot.add(line(right, level - 5, right, level + 5, stroke=MUTED))
        plot.add(canvas.labels.place(f"{say.number(band['speed_kmh'])} km/h", [spot], within, 10, fill=MUTED))


def _critical(x: float, y: float) -> str:
    return diamond(x, y, 8, fill=RED, stroke=PAPER)


def _distant(x: float, y: float) -> str:
    return polygons([[(x, y - 7), (x + 11, y), (x, y + 7)]], fill=PAPER, stroke=INK, stroke_width=1.5)


def _entry(x: float, y: float) -> str:
    return line(x, y - 7, x, y + 7, stroke=INK, stroke_width=2) + tag("circle", cx=x + 6, cy=y, r=5, fill=INK)


def _chosen(x: float, y: float) -> str:
    return polygons([[(x, y - 2), (x + 7, y + 10), (x - 7, y + 10)]], fill=INK, stroke=PAPER)


def _element(x: float, y: float) -> str:
    return polygons([[(x, y + 1), (x + 4, y + 9), (x - 4, y + 9)]], fill=PAPER, stroke=MUTED)
