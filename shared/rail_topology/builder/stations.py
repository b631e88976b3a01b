"""Laying a station: its throats, loops, traps, sidings and signals."""

from dataclasses import dataclass
from itertools import count

from rail_topology.builder.plans import Fields, StationPlan
from rail_topology.builder.site import Node, Site

SWITCH_SPACING_M = 120
EXIT_SETBACK_M = 100
TRAP_SETBACK_M = 80
TRAP_FOULING_M = 30
DERAILER_M = 85  # over 30 m behind the fouling point, as a fast route needs
STUB_M = 200
WEST, EAST = -1, 1
_SIDES = {WEST: "west", EAST: "east"}


@dataclass(frozen=True, slots=True)
class _Slot:
    """A switch on a main track. `faces` is the side to which its legs lead."""

    main: int
    side: int
    outward_m: float
    faces: int
    leads_to: str


@dataclass(frozen=True, slots=True)
class Laid:
    east_m: float
    junction: tuple[Fields, float] | None  #: the switch where a branch leaves, and its place


def lay_station(site: Site, plan: StationPlan, west_m: float, onward: dict[int, Fields]) -> Laid:
    """`onward` is the track that leaves the station eastwards on each main."""
    return _Station(site, plan, west_m).lay(onward)


def _throat(plan: StationPlan, mains: tuple[int, ...], side: int) -> list[_Slot]:
    """From the platforms outwards: loops, sidings, crossovers, the branch."""
    slots = []
    for main in mains:
        beside = [number for number in plan.loops if number % len(mains) == main % len(mains)]
        slots += [_Slot(main, side, n * SWITCH_SPACING_M, -side, f"T{loop}") for n, loop in enumerate(beside)]
    places = count(
        int(max((slot.outward_m for slot in slots), default=0)) + SWITCH_SPACING_M, SWITCH_SPACING_M
    )
    if side == WEST:
        slots += [_Slot(1, side, next(places), side, f"V{n + 1}") for n in range(plan.sidings)]
    if plan.crossovers:
        for inner, outer in ((1, 2), (2, 1)):
            name = f"X{_SIDES[side][0]}{inner}"
            slots += [
                _Slot(inner, side, next(places), side, name),
                _Slot(outer, side, next(places), -side, name),
            ]
    if side == EAST and plan.branch:
        slots.append(_Slot(1, side, next(places), side, "branch"))
    return slots


