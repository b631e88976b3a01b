from typing import Any

from interlocking_rules.schemas import common
from interlocking_rules.schemas.common import DIRECTIONS, LEGS
from service_kit.schemas import (
    Choice,
    Flag,
    Integer,
    ListOf,
    Name,
    Nested,
    Number,
    Schema,
    Text,
    WithTopology,
)

_OR_NULL: dict[str, Any] = {"required": True, "allow_none": True}


class StationStaff(Schema):
    station = Name("Its id, code or name.", required=True)
    dispatchers = Number("Posts on the roster for výpravčí.", minimum=0, maximum=1000, allow_none=True)
    pointsmen = Number("Posts on the roster for dozorci výhybek.", minimum=0, maximum=1000, allow_none=True)


class D3PlanRequest(WithTopology):
    stations = ListOf(
        "The stations that go over to D3; by default those between two others.",
        Name(),
        minimum=1,
        maximum=200,
        load_default=None,
    )
    staff = ListOf(
        "Today's staff, in place of the stations' `equipment`.", StationStaff, maximum=200, load_default=list
    )
    simple_traffic = Flag("Your judgement; by default, that no station is a junction.", load_default=None)
    simultaneous_entries = Flag("Opposing trains are to enter at the same time.", load_default=True)
    min_axle_load_t = Number("Of the lightest vehicle.", above=0, maximum=100, load_default=None)


class D3Condition(Schema):
    condition = Choice("What D3 asks for.", ("single_track", "speed", "simple_traffic"), required=True)
    met = Flag("The line meets it.", required=True)
    detail = Text("What was found.", required=True)


class D3Board(Schema):
    kind = Choice("Lichoběžníková tabulka, or tabulka s křížem.", ("boundary", "cross"), required=True)
    from_station = Text("The station from which trains come; null from a line end.", **_OR_NULL)
    track_number = Text("The number that it carries where entries are simultaneous.", **_OR_NULL)
    replaces = Text("The entry signal or board at whose place it stands.", **_OR_NULL)
    track = Text("The track beside which it stands; null if that is outside the topology.", **_OR_NULL)
    direction = Choice("The way in which arriving trains run there.", DIRECTIONS, **_OR_NULL)
    at_m = Number("Metres from the track's `from` node.", **_OR_NULL)
    km = Number("Its kilometre.", **_OR_NULL)


class D3StopMarker(Schema):
    between_tracks = common.texts("The numbers of the two crossing tracks.")


class D3SpringSwitch(Schema):
    switch = Text("The switch that gets a spring point machine (samovratný přestavník).", required=True)
    from_station = Text("The station from which trains come onto its toe.", **_OR_NULL)
    preferred_position = Choice("To which it returns.", LEGS, required=True)
    leads_to_track = Text("The number of the track to which it then leads.", required=True)
    facing_speed_kmh = Number("Onto its toe.", required=True)
    trailing_speed_kmh = Number("From the other track, pushing its blades over.", required=True)
    trailing_preferred_speed_kmh = Number("From the track to which it leads.", required=True)


class D3Station(Schema):
    station = Text("Its id.", required=True)
    name = Text("Its name.", required=True)
    simultaneous_entries = Flag("Opposing trains may enter at the same time.", required=True)
    crossing_tracks = common.texts("The two tracks on which trains cross; none if they cannot.")
    boards = ListOf("On each line that leads to it.", D3Board, required=True)
    stop_marker = Nested("Místo zastavení, needed for simultaneous entries.", D3StopMarker, **_OR_NULL)
    spring_switches = ListOf(
        "One in each throat, leading to different tracks.", D3SpringSwitch, required=True
    )


class D3Totals(Schema):
    boundary_boards = Integer("How many are needed.", required=True)
    cross_boards = Integer("Likewise.", required=True)
    stop_markers = Integer("Likewise.", required=True)
    spring_switches = Integer("Likewise.", required=True)


class D3AxleLoad(Schema):
    min_axle_load_t = Number("Of the lightest vehicle.", required=True)
    passage = Choice("How it trails a spring switch.", ("free", "slow", "by_hand"), required=True)
    speed_kmh = Number("Its speed when it pushes the blades over; null by hand.", **_OR_NULL)


class D3StaffSaved(Schema):
    dispatchers = Integer("Rounded half up.", required=True)
    pointsmen = Integer("Rounded half up.", required=True)
    total = Integer("Posts saved.", required=True)
    dispatchers_exact = Number("Before rounding.", required=True)
    pointsmen_exact = Number("Before rounding.", required=True)
    stations = ListOf("Each station's share.", StationStaff, required=True)


class D3Plan(Schema):
    eligible = Flag("The line meets every condition.", required=True)
    conditions = ListOf("Each condition of D3.", D3Condition, required=True)
    stations = ListOf("What each station needs; empty unless eligible.", D3Station, required=True)
    totals = Nested("The equipment in all.", D3Totals, required=True)
    axle_load = Nested("What the lightest vehicle means for spring switches.", D3AxleLoad, required=True)
    staff_saved = Nested("Null unless eligible.", D3StaffSaved, **_OR_NULL)
    assumptions = common.assumptions()
