"""The thresholds of the Czech release-speed rules, as data, because the rules were due for revision."""

from dataclasses import dataclass
from typing import Any

from rail_topology.errors import InputError
from rail_topology.records import about, write_record

NAME = "szdc-interim"


def _metres(description: str, default: float) -> Any:
    return about(description, default, minimum=0, maximum=2000)


def _kmh(description: str, default: float) -> Any:
    return about(description, default, minimum=0, maximum=500)


@dataclass(frozen=True, slots=True, kw_only=True)
class ReleaseRules:
    """SŽDC's interim requirements for the use of a release speed, chapter 2."""

    full_speed_kmh: float = _kmh("The release speed where nothing lowers it.", 20.0)
    reduced_speed_kmh: float = _kmh("The release speed for a short protective path.", 10.0)
    exceptional_speed_kmh: float = _kmh("Towards a near buffer stop, with an exceptional approval.", 5.0)
    full_path_m: float = _metres("The protective path (ochranná dráha) for the full speed.", 75.0)
    reduced_path_m: float = _metres("The protective path for the reduced speed.", 50.0)
    slow_route_kmh: float = _kmh("A train route up to this speed needs no protective path.", 60.0)
    shift_m: float = _metres("How far a shifted EoA lies before its signal (předsazení).", 10.0)
    spare_track_m: float = _metres("A track this much longer than the longest train needs none.", 200.0)
    platform_reach_m: float = _metres("A platform that ends this near the EoA keeps it even so.", 100.0)
    halt_reach_m: float = _metres("A halt that ends nearer than this gives an entry signal one.", 50.0)
    ten_t_train_m: float = _metres("The longest train by default, and at least on the TEN-T core.", 740.0)
    search_m: float = _metres("How far past a signal a topology is searched for its danger point.", 300.0)

    @property
    def name(self) -> str:
        """A result from changed thresholds must not pass for one from the published rules."""
        changes = ", ".join(f"{key} = {value:g}" for key, value in write_record(self).items())
        return f"{NAME} with {changes}" if changes else NAME

    def check(self) -> None:
        if self.reduced_path_m > self.full_path_m:
            raise InputError.at("/method/reduced_path_m", "must not be longer than `full_path_m`")
        if not self.exceptional_speed_kmh <= self.reduced_speed_kmh <= self.full_speed_kmh:
            detail = "must lie between `exceptional_speed_kmh` and `full_speed_kmh`"
            raise InputError.at("/method/reduced_speed_kmh", detail)
