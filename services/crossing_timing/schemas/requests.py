"""What each operation takes."""

from typing import Any

from marshmallow import post_load

from crossing_timing.branches import DIRECTIONS
from crossing_timing.detection import STOPPINGS, TRANSMISSIONS
from crossing_timing.logic import LOGICS
from crossing_timing.method import CrossingMethod
from crossing_timing.schemas.derived import DESIGN_FIELDS, DesignFields
from crossing_timing.simulation import ListedTrain
from service_kit.railway import WithFleet
from service_kit.schemas import (
    Choice,
    Day,
    File,
    Flag,
    ListOf,
    Name,
    Nested,
    Number,
    OptionalTimetable,
    OptionalTopology,
    RecordField,
    Schema,
)
from service_kit.svg.options import TimedPicture, picture_field


def _speed(description: str, **options: Any) -> Number:
    return Number(description, minimum=1, maximum=500, **options)


def _km(description: str) -> Number:
    return Number(description, minimum=-1e4, maximum=1e4, required=True)


class WithCrossingMethod(Schema):
    method = RecordField(CrossingMethod, "Norm constants to override.")


class CrossingFigures(DesignFields):
    line_speed_kmh = _speed(
        "Vt. Required without a topology, and so is `barriers`. With one, no track is taken as slower."
    )
    detector_distance_m = Number(
        "From an existing detector to the road's edge; without a topology only.", minimum=0, maximum=1e5
    )


class OnTopology(OptionalTopology, WithCrossingMethod):
    crossing_id = Name("One of the topology's level crossings. The request's figures override its own.")


class WarningTimesRequest(CrossingFigures, OnTopology):
    picture = picture_field()


class DetectionFigures(Schema):
    final_speed_kmh = Number("For the slowdown variants; half of the line speed.", minimum=0, maximum=500)
    train_protection = Choice("What brakes by itself under `cab_auto_brake`; ls90.", ("ls90", "etcs"))
    blocker_activation_s = Number("How long road blockers take to rise, if any.", minimum=0, maximum=600)


class ObstacleDetectionRequest(CrossingFigures, OnTopology, DetectionFigures):
    transmission = Choice("Only the variants that tell the train in this way.", TRANSMISSIONS)
    stopping = Choice("Only the variants that brake in this way.", STOPPINGS)
    road_driver_reaction_s = Number(
        "For road blockers without detection: the time that a trapped driver gets.", minimum=0, maximum=600
    )
    obstacle_at_m = ListOf(
        "Give the impact speed for an obstacle that appears with the train this far away.",
        Number(minimum=0, maximum=1e5),
        maximum=100,
    )


class SimulatedDetection(DetectionFigures):
    transmission = Choice("With `stopping`, the variant of the main run.", TRANSMISSIONS)
    stopping = Choice("With `transmission`, the variant of the main run.", STOPPINGS)


class SimulatedTrain(Schema):
    id = Name("Its number.", required=True)
    track = Name("Its track over the crossing.", required=True)
    speed_kmh = _speed("Its constant speed.", required=True)
    length_m = Number("Its length.", minimum=0, maximum=10000, required=True)
    at_s = Number("When its front reaches the road.", minimum=-1e10, maximum=1e10, required=True)
    direction = Choice("Only to tell parallel trains from opposing ones.", DIRECTIONS)

    @post_load
    def _train(self, data: dict[str, Any], **_: Any) -> ListedTrain:
        return ListedTrain(**data)


class SimulationRequest(OnTopology, OptionalTimetable, WithFleet):
    crossing = Nested("As for `warning-times`. With a topology, what to override.", CrossingFigures)
    logic = Choice("The logic of the main run; conventional.", LOGICS)
    trains = ListOf("The traffic, unless a timetable gives it.", SimulatedTrain, maximum=20000)
    date = Day("The timetable's day; the one with the most trains over the crossing.")
    detection = Nested("Obstacle detection, for the main run and the comparison.", SimulatedDetection)
    compare = Flag("Also run every logic with every detection variant; so with a timetable, or no `logic`.")
    log = Flag("Also give the relays' log.")
    picture = picture_field(TimedPicture)


class LogAuditRequest(WithCrossingMethod):
    log = File("A CSV or XLSX file with the columns time, relay and state.", required=True)
    rising_s = Number("How long the booms take to rise; 12.", minimum=0, maximum=600)
    warning_relay = Name("The log's name for the warning relay, unless it is warning, výstraha, SR or OSR.")
    boom_relay = Name("The log's name for the boom relay, unless it is booms, závory or UZ.")
    warning_when = Choice("The state that means a warning; `off` for SR and OSR, else `on`.", ("on", "off"))
    booms_down_when = Choice("The state that means booms down; on.", ("on", "off"))
    warning_relay_shows = Choice(
        "For a log without the boom relay: `command` if booms still rise after it lets go; lights.",
        ("lights", "command"),
    )


class ListedCrossing(Schema):
    id = Name("Its name; its kilometre.")
    km = _km("Where it lies.")
    station = Name("The station whose signals cover it.")
    supervised_from = Name("The station that is shown its state.")
    equipment = DESIGN_FIELDS["equipment"]


class ListedStation(Schema):
    id = Name("Its name.", required=True)
    km = _km("Where trains stop.")
    kind = Choice("A halt (zastávka) sends no trains.", ("station", "halt"), load_default="station")


class SpeedSection(Schema):
    from_km = _km("One end.")
    to_km = _km("The other end.")
    speed_kmh = _speed("Its line speed; where sections overlap, the higher.", required=True)


class IndicatorPlanRequest(OptionalTopology, WithCrossingMethod):
    crossings = ListOf("The line's crossings, without a topology.", ListedCrossing, minimum=1, maximum=500)
    line_speed_kmh = _speed("With `crossings`: the speed outside `speed_sections`.")
    speed_sections = ListOf("With `crossings`: stretches of another speed.", SpeedSection, maximum=200)
    stations = ListOf("With `crossings`: stations and halts.", ListedStation, maximum=200)
    staffed_stations = ListOf(
        "Those that keep a dispatcher: the D2 stations, or the first and last where none is D3.",
        Name(),
        maximum=1000,
    )
