"""Release speeds for the main signals of a topology."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace

from etcs_ma.hazards import Hazard
from etcs_ma.release import Policy, Release, RunState, SignalFacts, release_speed
from etcs_ma.survey import Survey
from rail_topology.errors import Fault, InputError, unknown
from rail_topology.layout import Layout
from rail_topology.model import Signal, Topology
from rail_topology.records import about
from rail_topology.routes import Route


@dataclass(frozen=True, slots=True)
class RouteRelease:
    route: str = about("A route from this entry signal.")
    leaves_etcs_area: bool = about("It leads onto one of `tracks_outside_etcs`.")
    release_speed_kmh: float = about("The release speed at the signal while this route is set.")
    reason: str = about("The deciding rule, with its clause.")


@dataclass(frozen=True, slots=True, kw_only=True)
class SignalRelease(Release):
    signal: str = about("The signal's id.")
    signal_kind: str = about("Its kind.")
    station: str | None = about("The id of its station.")
    track: str = about("The id of its track.")
    km: float | None = about("Its kilometre.")
    track_length_m: float | None = about("The station track before it.")
    hazards: tuple[Hazard, ...] = about("What was found past it, the nearest first.")
    routes: tuple[RouteRelease, ...] = about("For an entry signal, the release speed by the route set.")


class Area:
    """A topology with what it does not say itself: where ETCS ends, and which exceptions are approved."""

    def __init__(
        self,
        topology: Topology,
        policy: Policy,
        tracks_outside_etcs: Sequence[str] = (),
        exceptional_approvals: Sequence[str] = (),
    ) -> None:
        layout = self.layout = Layout.of(topology)
        self.policy = policy
        self.main_signals = {signal.id: signal for signal in topology.signals if signal.main}
        check_names("/tracks_outside_etcs", tracks_outside_etcs, "track", layout.tracks)
        check_names("/exceptional_approvals", exceptional_approvals, "main signal", self.main_signals)
        self.outside, self._approved = frozenset(tracks_outside_etcs), frozenset(exceptional_approvals)

    def leaves_etcs(self, route: Route) -> bool:
        return any(step.way.track in self.outside for step in route.steps)

    def station_of(self, signal: Signal) -> str | None:
        return signal.station or self.layout.tracks[signal.track].station

    def chosen(self, station: str | None, names: Sequence[str] | None) -> list[Signal]:
        if station is not None and station not in self.layout.stations:
            raise InputError.at("/station", unknown("station", station, self.layout.stations))
        signals = {
            name: signal
            for name, signal in self.main_signals.items()
            if station in (None, self.station_of(signal))
        }
        check_names("/signals", names or (), "main signal" + (" of this station" if station else ""), signals)
        return [signals[name] for name in dict.fromkeys(signals if names is None else names)]

    def release_at(self, signal: Signal, state: RunState, set_route: Route | None = None) -> SignalRelease:
        layout = self.layout
        facts, assumptions = Survey.of(layout.topology).facts(signal, self.policy.rules)
        facts = replace(
            facts,
            exceptional_approval=signal.id in self._approved,
            leaves_etcs_area=set_route is not None and self.leaves_etcs(set_route),
        )
        if signal.track in self.outside:
            assumptions.append("The signal stands outside the ETCS area; this is what it would get inside.")
        release = release_speed(facts, self.policy, state)
        release = replace(release, assumptions=(*release.assumptions, *dict.fromkeys(assumptions)))
        routes = layout.routes.starting_at(signal) if signal.kind == "entry" else []
        return SignalRelease(
            **{field.name: getattr(release, field.name) for field in fields(Release)},
            signal=signal.id,
            signal_kind=signal.kind,
            station=self.station_of(signal),
            track=signal.track,
            km=layout.tracks[signal.track].km_at(signal.at_m),
            track_length_m=facts.track_length_m,
            hazards=facts.hazards,
            routes=tuple(self._by_route(facts, route, state) for route in routes),
        )

    def _by_route(self, facts: SignalFacts, route: Route, state: RunState) -> RouteRelease:
        leaves = self.leaves_etcs(route)
        release = release_speed(replace(facts, leaves_etcs_area=leaves), self.policy, state)
        reason = release.reasons[0]
        return RouteRelease(route.id, leaves, release.release_speed_kmh, f"{reason.detail} ({reason.clause})")


def check_names(pointer: str, names: Iterable[str], what: str, known: Collection[str]) -> None:
    wrong = [(index, name) for index, name in enumerate(names) if name not in known]
    if wrong:  # looking for the nearest name is slow, so only the first few get one
        raise InputError(
            Fault(f"{pointer}/{index}", unknown(what, name, known if rank < 10 else ()))
            for rank, (index, name) in enumerate(wrong)
        )
