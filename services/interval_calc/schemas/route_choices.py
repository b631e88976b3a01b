"""`route-choices`."""

from functools import partial
from typing import Any

from interval_calc.movements import timed_movement
from interval_calc.route_choices import Weights, route_choices
from interval_calc.schemas.intervals import Movement, movement_of
from rail_topology.samples import alfa_document
from service_kit.operation import Operation
from service_kit.railway import WithMethod, placer_of, sentences, type_assumptions, vco_assumptions
from service_kit.schemas import Choice, ListOf, Name, Nested, Number, Schema, WithTopology

CHOICES = ("threatening_first", "full_speed_first", "vco_first")


class DelayWeights(Schema):
    threatening = Number("What a second of the threatening train counts for.", minimum=0, maximum=1e6)
    fast = Number("And of the fast train.", minimum=0, maximum=1e6)


class RouteChoiceRequest(WithTopology, WithMethod):
    station = Name("The station's id, code or name.", required=True)
    threatening = Nested("The movement whose route ends before the fast train's.", Movement, required=True)
    fast = Nested("The movement on the route for over 120 km/h.", Movement, required=True)
    gap_s = Number(
        "From the threatening train's event to the fast train's if neither is held up; negative if "
        "that is first.",
        minimum=-86400,
        maximum=86400,
        required=True,
    )
    weights = Nested("Both 1 by default.", DelayWeights, load_default=dict)


class RouteChoice(Schema):
    choice = Choice("The route that is set first.", CHOICES, required=True)
    fast_route = Choice("What the fast train gets.", ("full_speed", "vco"), required=True)
    threatening_delay_s = Number(required=True)
    fast_delay_s = Number("Its wait, and the running time that VCO costs.", required=True)
    fast_wait_s = Number("The wait alone.", required=True)
    weighted_delay_s = Number(required=True)


class RouteChoices(Schema):
    best = Choice("The least weighted delay; the earlier in the list on a tie.", CHOICES, required=True)
    choices = ListOf("", RouteChoice, required=True)
    vco_routes = sentences("The twins that VCO means here.")
    vco_loss_s = Number("The running time that they cost.", required=True)
    full_speed_wait_s = Number(
        "What the fast train would wait for full speed behind the other.", required=True
    )
    assumptions = sentences("Each default that changed the answer.")


def run(request: dict[str, Any]) -> dict[str, Any]:
    placer = placer_of(request)
    station = placer.locations.require(request["station"], "/station")
    threatening, fast = (
        movement_of(placer, station, request[key], f"/{key}") for key in ("threatening", "fast")
    )
    timed = partial(timed_movement, placer, station)
    result = route_choices(threatening, fast, request["gap_s"], Weights(**request["weights"]), timed)
    said = {
        "A train that waits is taken to come so much later at its usual speed. Braking for a signal "
        "adds to that.",
        *threatening.assumptions,
        *fast.assumptions,
        *type_assumptions(placer.fleet, [request[key]["train"] for key in ("threatening", "fast")]),
        *vco_assumptions(filter(None, map(placer.layout.routes.get, result["vco_routes"]))),
    }
    return result | {"assumptions": sorted(said)}


OPERATION = Operation(
    name="route-choices",
    summary="The delay of two approaching trains under each order of setting their routes",
    request=RouteChoiceRequest,
    response=RouteChoices,
    run=run,
    example=lambda: {
        "topology": alfa_document(),
        "station": "ALF",
        "threatening": {"train": "Os", "from": "E", "track": "T3", "event": "arrival"},
        "fast": {"train": "R", "from": "W", "track": "T1", "to": "E", "event": "pass"},
        "gap_s": 60,
    },
)
