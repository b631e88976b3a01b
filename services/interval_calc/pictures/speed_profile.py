"""A run's speed and time along its way (tachogram), under the limits that applied."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from rail_topology.layout import Layout
from rail_topology.running import KMH, Limit, Run, speed_ceilings
from rail_topology.trains import Train
from service_kit.svg.axes import Plot, Scale
from service_kit.svg.canvas import Canvas, words_of
from service_kit.svg.labels import Spot, around
from service_kit.svg.markup import Point, box, polyline, tag
from service_kit.svg.palette import BAND, BLUE, DASHED, GREEN, MUTED, RED
from service_kit.svg.words import shortened

#: With no length and no top speed of its own, its ceiling is the line's.
_POINT = Train(max_speed_kmh=1000, length_m=0, acceleration_ms2=1, deceleration_ms2=1)
_LIMIT: dict[str, Any] = {"stroke": RED, "stroke_width": 1.5, "stroke_dasharray": DASHED}


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    say, length_m, profile = words_of(request), result["length_m"], result["profile"]
    said = (
        f"{say.number(length_m, 0)} m, {say('running time', 'jízdní doba')} {say.seconds(result['time_s'])}."
    )
    canvas = Canvas(request, "speed-profile", say("Speed profile", "Tachogram jízdy"), said)
    x = Scale(-0.015 * length_m, max(1.015 * length_m, 0.01), 76, canvas.width - 36)
    run = Run(
        *(
            [point[key] * scale for point in profile]
            for key, scale in (("at_m", 1), ("time_s", 1), ("speed_kmh", KMH))
        )
    )
    samples, limits = list(_samples(run, x)), list(_limits(result))
    top_kmh = max([10.0, *(kmh for _, _, kmh in samples), *(kmh for line in limits for _, kmh in line)])
    distance = say("Distance of the front (m)", "Dráha čela vlaku (m)")

    plot = Plot(canvas, x, canvas.bottom, 320)
    _stations(plot, request, result)
    plot.x_axis(distance)
    y = plot.y_axis(0, top_kmh * 1.15, say("Speed (km/h)", "Rychlost (km/h)"))
    plot.curve([(x(at_m), y(kmh)) for at_m, _, kmh in samples], stroke=BLUE, stroke_width=2.2)
    canvas.key_line(say("Speed", "Rychlost"), stroke=BLUE, stroke_width=2.2)
    for steps in limits:
        plot.add(polyline([(x(at_m), y(kmh)) for at_m, kmh in steps], **_LIMIT))
        canvas.key_line(say("Permitted speed", "Dovolená rychlost"), **_LIMIT)
        for (from_m, kmh), (to_m, _) in list(pairwise(steps))[:400:2]:
            spot = Spot((x(from_m) + x(to_m)) / 2, y(kmh) - 10)
            plot.add(canvas.labels.place(say.number(kmh), [spot], plot.area, 10, fill=RED))
    plot.finish()

    plot = Plot(canvas, x, canvas.bottom + 10, 150)
    plot.x_axis(distance)
    y = plot.y_axis(0, max(result["time_s"], 1.0) * 1.2, say("Time (s)", "Čas (s)"))
    plot.curve([(x(at_m), y(time_s)) for at_m, time_s, _ in samples], stroke=GREEN, stroke_width=1.6)
    for point in [profile[-1], *(one for one in profile[1:-1] if not one["speed_kmh"])][:200]:
        there = x(point["at_m"]), y(point["time_s"])
        plot.add(tag("circle", cx=there[0], cy=there[1], r=3, fill=GREEN))
        plot.add(canvas.labels.place(say.seconds(point["time_s"]), around(*there), plot.area, 10))
    plot.finish()
    return canvas


def _samples(run: Run, x: Scale) -> Iterator[tuple[float, float, float]]:
    """Place, time and km/h. The speed is linear in time between two points of the profile, not in place."""
    points = list(zip(run.places, run.times, run.speeds, strict=True))
    for (from_m, from_s, start), (to_m, to_s, end) in pairwise(points):
        count = 1 if start == end else min(int((to_m - from_m) * x.px_per_unit / 2) + 1, 24)
        for share in (step / count for step in range(count)):
            speed = start + (end - start) * share
            run_share = share * (start + speed) / (start + end) if start + end else share
            yield from_m + (to_m - from_m) * run_share, from_s + (to_s - from_s) * share, speed / KMH
    yield points[-1][0], points[-1][1], points[-1][2] / KMH


def _limits(result: dict[str, Any]) -> Iterator[list[Point]]:
    """The lowest limit as steps, broken where there is none."""
    limits = [Limit(**limit) for limit in result["speed_limits"]]
    edges, ceilings = speed_ceilings(_POINT, result["length_m"], limits, ())
    stretches = zip(pairwise(edges), (round(speed / KMH, 3) for speed in ceilings), strict=True)
    for limited, together in groupby(stretches, key=lambda row: row[1] < _POINT.max_speed_kmh):
        steps: list[Point] = []
        for kmh, alike in groupby(together, key=lambda row: row[1]) if limited else ():
            ends = [at_m for span, _ in alike for at_m in span]
            steps += [(ends[0], kmh), (ends[-1], kmh)]
        if steps:
            yield steps


def _stations(plot: Plot, request: dict[str, Any], result: dict[str, Any]) -> None:
    if "tracks" not in result:
        return
    layout, area, at_m = Layout.of(request["topology"]), plot.area, 0.0
    for station, tracks in groupby(
        (layout.tracks[name] for name in result["tracks"]), lambda one: one.station
    ):
        left, at_m = plot.x(at_m), at_m + sum(track.length_m for track in tracks)
        if station:
            spots = [
                Spot((left + plot.x(at_m)) / 2, area.top + 10, side) for side in ("middle", "start", "end")
            ]
            name = shortened(layout.stations[station].name, 160)
            plot.add(box(left, area.top, plot.x(at_m), area.bottom, fill=BAND))
            plot.over.append(plot.canvas.labels.place(name, spots, area, fill=MUTED))
