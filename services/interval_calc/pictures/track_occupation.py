"""Station track occupation (plán obsazení kolejí): which train holds each track, and when."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from interval_calc.pictures import marks
from interval_calc.pictures.day import Day, Mark, Span
from interval_calc.timed import TimedTrip
from rail_topology.model import Station
from rail_topology.placing import Placer
from service_kit.svg.axes import Plot
from service_kit.svg.canvas import MARGIN, Canvas, words_of
from service_kit.svg.labels import Box, Spot
from service_kit.svg.markup import box, line, polygons, tag, text
from service_kit.svg.palette import BAND, BLUE, DOTTED, GRID, INK, MUTED
from service_kit.svg.words import clock, shortened, width_of

MOST_STATIONS = 12
_ROW_PX, _HEAD_PX = 38.0, 22.0
_BLOCKED: dict[str, Any] = {"fill": BLUE, "fill_opacity": 0.15, "stroke": BLUE, "stroke_width": 0.6}
_WAITING: dict[str, Any] = {"stroke": BLUE, "stroke_width": 4, "stroke_dasharray": DOTTED}

Row = tuple[str, str]  # a station's id and a track's number


class Hold(NamedTuple):
    row: Row
    trip: TimedTrip
    blocked: Span
    call: int | None  # None where the train only runs over the track
    wait: Span | None


def track_occupation(request: dict[str, Any], day: Day, stations: Sequence[Station]) -> Canvas:
    say = words_of(request)
    canvas = marks.canvas_for(
        request, day, "occupation", say("Station track occupation", "Plán obsazení kolejí")
    )
    stations = list(dict.fromkeys(stations)) or _stations(canvas, day)
    holds = list(_holds(day, {station.id for station in stations}))
    trains = list(dict.fromkeys(hold.trip for hold in holds))
    drawn = set(trains[: marks.MOST_TRAINS])
    plot, rows = _rows(canvas, day, stations, holds)
    canvas.key_box(say("Track blocked for the train", "Kolej vyhrazena vlaku"), **_BLOCKED)
    canvas.key(say("Stands", "Pobyt"), lambda x, y: box(x - 12, y - 4, x + 12, y + 4, fill=BLUE))
    canvas.key(say("Passes", "Průjezd"), _passing)
    conflicts = [(mark, levels) for mark in day.marks if (levels := _levels(mark, rows))]
    overlaps = [_overlap(plot, mark, levels) for mark, levels in conflicts]
    holds = sorted((hold for hold in holds if hold.trip in drawn), key=lambda one: (one.row, one.blocked))
    bars = []
    for hold, following in zip_longest(holds, holds[1:]):
        room_px = plot.x(following.blocked[0]) - plot.x(hold.blocked[0]) if following else 0.0
        bars.append(_bar(plot, day, hold, rows[hold.row], crowded=0 < room_px < 34))
    plot.add(*overlaps, *bars)
    for mark, levels in conflicts:
        left, right = map(plot.x, mark.overlap())
        shapes = [box(left, y - 9, right, y + 9, 4, **marks.overlap_style(canvas, mark)) for y in levels]
        plot.add(marks.marked(plot, day, mark, (left + right) / 2, levels[0], shapes))
    plot.finish()
    marks.note_the_rest(canvas, day, {mark.place for mark, _ in conflicts}, len(trains))
    return canvas


def _stations(canvas: Canvas, day: Day) -> list[Station]:
    """The chosen conflict's; else all, or on a network those with most conflicts and calls."""
    placer = day.traffic.placer
    if day.chosen:
        names = [
            day.chosen.listed["station"],
            *(day.chosen.listed[side]["station"] for side in ("first", "second")),
        ]
        return [placer.layout.stations[name] for name in dict.fromkeys(names)]
    conflicts = Counter(mark.listed["station"] for mark in day.marks)
    calls = Counter(call.station.id for trip in day.trips for call in trip.calls)
    known = [
        one for one in placer.layout.stations.values() if placer.berths.has_tracks(one) or conflicts[one.id]
    ]
    busiest = sorted(known, key=lambda one: (-conflicts[one.id], -calls[one.id]))[:MOST_STATIONS]
    if others := len(known) - len(busiest):
        canvas.note(
            canvas.say(
                f"Stations not drawn: {others}. Choose them with picture.stations.",
                f"Nezakreslené stanice: {others}. Zvolíte je polem picture.stations.",
            )
        )
    return [station for station in known if station in busiest]


def _berths(placer: Placer, stations: set[str]) -> dict[Hashable, Row]:
    """The zones where trains stand. Those beyond the signals would make following trains seem to overlap."""
    return {
        zone: (name, call.track)
        for name in stations
        for passenger in (True, False)
        for call in placer.berths.calls(placer.layout.stations[name], "", stop=True, passenger=passenger)
        for zone in placer.layout.zones.behind(call.way, call.at_m)
    }


def _holds(day: Day, stations: set[str]) -> Iterator[Hold]:
    berths, waits = _berths(day.traffic.placer, stations), day.waits()
    for trip in day.trips:
        if not any(call.station.id in stations for call in trip.calls):
            continue
        spans: dict[Row, list[Span]] = defaultdict(list)
        for zone, uses in trip.uses.items():
            if zone in berths:
                spans[berths[zone]] += [(use.begin_s, use.end_s) for use in uses]
        calls = defaultdict(list)
        for index, call in enumerate(trip.calls):
            calls[call.station.id, call.track].append(index)
            spans[call.station.id, call.track].append(_standing(trip, index))
        for row in (row for row in spans if row[0] in stations):
            for from_s, to_s in _merged(spans[row]):
                here = next((i for i in calls[row] if from_s <= _standing(trip, i)[0] <= to_s), None)
                wait = waits.get((trip.index, trip.shift_s)) if here == len(trip.calls) - 1 else None
                if wait or (from_s < day.shown[1] and to_s > day.shown[0]):
                    yield Hold(row, trip, (from_s, to_s), here, wait)


