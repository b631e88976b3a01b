"""Braking curves over the whole approach, and close up at the end of authority."""

from collections import defaultdict
from typing import Any

from service_kit.svg.axes import Plot, Scale
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.labels import Spot, around
from service_kit.svg.markup import box, line, text
from service_kit.svg.palette import (
    AMBER,
    BAND,
    BLUE,
    DASH_DOT,
    DASHED,
    DOTTED,
    GREEN,
    INK,
    MUTED,
    PURPLE,
    RED,
)
from service_kit.svg.words import Words

_CURVES = {
    "EBD": ("emergency deceleration", "nouzové brzdění", RED, None),
    "EBI": ("emergency intervention", "zásah nouzové brzdy", RED, DASHED),
    "SBD": ("service deceleration", "provozní brzdění", PURPLE, DASH_DOT),
    "SBI": ("service intervention", "zásah provozní brzdy", PURPLE, "12 4"),
    "W": ("warning", "varování", AMBER, DOTTED),
    "P": ("permitted speed", "dovolená rychlost", GREEN, None),
    "I": ("indication", "indikace", BLUE, "12 3 2 3 2 3"),
}
_CLOSE_UP_KMH = 40.0


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say, top_kmh, release = words_of(request), result["approach_speed_kmh"], result["release"]
    canvas = Canvas(
        request, "braking-curves", say("ETCS braking curves", "Brzdné křivky ETCS"), _summary(result, say)
    )
    plot = _plot(canvas, result, top_kmh, 340)
    _gradients(canvas, plot.x, result["gradients"])
    near_kmh = max(_CLOSE_UP_KMH, 1.5 * release["release_speed_kmh"]) if release else top_kmh
    if near_kmh < 0.7 * top_kmh and any(curve["points"] for curve in result["curves"]):
        canvas.bottom += 8
        canvas.paragraph(
            say("Close to the end of authority", "V blízkosti konce oprávnění k jízdě"),
            13,
            font_weight="bold",
        )
        _plot(canvas, result, near_kmh, 240)
    return canvas


def _summary(result: dict[str, Any], say: Words) -> str:
    speeds = f"z {say.number(result['approach_speed_kmh'])} na {say.number(result['target_speed_kmh'])} km/h"
    said = say(result["verdict"], f"Vlak {'dokáže' if result['can_stop'] else 'nedokáže'} zpomalit {speeds}.")
    if tripped := (result["release"] or {}).get("tripped"):
        if tripped["past_eoa_m"] is None:
            return said + say(" A tripped train does not stop.", " Vlak po projetí EoA nezastaví.")
        past, path = say.number(tripped["past_eoa_m"]), say.number(tripped["protective_path_m"])
        said += say(
            f" A tripped train stops {past} m past the EoA; the protective path is {path} m.",
            f" Po projetí EoA vlak zastaví za {past} m; ochranná dráha je {path} m.",
        )
    return said


