"""The path of an authority: from the train, over the set routes, to the first signal with none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from etcs_ma.hazards import metres
from etcs_ma.stations import Area
from rail_topology.errors import Fault, InputError, unknown
from rail_topology.exclusions import exclusions_between, locks
from rail_topology.layout import Layout, Step, Way, with_origins
from rail_topology.model import Direction, End, Marker, Signal
from rail_topology.records import about
from rail_topology.routes import Route

#: The other exclusions can run out or be waived, so both routes may really stand.
_IMPOSSIBLE = ("opposing", "overlap", "switch_position")


@dataclass(frozen=True, slots=True, kw_only=True)
class TrainPosition:
    track: str = about("The track of its estimated front.")
    km: float | None = about("The front's kilometre; give this or `at_m`.", None, minimum=-1e5, maximum=1e5)
    at_m: float | None = about("Metres from the track's `from` node.", None, minimum=0, maximum=1e7)
    direction: Direction = about("The way it runs on that track.")


@dataclass(frozen=True, slots=True)
class Path:
    """`legs` are routes, each with its start in metres from the train's front; the first starts behind it."""

    legs: list[tuple[float, Route]]
    end: Signal | End
    length_m: float
    #: A route that is set from `end`, but that the authority does not enter.
    route_beyond: Route | None
    unused: list[Route]
    assumptions: list[str]


def front_of(layout: Layout, train: TrainPosition) -> tuple[Way, float]:
    track = layout.tracks.get(train.track)
    if track is None:
        raise InputError.at("/train/track", unknown("track", train.track, layout.tracks))
    if (train.km is None) == (train.at_m is None):
        raise InputError.at("/train", "give either `km` or `at_m`")
    at_m = train.at_m if train.km is None else track.metres_at(train.km)
    if at_m is None:
        raise InputError.at("/train/km", f'track "{track.id}" has no kilometres; give `at_m`')
    if not 0 <= at_m <= track.length_m:
        extent = f"0 to {track.length_m:g} m" if train.km is None else f"km {track.from_km} to {track.to_km}"
        pointer = "/train/at_m" if train.km is None else "/train/km"
        raise InputError.at(pointer, f'lies off track "{track.id}", which runs from {extent}')
    way = Way.of(track.id, train.direction)
    return way, layout.along(way, at_m)


def path_of(area: Area, way: Way, along_m: float, names: Sequence[str]) -> Path:
    layout = area.layout
    set_routes = _set_routes(layout, names)
    onward = {route.start.id: route for route in set_routes if route.kind == "train" and route.start}
    assumptions: list[str] = []
    held = (
        (-at_m, route) for route in onward.values() if (at_m := _place_in(route, way, along_m)) is not None
    )
    legs = [next(held, None) or (0.0, _to_next_signal(layout, way, along_m, assumptions))]
    if any(step.way.track in area.outside for step in _from(legs[0][1], -legs[0][0])):
        raise InputError.at("/train", "the train has no main signal between it and `tracks_outside_etcs`")
    used = {legs[0][1]}
    while True:
        start_m, last = legs[-1]
        assert last.end is not None
        length_m, beyond = metres(start_m + last.length_m), onward.get(last.end.id)
        if beyond is None or beyond in used or area.leaves_etcs(beyond):
            break
        legs.append((length_m, beyond))
        used.add(beyond)
    assumptions += _check_exclusions(set_routes, used)
    unused = [route for route in set_routes if route not in used and route is not beyond]
    return Path(legs, last.end, length_m, beyond, unused, assumptions)


def _set_routes(layout: Layout, names: Sequence[str]) -> dict[Route, int]:
    """With their places in the request."""
    routes: dict[Route, int] = {}
    starts: dict[str, Route] = {}
    faults: list[Fault] = []
    for index, name in enumerate(names):
        route = layout.routes.get(name)
        if route is None or route.start is None:
            known = (each.id for each in layout.routes.all) if len(faults) < 10 else ()
            faults.append(Fault(f"/set_routes/{index}", unknown("route", name, known)))
        elif (first := starts.setdefault(route.start.id, route)) is not route:
            faults.append(Fault(f"/set_routes/{index}", f"{first.id} is already set from the same signal"))
        else:
            routes.setdefault(route, index)
    if faults:
        raise InputError(faults)
    return routes