def _standing(trip: TimedTrip, call: int) -> Span:
    return trip.event(call, departure=False).time_s, trip.event(call, departure=True).time_s


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for from_s, to_s in sorted(spans):
        if merged and from_s <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], to_s))
        else:
            merged.append((from_s, to_s))
    return merged


def _across(number: str) -> tuple[int, str]:
    """Czech numbering puts odd tracks on one side of the line and even ones on the other."""
    digits = re.match(r"[0-9]{1,6}", number)
    value = int(digits[0]) % 100 if digits else 1000
    return -value if value % 2 else value, number


def _rows(
    canvas: Canvas, day: Day, stations: Sequence[Station], holds: list[Hold]
) -> tuple[Plot, dict[Row, float]]:
    numbers = {station.id: set(day.traffic.placer.berths.names(station)) for station in stations}
    for hold in holds:
        numbers[hold.row[0]].add(hold.row[1])
    word = canvas.say("track", "kolej")
    widths = [width_of(f"{word} {number}") for own in numbers.values() for number in own]
    room = min(max([*widths, *(width_of(one.name) * 1.06 for one in stations), 40]), 170, canvas.width / 5)
    height = sum(_HEAD_PX + _ROW_PX * len(own) for own in numbers.values())
    plot = marks.time_plot(canvas, day, MARGIN + room + 10, 28, max(height, 60))
    area, rows, y = plot.area, {}, plot.area.top
    for station in stations:
        plot.add(box(area.left, y, area.right, y + _HEAD_PX, fill=BAND))
        plot.level(y, stroke=MUTED)
        name = shortened(station.name, room / 1.06)
        canvas.add(text(MARGIN, y + 12, name, font_weight="bold", tip=station.name, data_station=station.id))
        y += _HEAD_PX
        for number in sorted(numbers[station.id], key=_across):
            rows[station.id, number] = middle = y + _ROW_PX - 12
            canvas.add(text(area.left - 8, middle, shortened(f"{word} {number}", room), 12, "end"))
            plot.level(middle, stroke=GRID)
            y += _ROW_PX
    plot.clock_axis(above=True)
    return plot, rows


def _bar(plot: Plot, day: Day, hold: Hold, y: float, *, crowded: bool) -> str:
    x, trip, canvas = plot.x, hold.trip, plot.canvas
    left, right = x(hold.blocked[0]), x(hold.blocked[1])
    number = day.number(trip, hold.call or 0)
    parts, times = [box(left, y - 7, right, y + 7, 1, **_BLOCKED)], hold.blocked
    if hold.call is not None:
        times = _standing(trip, hold.call)
        stands = box(x(times[0]), y - 4, x(times[1]), y + 4, 2, fill=BLUE)
        parts.append(stands if trip.calls[hold.call].stop else _passing(x(times[0]), y))
    if hold.wait:
        parts.append(line(x(hold.wait[0]), y, x(hold.wait[1]), y, **_WAITING))
        canvas.key_line(canvas.say("Waits for its next train", "Obrat soupravy"), **_WAITING)
    middle = (max(left, plot.area.left) + min(right, plot.area.right)) / 2
    spots = [Spot(middle + 4, y - 15, "end")] * crowded + [Spot(middle, y - 15)]
    spots += [
        Spot(middle + dx, y - 15, side) for dx, side in ((-4, "start"), (4, "end"), (7, "start"), (-7, "end"))
    ]
    weight = "bold" if day.in_focus(trip) else None
    if x.px_per_unit * 60 >= 1.5 and right > plot.area.left + 4:
        parts.append(canvas.labels.place(shortened(number, 90), spots, plot.area, 10, font_weight=weight))
    tip = f"{day.named(trip, hold.call or 0)}: " + " – ".join(dict.fromkeys(map(clock, times)))
    return tag("g", *parts, tip=tip, data_train=number, opacity=0.45 if day.chosen and not weight else None)


def _passing(x: float, y: float) -> str:
    return polygons([[(x - 3.5, y - 5), (x + 3.5, y - 5), (x, y + 5)]], fill=INK)


def _levels(mark: Mark, rows: dict[Row, float]) -> list[float]:
    """Of the tracks of both trains."""
    sides = [(mark.listed[side]["station"], mark.listed[side]["track"]) for side in ("second", "first")]
    sides = [row for row in sides if row[0] == mark.listed["station"]] or sides[:1]
    return list(dict.fromkeys(rows[row] for row in sides if row in rows))


def _overlap(plot: Plot, mark: Mark, levels: list[float]) -> str:
    """The line between the two tracks, which labels keep clear of."""
    left, right = map(plot.x, mark.overlap())
    ends = ((left + right) / 2, levels[0]), ((left + right) / 2, levels[-1])
    plot.canvas.labels.reserve_line(*ends, half=0.5)
    for y in levels:
        plot.canvas.labels.reserve(Box(left, y - 7, right, y + 7))
    return line(*ends[0], *ends[1], stroke=marks.overlap_style(plot.canvas, mark)["stroke"], stroke_width=1.5)
