from typing import Any, get_args

from interlocking_rules.schemas import common
from interlocking_rules.schemas.common import DIRECTIONS, LEGS, choices_by_id, texts
from rail_topology.route_setting import Condition
from service_kit.schemas import Choice, Flag, ListOf, Name, Nested, Number, Schema, Text, WithTopology


def _names(description: str) -> ListOf:
    return ListOf(description, Name(), maximum=2000)


def _metres(description: str, **options: Any) -> Number:
    return Number(description, minimum=0, maximum=1e7, **options)


class SetRoute(Schema):
    route = Name("The route's id.", required=True)
    destination_occupied_for_s = Number(
        "Since its train's front entered the destination track; leave it out while it has not.",
        minimum=0,
        maximum=1e9,
        allow_none=True,
    )
    cleared_m = _metres("How far past the start signal the tail is; what lies behind it is released.")


class Vehicles(Schema):
    track = Name("The track's id.", required=True)
    from_m = _metres("One end, in metres from the track's `from` node.", required=True)
    to_m = _metres("The other end.", required=True)


class InterlockingState(Schema):
    set_routes = ListOf("The routes that are set.", SetRoute, maximum=500)
    occupied = _names("Occupied tracks, switches or zones, by id. A track wins where ids are the same.")
    occupied_zones = _names("Occupied switches or zones, by the ids that `route-tables` gives.")
    vehicles = ListOf("Exactly where vehicles stand.", Vehicles, maximum=2000)
    positions = choices_by_id("How switches lie, by id.", LEGS)
    not_detected = _names("Switches and derailers whose position is not detected.")
    clamped = _names("Switches that cannot be thrown.")
    hand_operated = _names("Switches and derailers released for emergency hand operation.")
    dark_signals = _names("Signals that show no light.")
    failed_crossings = _names("Level crossings that cannot give their warning.")
    line_directions = choices_by_id(
        "By line track, the direction that its block is set for (traťový souhlas).", (*DIRECTIONS, "none")
    )
    consents = _names("The consents given, of those that `route_overrides` names.")
    confirmations = _names("The operator's confirmations, likewise.")
    shunting_permitted = _names("The shunting areas in which shunting is permitted.")


class RouteRequest(WithTopology):
    route = Name("The route to set, such as `L-L1` or `L-L1/O`.", required=True)
    state = Nested("By default nothing is set or occupied.", InterlockingState, load_default=dict)
    method = common.method()


class RouteReason(Schema):
    rule = Choice("The exclusion rule or the condition that is not met.", get_args(Condition), required=True)
    detail = Text("The same in words.", required=True)
    route = Text("The set route that stands in the way.", required=True, allow_none=True)
    elements = texts("The zones, switches, signals or tracks concerned.")
    lifted_by_vco = Flag("The VCO twin is free of it.", required=True)
    ends_in_s = Number("What is left of the time to stop that ends it.", required=True, allow_none=True)


class RouteOffer(Schema):
    route = Text("The route asked for, or its VCO twin.", required=True)
    speed_kmh = Number("Its signalled speed; null for the line's own.", required=True, allow_none=True)
    switches_to_throw = choices_by_id("The switches that must move, and to where.", LEGS, required=True)
    setting_s = Number("Command, switches, locking and any crossing's signal delay.", required=True)


class StopTimer(Schema):
    route = Text("The set route.", required=True)
    stop_timer_length_m = Number("The `l` of l/10 + 25.", required=True)
    time_to_stop_s = Number("Doba na zastavení.", required=True)
    left_s = Number("What is left of it.", required=True)


class RouteDecision(Schema):
    route = Text("The route asked for.", required=True)
    decision = Choice(
        "`vco_only`: only its twin can be set.", ("allowed", "vco_only", "refused"), required=True
    )
    reasons = ListOf("Everything that keeps the route from being set as asked.", RouteReason, required=True)
    full_speed_in_s = Number(
        "Until it can be set as asked: 0 if now, null if waiting for timers is not enough.",
        required=True,
        allow_none=True,
    )
    offer = Nested("What can be set now; null if refused.", RouteOffer, required=True, allow_none=True)
    timers = ListOf(
        "The time to stop of each set route whose destination is occupied.", StopTimer, required=True
    )
    assumptions = common.assumptions()
