"""What a request names: stations, routes and elements, with the nearest name for a misspelt one."""

from collections.abc import Collection, Iterable

from rail_topology.errors import Fault, InputError, unknown
from rail_topology.layout import Layout
from rail_topology.model import Station
from rail_topology.routes import Route

#: Looking for the nearest name is slow, so only the first faults get a hint.
_MOST_HINTS = 10


def station_named(layout: Layout, name: str, pointer: str = "/station") -> Station:
    """By id, else by code, else by name."""
    stations = layout.topology.stations
    for key in ("id", "code", "name"):
        found = [station for station in stations if getattr(station, key) == name]
        if len(found) > 1:
            ids = ", ".join(station.id for station in found)
            raise InputError.at(pointer, f'several stations are called "{name}"; give one of the ids {ids}')
        if found:
            return found[0]
    known = [text for station in stations for text in (station.id, station.name)]
    raise InputError.at(pointer, unknown("station", name, known))


class References:
    """Gathers every unknown name of a request, so that they are reported together."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.faults: list[Fault] = []

    def fault(self, pointer: str, detail: str) -> None:
        self.faults.append(Fault(pointer, detail))

    def known(self, pointer: str, what: str, name: str, known: Collection[str]) -> bool:
        if name not in known:
            self.fault(pointer, unknown(what, name, known if len(self.faults) < _MOST_HINTS else ()))
        return name in known

    def all_known(
        self, pointer: str, what: str, names: Iterable[str], known: Collection[str]
    ) -> frozenset[str]:
        return frozenset(
            name for n, name in enumerate(names) if self.known(f"{pointer}/{n}", what, name, known)
        )

    def route(self, pointer: str, name: str) -> Route | None:
        routes, signals = self.layout.routes, self.layout.signals
        if route := routes.get(name):
            return route
        starts = [signals[name[:i]] for i, char in enumerate(name) if char == "-" and name[:i] in signals]
        if name.endswith("/O") and routes.get(name[:-2]):
            self.fault(pointer, f'"{name[:-2]}" is nowhere faster than 120 km/h, so it has no VCO twin')
        elif starts:
            own = [*routes.starting_at(starts[-1]), *routes.starting_at(starts[-1], "shunting")]
            listed = ", ".join(route.id for route in own[:20]) or "none"
            self.fault(pointer, f"{unknown('route', name, ())}; those from {starts[-1].id} are: {listed}")
        else:
            hint = unknown("signal", name.split("-")[0], signals if len(self.faults) < _MOST_HINTS else ())
            self.fault(
                pointer, f"{unknown('route', name, ())}: a route is START-END, and this starts at an {hint}"
            )
        return None

    def check(self) -> None:
        if self.faults:
            raise InputError(self.faults)