class _Station:
    def __init__(self, site: Site, plan: StationPlan, west_m: float) -> None:
        self.site, self.plan = site, plan
        self.slots = [slot for side in _SIDES for slot in _throat(plan, site.plan.mains, side)]
        self.throat_m = {
            side: max((slot.outward_m for slot in self.slots if slot.side == side), default=0)
            for side in _SIDES
        }
        inner_m = west_m + self.throat_m[WEST]
        self.inner_m = {WEST: inner_m, EAST: inner_m + plan.length_m}
        self.slots.sort(key=self._place)
        self.switches: dict[_Slot, Fields] = {}

    def lay(self, onward: dict[int, Fields]) -> Laid:
        self.site.add("stations", **self.plan.fields)
        joined: dict[str, list[_Slot]] = {}
        for number, slot in enumerate(self.slots, 1):
            self._switch(number, slot)
            joined.setdefault(slot.leads_to, []).append(slot)
        for main in self.site.plan.mains:
            self._main(main, onward[main])
            self._equip(main, main)
        junction = None
        for name, slots in joined.items():
            if name == "branch":
                junction = self.switches[slots[0]], self._place(slots[0])
            elif name[0] == "T":
                self._loop(name, *slots)
            elif name[0] == "X":
                self._crossover(name, *slots)
            else:
                self._siding(name, *slots)
        return Laid(self.inner_m[EAST] + self.throat_m[EAST], junction)

    def _place(self, slot: _Slot) -> float:
        return self.inner_m[slot.side] + slot.side * slot.outward_m

    def _id(self, name: object) -> str:
        return f"{self.plan.prefix}{name}"

    def _fields(self, kind: str, speed_kmh: float, number: int | None = None) -> Fields:
        numbered = {"number": str(number)} if number is not None else {}
        return {"speed_kmh": speed_kmh, "kind": kind, "station": self.plan.id} | numbered

    def _switch(self, number: int, slot: _Slot) -> None:
        switch = self.switches[slot] = self.site.add("switches", id=self._id(number))
        self.site.refer(switch, "toe", slot.main, self._place(slot) - slot.faces)
        self.site.refer(switch, "straight", slot.main, self._place(slot) + slot.faces)
        switch |= {"diverging": self._id(slot.leads_to), "diverging_speed_kmh": self.plan.loop_speed_kmh}
        switch["station"] = self.plan.id
        if self.plan.simplified and slot.leads_to[0] == "T" and slot.outward_m == 0:
            switch |= {"spring": True, "normal": "straight" if slot.side == WEST else "diverging"}

    def _main(self, main: int, onward: Fields) -> None:
        nodes = {self.inner_m[side]: self._id(f"{name[0]}{main}") for side, name in _SIDES.items()}
        nodes |= {self._place(slot): self.switches[slot]["id"] for slot in self.slots if slot.main == main}
        for at_m, node in sorted(nodes.items()):
            if at_m == self.inner_m[WEST]:
                track = {"id": self._id(f"T{main}")} | self._fields("running", self.plan.speed_kmh, main)
            else:
                name = node.removeprefix(self.plan.prefix)
                track = {"id": self._id(f"C{name}")} | self._fields("connecting", self.plan.speed_kmh)
            self.site.nodes[main].append(Node(at_m, node, onward if at_m == max(nodes) else track))

    def _equip(self, number: int, track: int | str) -> None:
        plan, site = self.plan, self.site
        for side, letter, direction in ((EAST, "L", "forward"), (WEST, "S", "backward")):
            at_m = self.inner_m[side] - side * EXIT_SETBACK_M
            fields = {
                "direction": direction,
                "kind": "board" if plan.simplified else "exit",
                "station": plan.id,
            }
            site.place("signals", self._id(f"{letter}{number}"), track, at_m, **fields, **plan.signal_fields)
        middle_m = sum(self.inner_m.values()) / 2
        half_m = min(plan.platform_m / 2, plan.length_m / 2 - EXIT_SETBACK_M - 10)
        if half_m > 0:
            span = middle_m - half_m, middle_m + half_m
            site.stops(self._id(number), plan.id, track, span)
            if plan.platforms:
                site.platform(self._id(f"P{number}"), plan.id, track, span)

    def _loop(self, name: str, west: _Slot, east: _Slot) -> None:
        number = int(name[1:])
        (start, from_m), (end, to_m) = (
            self._trap(number, slot)
            if self.plan.traps in (_SIDES[slot.side], "both")
            else (self.switches[slot]["id"], self._place(slot))
            for slot in (west, east)
        )
        fields = self._fields("running", self.plan.loop_speed_kmh, number)
        self.site.track(self._id(name), start, end, from_m, to_m, **fields)
        self._equip(number, self._id(name))

    def _trap(self, number: int, slot: _Slot) -> tuple[str, float]:
        name = f"{number}{_SIDES[slot.side][0]}"
        trap, link, stub = (self._id(f"{letter}{name}") for letter in ("t", "C", "O"))
        switch, at_m = self.switches[slot], self._place(slot) - slot.side * TRAP_SETBACK_M
        switch |= {"diverging": link, "coupled_with": trap}
        self.site.add(
            "switches",
            id=trap,
            toe=self._id(f"T{number}"),
            straight=stub,
            diverging=link,
            diverging_speed_kmh=self.plan.loop_speed_kmh,
            fouling_m=TRAP_FOULING_M,
            station=self.plan.id,
            coupled_with=switch["id"],
        )
        fields = self._fields("connecting", self.plan.loop_speed_kmh)
        self._between(link, (at_m, trap), (self._place(slot), switch["id"]), fields)
        self._stub(stub, trap, at_m, slot.side, "trap")
        return trap, at_m

    def _between(self, id: str, one: tuple[float, str], other: tuple[float, str], fields: Fields) -> None:
        (from_m, start), (to_m, end) = sorted((one, other))
        self.site.track(id, start, end, from_m, to_m, **fields)

    def _stub(self, id: str, node: str, at_m: float, side: int, kind: str) -> None:
        self._between(id, (at_m, node), (at_m + side * STUB_M, f"{id}.end"), self._fields(kind, 40))
        self.site.add("ends", id=f"{id}.end", kind="buffer_stop")

    def _siding(self, name: str, slot: _Slot) -> None:
        track, at_m = self._id(name), self._place(slot)
        self._stub(track, self.switches[slot]["id"], at_m, WEST, "siding")
        self.site.place("derailers", self._id(f"Vk{name[1:]}"), track, at_m - DERAILER_M)
        fields = {"direction": "forward", "kind": "shunting", "station": self.plan.id}
        self.site.place("signals", self._id(f"Se{name[1:]}"), track, at_m - DERAILER_M - 5, **fields)

    def _crossover(self, name: str, west: _Slot, east: _Slot) -> None:
        one, other = self.switches[west], self.switches[east]
        one["coupled_with"], other["coupled_with"] = other["id"], one["id"]
        fields = self._fields("connecting", self.plan.loop_speed_kmh)
        self._between(
            self._id(name), (self._place(west), one["id"]), (self._place(east), other["id"]), fields
        )
