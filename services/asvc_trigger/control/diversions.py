"""A route set by hand replaces the planned one, and the rest of the plan follows it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from asvc_trigger.itineraries import Call, Itinerary, Stage, itineraries
from rail_topology.berths import track_name
from rail_topology.model import Signal
from rail_topology.placing import Placer
from rail_topology.routes import Route
from rail_topology.timetable import Timetable
from rail_topology.workings import Adjustment, working

#: Signals searched for a way back to the plan.
_MAX_SIGNALS = 500


def diverted(placer: Placer, timetable: Timetable, plan: Itinerary, by_hand: Sequence[Route]) -> Itinerary:
    """Another station track is planned anew; another line track or a variant is spliced in."""
    tracks: dict[str, str] = {}
    for route in by_hand:
        if not _has(plan, route) and route.station and (track := _station_track(route)):
            tried = {**tracks, route.station: track}
            again = working(placer, timetable, plan.working.train, Adjustment(tracks=tried))
            again = again._replace(arrival=plan.working.arrival, departure=plan.working.departure)
            for other in itineraries(placer, timetable, [again]):
                whole = len(other.parts) == len(plan.parts) and _doubts(other) <= _doubts(plan)
                if whole and any(stage.route.start is route.start for stage in other.stages):
                    plan, tracks = other, tried
    for route in by_hand:
        index = next((i for i, stage in enumerate(plan.stages) if stage.route.start is route.start), None)
        if index is not None and route.kind == "train" and not _has(plan, route):
            plan = _spliced(plan, index, route)
    return plan


def _has(plan: Itinerary, route: Route) -> bool:
    return any(stage.route is route and not stage.doubtful for stage in plan.stages)


def _doubts(plan: Itinerary) -> int:
    return sum(stage.doubtful for stage in plan.stages)


def _station_track(route: Route) -> str | None:
    """The running track on which the route ends, or else the one from which it leaves."""
    ends = (route.layout.tracks[step.way.track] for step in (route.steps[-1], route.steps[0]))
    own = (track for track in ends if track.station == route.station and track.kind == "running")
    return next(map(track_name, own), None) if route.kind == "train" else None


def _spliced(plan: Itinerary, index: int, route: Route) -> Itinerary:
    part = plan.part_of(index)
    routes, rejoined = _way_back(route, plan.stages[index : part.stages.stop])
    old = plan.stages[index : index + rejoined]
    starts = list(accumulate((one.length_m for one in routes), initial=old[0].start_m))
    new = [_like(old, one, start_m) for one, start_m in zip(routes, starts, strict=False)]
    from_m, to_m, longer_m = old[0].start_m, old[-1].end_m, starts[-1] - old[-1].end_m
    later = [replace(stage, start_m=stage.start_m + longer_m) for stage in plan.stages[index + rejoined :]]
    stages = _regrouped([*plan.stages[:index], *new, *later])

    def moved(at_m: float) -> float:
        return at_m + longer_m * min(max((at_m - from_m) / max(to_m - from_m, 1e-6), 0.0), 1.0)

    def placed(number: int, call: Call) -> Call:
        exits = (stage.start_m for stage in new if stage.role == "exit" and stage.call == number)
        return replace(call, at_m=min([moved(call.at_m), *exits]))

    def renumbered(stage: int) -> int:
        return stage + (len(new) - len(old)) * (stage > index)

    parts = [
        replace(
            one,
            start_m=moved(one.start_m),
            stages=range(*map(renumbered, (one.stages.start, one.stages.stop))),
        )
        for one in plan.parts
    ]
    return replace(plan, calls=[placed(*row) for row in enumerate(plan.calls)], stages=stages, parts=parts)


def _way_back(first: Route, planned: Sequence[Stage]) -> tuple[list[Route], int]:
    """Basic routes on to a signal of the plan, and how many planned routes they replace.

    Where none leads back, the plan ends with the line beyond the route, and the dispatcher goes on by hand.
    """
    rejoins = {stage.route.start: count for count, stage in enumerate(planned) if count}
    stations = {None, *(stage.route.station for stage in planned)}
    paths, seen = [[first]], {first.end}
    for path in paths:
        end = path[-1].end
        if isinstance(end, Signal) and end in rejoins:
            return path, rejoins[end]
        onward = first.layout.routes.starting_at(end) if isinstance(end, Signal) else []
        for route in onward if len(seen) < _MAX_SIGNALS else ():
            if route.end not in seen and route.station in stations:
                seen.add(route.end)
                paths.append([*path, route])
    on_the_line = (path for path in paths if not any(route.station for route in path[1:]))
    return max(on_the_line, key=len), len(planned)


def _like(old: Sequence[Stage], route: Route, start_m: float) -> Stage:
    """It takes the role and the times of the planned route that is most like it."""

    def likeness(stage: Stage) -> tuple[bool, bool, float]:
        kinds = [one.start and one.start.kind for one in (stage.route, route)]
        return stage.route.station == route.station, kinds[0] == kinds[1], -abs(stage.start_m - start_m)

    model = max(old, key=likeness)
    role = model.role if route.station and model.route.station == route.station else "line"
    return replace(model, route=route, start_m=start_m, role=role, doubtful=False)


def _regrouped(stages: list[Stage]) -> list[Stage]:
    found: list[Stage] = []
    for index, stage in enumerate(stages):
        same = index and (stages[index - 1].visit, stages[index - 1].route.station) == (
            stage.visit,
            stage.route.station,
        )
        found.append(replace(stage, visit=found[-1].visit if same else index))
    return found