def _plot(canvas: Canvas, result: dict[str, Any], top_kmh: float, height: float) -> Plot:
    say, places = canvas.say, _places(result, canvas.say)
    curves = {one["name"]: [p for p in one["points"] if p[1] <= top_kmh] for one in result["curves"]}
    before = [before_m for points in curves.values() for before_m, _ in points] + [one[0] for one in places]
    span = max(max(before) - min(before), 50.0)
    x = Scale(min(before) - 0.06 * span, min(before) + 1.04 * span, canvas.width - 28, 76)
    plot = Plot(canvas, x, canvas.bottom + 4, height)
    plot.x_axis(say("Distance before the target (m)", "Vzdálenost před cílem (m)"))
    y = plot.y_axis(0, top_kmh * 1.15, say("Speed (km/h)", "Rychlost (km/h)"))
    area, labels = plot.area, canvas.labels
    for before_m, _, dashes in places:
        plot.upright(before_m, stroke=INK, stroke_dasharray=dashes)
        labels.reserve_line((x(before_m), area.top), (x(before_m), area.bottom), 0.5)
    drawn = {name: [(x(m), y(kmh)) for m, kmh in curves[name]] for name in _CURVES if curves.get(name)}
    for name, points in drawn.items():
        english, czech, colour, dashes = _CURVES[name]
        style: dict[str, Any] = {
            "stroke": colour,
            "stroke_width": 2.6 if name == "P" else 1.5,
            "stroke_dasharray": dashes,
        }
        plot.curve(points, data_curve=name, **style)
        canvas.key_line(f"{name}: {say(english, czech)}", **style)
    _release_speed(plot, y, result["release"])
    alike = defaultdict(list)
    for name, points in drawn.items():
        alike[points[-1]].append(name)
    for name, *others in (alike[end] for end in sorted(alike)):
        points, words = drawn[name], ", ".join([name, *others])
        spots = [
            Spot(points[-1][0], points[-1][1] - up, side) for up in (10, 22) for side in ("middle", "start")
        ]
        spots += [Spot(px + 6, py - 6, "start") for px, py in points[::-3]]
        plot.add(labels.place(words, spots, area, fill=_CURVES[name][2], font_weight="bold"))
    for before_m, name, _ in places:
        half = 4.0 * len(name) + 8
        spots = [
            Spot(x(before_m) + dx, area.top + half + dy, angle=-90) for dy in (0, 40, 80) for dx in (9, -9)
        ]
        plot.add(labels.place(name, spots, area, 10))
    plot.finish()
    return plot


def _places(result: dict[str, Any], say: Words) -> list[tuple[float, str, str | None]]:
    """Metres before the target, a name and a dash."""
    if not result["release"]:
        return [(0.0, say("Target", "Cíl"), None)]
    svl_m, tripped = result["supervised_location_m"], result["release"]["tripped"]
    places: list[tuple[float, str, str | None]] = [(0.0, "EoA" if svl_m else "EoA = SvL", None)]
    if svl_m:
        places.append((-svl_m, f"SvL {say.number(svl_m)} m", DASHED))
    if tripped and (past_m := tripped["past_eoa_m"]) is not None:
        places.append(
            (-past_m, f"{say('Tripped train', 'Zastavení po projetí')} {say.number(past_m)} m", DOTTED)
        )
    return places


def _release_speed(plot: Plot, y: Scale, release: dict[str, Any] | None) -> None:
    if release and release["release_speed_kmh"] and release["monitoring_start_m"] is not None:
        canvas, level, start = (
            plot.canvas,
            y(release["release_speed_kmh"]),
            plot.x(release["monitoring_start_m"]),
        )
        speed = f"{canvas.say.number(release['release_speed_kmh'])} km/h"
        style: dict[str, Any] = {"stroke": INK, "stroke_width": 4}
        plot.add(line(min(start, plot.x(0) - 3), level, plot.x(0), level, **style))
        plot.add(canvas.labels.place(speed, around(plot.x(0), level), plot.area, 10, font_weight="bold"))
        canvas.key_line(f"{canvas.say('Release speed', 'Uvolňovací rychlost')} {speed}", **style)


def _gradients(canvas: Canvas, x: Scale, gradients: list[dict[str, Any]]) -> None:
    say, plot = canvas.say, Plot(canvas, x, canvas.bottom + 2, 22)
    area = plot.area
    canvas.add(text(area.left - 6, area.top + 11, say("Gradient", "Sklon"), 11, "end", fill=MUTED))
    for one in gradients:
        left, right = max(x(one["from_m"]), area.left), min(x(one["to_m"]), area.right)
        fill = canvas.hatching(MUTED) if one["assumed"] else BAND
        words = f"{'+' * (one['gradient_permille'] > 0)}{say.number(one['gradient_permille'])} ‰"
        if left < right:
            plot.add(
                box(left, area.top, right, area.bottom, fill=fill, fill_opacity=0.3, stroke=MUTED, tip=words)
            )
            within = area._replace(left=left, right=right)
            plot.add(
                canvas.labels.place(words, [Spot((left + right) / 2, area.top + 11)], within, stroke_width=6)
            )
            if one["assumed"]:
                canvas.key_box(
                    say("Assumed gradient", "Předpokládaný sklon"), fill=fill, fill_opacity=0.3, stroke=MUTED
                )
    plot.finish()
