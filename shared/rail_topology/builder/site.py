"""The main tracks of a line while it is laid. Places are metres from the line's start."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from rail_topology.builder.plans import Fields, LinePlan


@dataclass(frozen=True, slots=True)
class Node:
    at_m: float
    id: str
    onward: Fields  #: the track that leads east from it


class Site:
    """A main track's pieces are known only once its last node is, so what lies on them waits until then."""

    def __init__(self, plan: LinePlan, lists: dict[str, list[Fields]]) -> None:
        self.plan, self.lists = plan, lists
        self.nodes: dict[int, list[Node]] = {main: [] for main in plan.mains}
        self._waiting: list[tuple[Fields, str, int, float]] = []

    def km(self, at_m: float) -> float:
        return round(self.plan.start_km + at_m / 1000, 6)

    def suffix(self, main: int) -> str:
        """A main track's number where there are two, for ids."""
        return str(main) if len(self.plan.mains) > 1 else ""

    def add(self, list_name: str, **fields: object) -> Fields:
        record = {key: value for key, value in fields.items() if value is not None}
        self.lists[list_name].append(record)
        return record

    def track(self, id: str, start: str, end: str, from_m: float, to_m: float, **fields: object) -> None:
        ends = {"from": start, "to": end, "from_km": self.km(from_m), "to_km": self.km(to_m)}
        self.add("tracks", id=id, **ends, **fields)

    def refer(self, record: Fields, key: str, main: int, at_m: float) -> None:
        """Have `record[key]` name the piece of a main track that lies at a place."""
        record[key] = None
        self._waiting.append((record, key, main, at_m))

    def place(self, list_name: str, id: str, track: int | str, at_m: float, **fields: object) -> None:
        """A point on a main track, given by its number, or on another, given by its id."""
        record = self.add(list_name, id=id, track=track, km=self.km(at_m), **fields)
        if isinstance(track, int):
            self.refer(record, "track", track, at_m)

    def platform(self, prefix: str, station: str, track: int | str, span: tuple[float, float]) -> None:
        from_km, to_km = map(self.km, span)
        record = self.add("platforms", id=prefix, station=station, track=track, from_km=from_km, to_km=to_km)
        if isinstance(track, int):
            self.refer(record, "track", track, sum(span) / 2)

    def stops(self, prefix: str, station: str, track: int | str, span: tuple[float, float]) -> None:
        self.place("stops", f"{prefix}f", track, span[1], station=station, direction="forward")
        self.place("stops", f"{prefix}b", track, span[0], station=station, direction="backward")

    def finish(self) -> None:
        for nodes in self.nodes.values():
            for node, following in pairwise(nodes):
                self.track(
                    start=node.id, end=following.id, from_m=node.at_m, to_m=following.at_m, **node.onward
                )
        for record, key, main, at_m in self._waiting:
            after = bisect_left(self.nodes[main], at_m, key=lambda node: node.at_m)
            record[key] = self.nodes[main][max(after - 1, 0)].onward.get("id")
