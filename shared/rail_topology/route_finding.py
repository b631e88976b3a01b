"""Finding the routes of a layout, signal by signal and only when asked for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from heapq import heappop, heappush
from itertools import count

from rail_topology.layout import Layout, Step, Way
from rail_topology.model import End, Leg, Signal
from rail_topology.paths import steps_over
from rail_topology.routes import Route, RouteKind

#: Paths kept from one signal over any one track, and so between two signals.
MAX_VARIANTS = 16


class Routes:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._overrides = {override.route: override for override in layout.topology.route_overrides}
        self._from: dict[tuple[str, RouteKind], list[Route]] = {}
        self._by_path: dict[tuple[str | None, tuple[Way, ...], float, float], Route] = {}
        self._partners: dict[str, list[str]] = defaultdict(list)
        for switch in layout.topology.switches:
            if switch.coupled_with:
                self._partners[switch.id].append(switch.coupled_with)
                self._partners[switch.coupled_with].append(switch.id)
        self.groups: dict[str, list[Signal]] = defaultdict(list)
        for signal in layout.topology.signals:
            if signal.group:
                self.groups[signal.group].append(signal)
        #: Signals from which variants were left out, and from which a path runs into itself.
        self.bounded: set[str] = set()
        self.looping: set[str] = set()

    @cached_property
    def all(self) -> list[Route]:
        """Train routes, then shunting routes. `exclusions.route_table` adds the VCO twins."""
        kinds: tuple[RouteKind, ...] = ("train", "shunting")
        signals = self._layout.topology.signals
        return [route for kind in kinds for signal in signals for route in self.starting_at(signal, kind)]

    def get(self, route_id: str) -> Route | None:
        """The route with this id. `START-END/O` gives the twin of any route that is fast somewhere."""
        signals = self._layout.signals
        for start in (route_id[:i] for i, char in enumerate(route_id) if char == "-"):
            if signal := signals.get(start):
                for route in (*self.starting_at(signal), *self.starting_at(signal, "shunting")):
                    if route.id == route_id:
                        return route
                    if f"{route.id}/O" == route_id and route.fast_at:
                        return route.vco_twin
        return None

    def starting_at(self, signal: Signal, kind: RouteKind = "train") -> list[Route]:
        routes = self._from.get((signal.id, kind))
        if routes is None:
            routes = self._from[signal.id, kind] = []
            variants: Counter[str] = Counter()
            for end, steps in self._paths(signal, kind):
                variants[end.id] += 1
                name = f"{signal.id}-{end.id}" + (f"~{variants[end.id]}" if variants[end.id] > 1 else "")
                routes.append(Route(self._layout, name, kind, signal, end, steps, self._overrides.get(name)))
                if kind == "train":
                    ways = tuple(step.way for step in steps)
                    self._by_path[signal.id, ways, steps[0].from_m, steps[-1].to_m] = routes[-1]
        return routes

    def along(
        self, start: Signal | None, ways: tuple[Way, ...], from_m: float, to_m: float, end: Signal | None
    ) -> Route:
        """The train route with this path, or a stand-in for a stretch that is no listed route."""
        key = (start.id if start else None, ways, from_m, to_m)
        if route := self._by_path.get(key):
            return route
        if start:
            self.starting_at(start)
        if key not in self._by_path:
            name = f"({start.id if start else ways[0].track}-{end.id if end else ways[-1].track})"
            steps = steps_over(self._layout, ways, from_m, to_m)
            self._by_path[key] = Route(self._layout, name, "train", start, end, steps)
        return self._by_path[key]

    def coupled(self, switches: Iterable[str]) -> list[tuple[str, str]]:
        """(leader, follower) for each switch that moves with one of these, leaders first."""
        queue = [name for name in switches if name in self._partners]
        seen, pairs = set(queue), []
        for leader in queue:
            for follower in self._partners[leader]:
                if follower not in seen:
                    seen.add(follower)
                    queue.append(follower)
                    pairs.append((leader, follower))
        return pairs

    def with_coupled(self, positions: dict[str, Leg]) -> dict[str, Leg]:
        """These positions, and those of the switches that move with them."""
        needed, switches = dict(positions), self._layout.switches
        for leader, follower in self.coupled(positions):
            at_rest = needed[leader] == switches[leader].normal
            diverging = (switches[follower].normal == "diverging") == at_rest
            needed.setdefault(follower, "diverging" if diverging else "straight")
        return needed

    def _paths(self, start: Signal, kind: RouteKind) -> Iterator[tuple[Signal | End, tuple[Step, ...]]]:
        """Best first: fewest diverging switches, then shortest, then the one that diverges last."""
        if not (start.main if kind == "train" else start.kind in ("shunting", "exit", "route")):
            return
        layout = self._layout
        way, from_m = layout.place(start, start.direction)
        visits: Counter[Way] = Counter()
        order = count()
        waiting: list[tuple[int, float, tuple[bool, ...], int, tuple[Step, ...], frozenset[str]]]
        waiting = [(0, 0.0, (), next(order), (Step(way, from_m, layout.length(way)),), frozenset())]
        while waiting:
            diverged, run, choices, _, steps, nodes = heappop(waiting)
            step = steps[-1]
            visits[step.way] += bool(step.turn)
            if visits[step.way] > MAX_VARIANTS:
                self.bounded.add(start.id)
                continue
            node = layout.node_ahead(step.way)
            to_m, end = self._next_signal(step, start, kind) or (step.to_m, layout.ends.get(node))
            if end is not None:
                if self._may_end(start, kind, end, step.way):
                    yield end, (*steps[:-1], step.until(to_m))
            elif node in nodes:
                self.looping.add(start.id)
            else:
                run = round(run + step.to_m - step.from_m, 3)
                for turn in layout.turns(step.way):
                    onward = (*steps, layout.step_onto(turn.way, step.way))
                    diverges = turn.setting == "diverging"
                    chosen = (*choices, diverges) if turn.setting else choices
                    lying = nodes | {node} if turn.setting else nodes  # blades lie one way for a whole route
                    heappush(waiting, (diverged + diverges, run, chosen, next(order), onward, lying))

    def _next_signal(self, step: Step, start: Signal, kind: RouteKind) -> tuple[float, Signal] | None:
        ahead = self._layout.signals_on(step.way)
        if step.turn is None:
            ahead = ahead[[signal.id for _, signal in ahead].index(start.id) + 1 :]
        for along_m, signal in ahead:
            beside = signal.kind == "shunting" and kind == "shunting"
            if signal.main or (beside and (step.turn or along_m > step.from_m)):
                return along_m, signal
        return None

    def _may_end(self, start: Signal, kind: RouteKind, end: Signal | End, way: Way) -> bool:
        track = self._layout.tracks[way.track]
        trap = track.kind == "trap" or "trap" in track.uses
        if kind == "train":
            return not trap
        if trap:
            return track.kind != "trap" or bool(track.uses)  # only where it is a handling track too
        return "shunting" in (start.kind, end.kind)  # else it would only repeat the train route
