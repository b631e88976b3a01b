"""What a foreign file says, in terms common to all formats. Places are metres along the file's own tracks."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rail_topology.errors import Fault, InputError
from rail_topology.model import Direction
from rail_topology.validation import Faults

Fields = dict[str, Any]

#: Files round lengths and positions separately, so a point may overhang its track by this much.
OVERHANG_M = 1.0
FOULING_M = 50.0
ASSUMED_KMH = 100.0
_EXAMPLES = 5


@dataclass(eq=False, slots=True)
class Arm:
    """One end of a piece of track. An arm that no junction takes is an end of the network."""

    end: Fields | None = None


class Cut(NamedTuple):
    at_m: float
    rank: int  # orders cuts at one place
    down: Arm
    up: Arm


@dataclass(eq=False, slots=True, kw_only=True)
class Edge:
    """A track of the file. Junctions along it cut it into several of ours."""

    id: str
    length_m: float
    name: str | None = None
    kind: str | None = None
    number: str | None = None
    speed_kmh: float | None = None  # where no limit is stated
    preferred_direction: Direction | None = None
    mileage: list[tuple[float, float]] = field(default_factory=list)  # (metres along it, mileage in metres)
    start: Arm = field(default_factory=Arm)
    end: Arm = field(default_factory=Arm)
    cuts: list[Cut] = field(default_factory=list)

    def cut(self, at_m: float, rank: int = 0) -> tuple[Arm, Arm]:
        """The arms that lead down and up from a new cut."""
        cut = Cut(min(max(at_m, 0.0), self.length_m), rank, Arm(), Arm())
        self.cuts.append(cut)
        return cut.down, cut.up


@dataclass(eq=False, slots=True)
class Link:
    """A way through a junction, in both directions. `straight` is None where the file does not say."""

    one: Arm
    other: Arm
    straight: bool | None = None
    speed_kmh: float | None = None
    normal: bool = False

    @property
    def arms(self) -> tuple[Arm, Arm]:
        return self.one, self.other


@dataclass(eq=False, slots=True)
class Junction:
    """A joint, switch, diamond or slip: its links tell which."""

    links: list[Link]
    id: str | None = None
    name: str | None = None


class Spot(NamedTuple):
    edge: Edge
    at_m: float


class Span(NamedTuple):
    edge: Edge
    from_m: float
    to_m: float


class Point(NamedTuple):
    """A signal's `kind` may also be "main" or "minor", for `roles` to decide."""

    id: str
    spot: Spot
    fields: Fields


class Limit(NamedTuple):
    span: Span
    speed_kmh: float
    direction: Direction | None = None
    tilting: bool = False
    continues: bool = False  # it holds past its track's end, until another begins


class Area(NamedTuple):
    """A platform, with its spans in order."""

    id: str
    spans: list[Span]
    fields: Fields


@dataclass(slots=True, kw_only=True)
class Place:
    """A station or halt. `kind` is None where the file does not say which."""

    id: str
    name: str
    code: str | None = None
    kind: Literal["station", "halt"] | None = None
    passengers: bool = True
    spots: list[Spot] = field(default_factory=list)


class Draft:
    def __init__(self, source: str) -> None:
        self.source = source
        self.name: str | None = None
        self.edges: dict[str, Edge] = {}
        self.made_up: list[Edge] = []  # of no length, where the file joins things directly
        self.junctions: list[Junction] = []
        self.buffer_stops: list[Point] = []
        self.clearance_points: list[Spot] = []
        self.points: dict[str, list[Point]] = defaultdict(list)  # by the name of our list
        self.crossings: list[tuple[Fields, list[Spot]]] = []
        self.limits: list[Limit] = []
        self.assumed_kmh = ASSUMED_KMH
        self.gradients: list[tuple[Span, float]] = []
        self.platforms: list[Area] = []
        self.places: dict[str, Place] = {}
        self.faults = Faults()
        self._notes: dict[str, dict[str, None]] = {}

    def add_edge(self, edge: Edge, pointer: str, line: int | None = None) -> Edge:
        if edge.id in self.edges:
            self.faults.append(Fault(pointer, f'repeated track id "{edge.id}"', line))
        return self.edges.setdefault(edge.id, edge)

    def note(self, what: str, subject: str = "") -> None:
        """Say what was dropped or assumed. Notes with the same words become one warning."""
        self._notes.setdefault(what, {})[subject] = None

    def skip(self, what: str, count: int) -> None:
        if count:
            self.note(f"dropped, as a topology has no place for it: {what} ({count})")

    def on_track(self, id: str, spot: Spot) -> bool:
        inside = -OVERHANG_M <= spot.at_m <= spot.edge.length_m + OVERHANG_M
        if not inside:
            self.note("dropped, as it lies off its track", f"{id} at {spot.at_m:g} m of {spot.edge.id}")
        return inside

    def add_point(self, list_name: str, id: str, spot: Spot | None, **fields: Any) -> None:
        if spot and self.on_track(id, spot):
            self.points[list_name].append(Point(id, spot, fields))

    def assume_no_more_than_stated(self) -> None:
        """For formats that state line speeds, not just restrictions."""
        stated = [limit.speed_kmh for limit in self.limits if not limit.tilting]
        stated += [edge.speed_kmh for edge in self.edges.values() if edge.speed_kmh]
        self.assumed_kmh = min(ASSUMED_KMH, max(stated, default=ASSUMED_KMH))

    def check(self) -> None:
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))

    def warnings(self) -> list[str]:
        found = []
        for what, subjects in self._notes.items():
            names = [name[:80] for name in subjects if name]
            more = f" and {len(names) - _EXAMPLES} more" if len(names) > _EXAMPLES else ""
            found.append(f"{what}: {', '.join(names[:_EXAMPLES])}{more}" if names else what)
        return sorted(found)


class Names:
    """Hands out ids that are unique in one namespace."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._uses: dict[str, int] = {}

    def take(self, wanted: str, *, ours: bool = False) -> str:
        """`ours` marks a made-up id, whose change is no news to the user."""
        name = wanted
        while name in self._uses:
            self._uses[wanted] += 1
            name = f"{wanted}.{self._uses[wanted]}"
        self._uses[name] = 1
        if name != wanted and not ours:
            self._draft.note("renamed, as the id was taken", f"{wanted} to {name}")
        return name
