"""What a braking calculation is told: the train, the national values, and how well the train knows itself."""

from dataclasses import dataclass
from typing import Any, Literal

from rail_topology.records import about


def _factor(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=0.01, maximum=1.55)


def _deceleration(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=0.01, maximum=5)


def _seconds(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=0, maximum=120)


@dataclass(frozen=True, slots=True, kw_only=True)
class GammaStep:
    from_kmh: float = about(
        "It holds above this speed; the first step is from 0.", 0.0, minimum=0, maximum=600
    )
    emergency_ms2: float = _deceleration("A_brake_emergency.")
    service_ms2: float = _deceleration("A_brake_service.")
    kdry: float = about("Kdry_rst at the confidence level M_NVEBCL in force.", minimum=0.01, maximum=1)
    kwet: float = about("Kwet_rst.", minimum=0.01, maximum=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class GammaBrakes:
    steps: tuple[GammaStep, ...] = about("Decelerations by rising speed.")
    emergency_build_up_s: float = _seconds("T_be.")
    service_build_up_s: float = _seconds("T_bs.")


@dataclass(frozen=True, slots=True, kw_only=True)
class BrakingTrain:
    length_m: float = about("Its length.", minimum=1, maximum=4095)
    max_speed_kmh: float = about("Its highest speed.", minimum=5, maximum=500)
    brake_position: Literal["passenger_P", "freight_P", "freight_G"] = about("Režim brzdění.")
    lambda_pct: float | None = about(
        "A lambda train's brake percentage (brzdicí procenta), 30 to 250.", None, minimum=0, maximum=10000
    )
    gamma: GammaBrakes | None = about("A gamma train's brakes, instead of `lambda_pct`.", None)
    rotating_mass_pct: float | None = about(
        "M_rotating_nom; if unknown, 15 uphill and 2 downhill.", None, minimum=0, maximum=100
    )
    traction_cut_off_s: float | None = _seconds("Time until the traction is off; 0 by default.", None)
    traction_cut_off_interface: bool = about("ETCS can cut the traction off.", False)
    service_brake_interface: bool = about("ETCS can command the service brake.", False)
    adhesion_independent_brakes: bool = about("It has track brakes or the like.", False)


@dataclass(frozen=True, slots=True, kw_only=True)
class KvStep:
    from_kmh: float = about(
        "It holds above this speed; the first step is from 0.", 0.0, minimum=0, maximum=600
    )
    value: float = about("Kv_int; for passenger trains, set a.", minimum=0.01, maximum=2.54)
    value_b: float | None = about("Set b, for passenger trains.", None, minimum=0.01, maximum=2.54)


@dataclass(frozen=True, slots=True, kw_only=True)
class KrStep:
    from_m: float = about(
        "It holds above this length; the first step is from 0.", 0.0, minimum=0, maximum=5000
    )
    value: float = _factor("Kr_int.")


@dataclass(frozen=True, slots=True, kw_only=True)
class NationalValues:
    """None stands for the standard's default, which the result then states."""

    kv_int: float | None = about("Kv_int at all speeds; 0.7 by default.", None, minimum=0.01, maximum=2.54)
    kv_int_steps: tuple[KvStep, ...] = about("Kv_int by rising speed, for this brake position.", ())
    a_nvp12_ms2: float | None = _deceleration("Up to this emergency deceleration, Kv set a holds.", None)
    a_nvp23_ms2: float | None = _deceleration("From this one, set b holds.", None)
    kr_int: float | None = _factor("Kr_int at all lengths; 0.9 by default.", None)
    kr_int_steps: tuple[KrStep, ...] = about("Kr_int by rising train length.", ())
    kt_int: float | None = _factor("Kt_int; 1.1 by default.", None)
    m_nvavadh: float | None = about(
        "Weight of the available adhesion; 0 by default.", None, minimum=0, maximum=1
    )
    a_nvmaxredadh1_ms2: float | None = _deceleration(
        "Cap under reduced adhesion, passenger P with independent brakes; 1.0 by default.", None
    )
    a_nvmaxredadh2_ms2: float | None = _deceleration("The same, other passenger P; 0.7 by default.", None)
    a_nvmaxredadh3_ms2: float | None = _deceleration("The same, freight; 0.7 by default.", None)
    v_nvrel_kmh: float | None = about("National release speed; 40 by default.", None, minimum=0, maximum=200)
    q_nvlocacc_m: float | None = about(
        "Accuracy of a balise group; 12 by default.", None, minimum=0, maximum=63
    )
    q_nvsbtsmperm: bool | None = about("The service brake may be used before a target; yes by default.", None)
    q_nvinhsmicperm: bool | None = about("Speed inaccuracy is not compensated; no by default.", None)


_STANDARD: dict[str, float] = {
    "kv_int": 0.7,
    "kr_int": 0.9,
    "kt_int": 1.1,
    "m_nvavadh": 0.0,
    "a_nvmaxredadh1_ms2": 1.0,
    "a_nvmaxredadh2_ms2": 0.7,
    "a_nvmaxredadh3_ms2": 0.7,
    "v_nvrel_kmh": 40.0,
    "q_nvlocacc_m": 12.0,
    "q_nvsbtsmperm": True,
    "q_nvinhsmicperm": False,
}


class National:
    """National values that remember which defaults were drawn on, so that just those are stated."""

    def __init__(self, given: NationalValues) -> None:
        self.given = given
        self.defaulted: dict[str, float] = {}

    def __getitem__(self, name: str) -> float:
        value = getattr(self.given, name)
        return self.defaulted.setdefault(name, _STANDARD[name]) if value is None else value

    def assumptions(self) -> list[str]:
        used = ", ".join(f"{name} = {str(value).lower()}" for name, value in sorted(self.defaulted.items()))
        return [f"The standard's defaults stand in for Czech national values: {used}."] if used else []


@dataclass(frozen=True, slots=True, kw_only=True)
class Odometry:
    balise_to_eoa_m: float | None = about(
        "From the last balise group to the EoA; 200 by default.", None, minimum=0, maximum=1e5
    )
    location_accuracy_m: float | None = about(
        "Q_LOCACC of that group; the national value by default.", None, minimum=0, maximum=63
    )
    position_inaccuracy_m: float | None = about(
        "Max safe front less estimated front. By default the worst allowed at the EoA: "
        "Q_LOCACC + 5 m + 5 % of the way from the group.",
        None,
        minimum=0,
        maximum=1e4,
    )
    speed_inaccuracy_kmh: float | None = about(
        "V_ura. By default the worst allowed: 2 km/h up to 30 km/h, 12 at 500.", None, minimum=0, maximum=50
    )