def _check_exclusions(set_routes: dict[Route, int], used: set[Route]) -> list[str]:
    remarks = []
    held = {route: {lock.resource for lock in locks(route)} for route in set_routes}
    for mine in (route for route in set_routes if route in used):
        for other, index in set_routes.items():
            if (other in used and index <= set_routes[mine]) or held[mine].isdisjoint(held[other]):
                continue
            for exclusion in exclusions_between(mine, other):
                pair = f"{mine.id} and {other.id}"
                if exclusion.rule in _IMPOSSIBLE:
                    raise InputError.at(
                        f"/set_routes/{index}", f"{pair} cannot both be set ({exclusion.rule})"
                    )
                if not exclusion.waiver:
                    remarks.append(f"{pair} are taken as set, although {exclusion.rule} can exclude that.")
    return remarks


def _place_in(route: Route, way: Way, along_m: float) -> float | None:
    """A front that stands at a signal has not passed it."""
    for origin, step in with_origins(route.steps):
        if step.way == way and step.from_m <= along_m <= step.to_m and metres(origin + along_m) > 0:
            return origin + along_m
    return None


def _from(route: Route, at_m: float) -> Iterator[Step]:
    return (step for origin, step in with_origins(route.steps) if origin + step.to_m >= at_m)


def _to_next_signal(layout: Layout, way: Way, along_m: float, assumptions: list[str]) -> Route:
    """A train needs no route to reach the next signal, unless a switch lies before it."""
    steps, seen = [Step(way, along_m, layout.length(way))], set()
    while True:
        step = steps[-1]
        for at_m, signal in layout.signals_on(step.way):
            if signal.main and at_m >= step.from_m:
                return Route(layout, "", "train", None, signal, (*steps[:-1], step._replace(to_m=at_m)))
        turns = layout.turns(step.way)
        if not turns:
            return Route(layout, "", "train", None, layout.ends[layout.node_ahead(step.way)], tuple(steps))
        if junction := turns[0].junction:
            routes = (each for each in layout.routes.all if each.kind == "train")
            holding = list(islice((r.id for r in routes if _place_in(r, way, along_m) is not None), 10))
            if holding or len(turns) > 1:
                advice = f"set the route that it is on: {', '.join(holding)}" if holding else "none covers it"
                detail = f"no set route leads the train over {junction.id}, before the next signal; {advice}"
                raise InputError.at("/set_routes", detail)
            assumptions.append(f"No route covers {junction.id}; it is taken to lie right for the train.")
        if turns[0].way in seen:
            raise InputError.at("/train", "the track ahead is a loop with no main signal, so it has no EoA")
        seen.add(turns[0].way)
        steps.append(Step(turns[0].way, 0.0, layout.length(turns[0].way), turns[0]))


def last_balise(layout: Layout, way: Way, along_m: float, path: Path) -> tuple[float, Marker, Way] | None:
    """The nearest group behind the front, as far back as it is certain which way the train came."""
    balises = layout.index_both_ways((balise, balise) for balise in layout.topology.balises)
    came_by = {step.way.reverse for step in path.legs[0][1].steps}
    back, origin_m, seen = way.reverse, along_m - layout.length(way), set()
    while back not in seen:
        seen.add(back)
        for at_m, balise in balises.get(back, ()):
            if (behind_m := metres(origin_m + at_m)) >= 0:
                return behind_m, balise, back.reverse
        turns = layout.turns(back)
        certain = [turn.way for turn in turns if len(turns) == 1 or turn.way in came_by]
        if not certain:
            break
        back, origin_m = certain[0], origin_m + layout.length(back)
    return None
