from typing import get_args

from interlocking_rules.schemas import common
from interlocking_rules.schemas.common import DIRECTIONS, LEGS, choices_by_id, texts
from rail_topology.exclusions import Rule
from rail_topology.shunting_areas import AreaRule
from service_kit.schemas import Choice, Flag, ListOf, Name, Number, Schema, Text, WithTopology
from service_kit.svg.options import Picture, picture_field


class SchematicPicture(Picture):
    route = Name("Show this route, with its flank protection and protective distances.")
    stations = ListOf(
        "The stations to show; else that of the request or of the route, else all.", Name(), maximum=60
    )


class RouteTableRequest(WithTopology):
    station = common.station_filter("routes, with each exclusion in which they take part,")
    method = common.method()
    picture = picture_field(SchematicPicture)


class PathPiece(Schema):
    track = Text("The track's id.", required=True)
    direction = Choice("The way in which the path runs along it.", DIRECTIONS, required=True)
    from_m = Number("Where the path enters, in metres from the track's `from` node.", required=True)
    to_m = Number("Where it leaves, likewise; under `from_m` when it runs backward.", required=True)


class FlankElement(Schema):
    switch = Text("The switch or diamond of the route that is protected.", required=True)
    element = Text("The switch, derailer or signal that protects it.", required=True)
    protection = Choice("Přímá or nepřímá boční ochrana.", ("direct", "indirect"), required=True)
    kind = Choice("What the element is.", ("switch", "derailer", "signal"), required=True)
    position = Choice("How a protecting switch must lie.", LEGS, required=True, allow_none=True)
    from_fouling_point_m = Number("From the fouling point to the element.", required=True)
    only_while_clear = texts("Handling tracks that serve as its trap: in use, they are none.")
    path = ListOf("From the protected switch out to the element.", PathPiece, required=True)


class OpenFlank(Schema):
    switch = Text("The switch or diamond of the route.", required=True)
    towards = Text("The line end, or the next station's switch, where the search stopped.", required=True)
    path = ListOf("From the switch to there.", PathPiece, required=True)


class FlankArea(Schema):
    switch = Text("The switch or diamond at which the route is fast.", required=True)
    path = ListOf("From its fouling point to the protection, 200 m at most.", PathPiece, required=True)


class TableRoute(Schema):
    id = Text("`START-END`; `~2` marks a path variant and `/O` a VCO twin.", required=True)
    start = Text("The signal where it starts.", required=True)
    end = Text("The signal or end where it ends.", required=True)
    kind = Choice("Vlaková or posunová cesta.", ("train", "shunting"), required=True)
    station = Text("The station that sets it; null for a block section.", required=True, allow_none=True)
    length_m = Number("From start to end.", required=True)
    speed_kmh = Number("The signalled speed; null for the line's own.", required=True, allow_none=True)
    speed_length_m = Number("How far from the signal that speed holds.", required=True, allow_none=True)
    fast = Flag("Some vehicle may pass one of its switches at over 120 km/h.", required=True)
    fast_at = texts("Those switches and diamonds.")
    vco = Flag("It is the limited twin (vlaková cesta omezená) of a fast route.", required=True)
    vco_twin = Text("The id of its own twin.", required=True, allow_none=True)
    switches = choices_by_id("The switches and slips that it runs over, in order.", LEGS, required=True)
    other_switches = choices_by_id("Flank, coupled and departure-track switches.", LEGS, required=True)
    diamonds = texts("The diamonds that it runs over.")
    derailers = texts("The derailers that must be off the rail.")
    flank = ListOf("Its flank protection (boční ochrana).", FlankElement, required=True)
    open_flanks = ListOf("Branches that nothing protects or closes.", OpenFlank, required=True)
    flank_area = ListOf("The unprotected flank area (ONBO), which must be clear.", FlankArea, required=True)
    zones = texts("The zones that it locks, in order: switches as `1` or `1+2`, plain track as `T3@100`.")
    level_crossings = texts("The level crossings that it runs over.")
    consents = texts("The consents that it needs.")
    confirmations = texts("What the operator must confirm.")
    time_to_stop_s = Number("Doba na zastavení, l/10 + 25; null at an end.", required=True, allow_none=True)
    stop_timer_length_m = Number("The `l` of the time to stop.", required=True, allow_none=True)
    path = ListOf("The tracks that it runs along.", PathPiece, required=True)


class TableExclusion(Schema):
    routes = ListOf(
        "Under `protective_distance` and `uncovered_continuation` the threatening route is first.",
        Text(),
        minimum=2,
        maximum=2,
        required=True,
    )
    rule = Choice("A pair has one entry for each rule that keeps it apart.", get_args(Rule), required=True)
    elements = texts("The tracks, zones, switches or signals where they meet.")
    detail = Text("The same in words.", required=True)
    time_to_stop_s = Number(
        "A protective distance ends this long after the first route's train enters its track."
    )


class WaivedExclusion(TableExclusion):
    reason = Text("The reason that the waiver gives.", required=True, allow_none=True)


class TableAreaExclusion(Schema):
    area = Text("The shunting area.", required=True)
    route = Text("The route that cannot be set while shunting is permitted there.", required=True)
    rule = Choice("The first rule that applies.", get_args(AreaRule), required=True)
    elements = texts("The switches or tracks concerned.")
    detail = Text("The same in words.", required=True)


class RouteTableResult(Schema):
    name = Text("The topology's name.", required=True, allow_none=True)
    station = Text("The id of the station asked for.", required=True, allow_none=True)
    routes = ListOf(
        "Train routes, each followed by its twin, then shunting routes.", TableRoute, required=True
    )
    exclusions = ListOf("The exclusions in force (výluky).", TableExclusion, required=True)
    waived = ListOf("The exclusions that a valid waiver lifts.", WaivedExclusion, required=True)
    area_exclusions = ListOf("What permitted shunting excludes.", TableAreaExclusion, required=True)
    warnings = texts("Bounded variants, loops, and waivers that are not applied.")
    assumptions = common.assumptions()
