from interlocking_rules.schemas import common
from service_kit.schemas import Flag, ListOf, Name, Number, Schema, Text, WithTopology


class AspectRequest(WithTopology):
    routes = ListOf(
        "Train routes, each starting where the one before ends; `/O` for VCO.",
        Name(),
        minimum=1,
        maximum=500,
        required=True,
    )
    end_speed_kmh = Number(
        "What the signal at the last route's end allows: 0 (the default) for Stop, null for line speed.",
        minimum=0,
        maximum=500,
        allow_none=True,
    )


class SignalAspect(Schema):
    """The fields from `route` on are there for the signals at which one of the routes starts."""

    signal = Text("Its id.", required=True)
    kind = Text("Its kind. A `board` shows nothing, and its speeds are those of its route.", required=True)
    aspect = Text("The aspect (návěst) in words.", required=True)
    speed_kmh = Number("Its own speed: 0 for Stop, null for line speed.", required=True, allow_none=True)
    announced_speed_kmh = Number(
        "The speed that it announces, likewise; null also for the last signal.",
        required=True,
        allow_none=True,
    )
    white_light = Flag(
        "It repeats a lower speed or Stop that lies within the braking distance.", required=True
    )
    route = Text("The route that starts at it.")
    route_speed_kmh = Number("What that route alone would allow.", allow_none=True)
    length_m = Number("To the next main signal.")
    braking_distance_m = Number("Zábrzdná vzdálenost, for the highest track speed on the route.")
    short = Flag("The route is shorter than that.")
    lowered_by = Text("The signal ahead that makes it show less than its route allows.", allow_none=True)
    speed_without_vco_kmh = Number("What it would show if no route were VCO.", allow_none=True)
    dragged_by_vco = Flag("It is lowered, and would show more without VCO.")


class AspectResult(Schema):
    signals = ListOf("In the order met, distant signals included.", SignalAspect, required=True)
    warnings = common.texts("What the given routes cannot settle.")
    assumptions = common.assumptions()
