"""`release-speeds`, `movement-authorities` and `message-decodings`."""

from typing import Any, get_args

from marshmallow import ValidationError, validate, validates_schema

from etcs_ma.hazards import Hazard
from etcs_ma.meaning import MessageHeader
from etcs_ma.paths import TrainPosition
from etcs_ma.release import Mode, Release, ReleaseOptions, RunState, SignalKind
from etcs_ma.rule_set import ReleaseRules
from etcs_ma.schemas.results import fields_of, schema_of
from etcs_ma.stations import SignalRelease
from service_kit.schemas import (
    Choice,
    Flag,
    ListOf,
    Name,
    Number,
    OptionalTopology,
    RecordField,
    Schema,
    Text,
    WithTopology,
)

FACTS = (
    "signal_kind",
    "hazards",
    "train_route_ends_here",
    "track_length_m",
    "platform_end_m",
    "halt_end_m",
    "leaves_etcs_area",
    "exceptional_approval",
)
_OF_A_TOPOLOGY = ("station", "signals", "tracks_outside_etcs", "exceptional_approvals")


def _distance(description: str) -> Number:
    return Number(description, minimum=0, maximum=1e6)


class _Conditions(Schema):
    longest_train_m = Number("The line's longest train; 740 by default.", minimum=1, maximum=5000)
    ten_t_core = Flag("On the TEN-T core network the longest train is never under 740 m. No by default.")
    state = RecordField(RunState, "The run-time conditions; by default a moving train in mode FS.")
    options = RecordField(ReleaseOptions, "What the rules foresee but do not yet allow; off by default.")
    method = RecordField(ReleaseRules, "Thresholds to use in place of those of `szdc-interim`.")
    tracks_outside_etcs = ListOf(
        "With a topology: the tracks outside the ETCS area.", Name(), maximum=100_000
    )
    exceptional_approvals = ListOf(
        "With a topology: signals approved for 5 km/h towards a near buffer stop.", Name(), maximum=10_000
    )


class ReleaseSpeedRequest(OptionalTopology, _Conditions):
    """Either a topology, or the facts of one signal."""

    station = Name("With a topology: only this station's signals.")
    signals = ListOf("With a topology: only these signals.", Name(), minimum=1, maximum=10_000)
    signal_kind = Choice(
        "Facts: odjezdové, cestové, vjezdové, oddílové, or a D3 board.", get_args(SignalKind)
    )
    hazards = ListOf("Facts: what lies past the signal.", RecordField(Hazard), maximum=1000)
    train_route_ends_here = Flag("Facts: a train route can be set to the signal. Yes by default.")
    track_length_m = _distance("Facts: the length of the station track before the signal.")
    platform_end_m = _distance("Facts: how far before the signal the nearest platform ends.")
    halt_end_m = _distance("Facts: how far before an entry signal a halt (zastávka) ends.")
    leaves_etcs_area = Flag("Facts: the route set from an entry signal leads out of the ETCS area.")
    exceptional_approval = Flag("Facts: 5 km/h towards a near buffer stop is approved.")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _facts_or_topology(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        if not isinstance(original, dict):
            return
        given = {name for name, value in original.items() if value is not None}
        if given & {"topology", "topology_id"}:
            faults = {name: ["is read from the topology; give facts or a topology"] for name in FACTS}
        elif "signal_kind" in given:
            faults = {name: ["needs a topology"] for name in _OF_A_TOPOLOGY}
        else:
            raise ValidationError("give `signal_kind` with its `hazards`, or a topology", "signal_kind")
        if faults := {name: fault for name, fault in faults.items() if name in given}:
            raise ValidationError(faults)


_FOR_ONE_SIGNAL = fields_of(Release, required=False)
ReleaseSpeeds = type(
    "ReleaseSpeeds",
    (Schema,),
    _FOR_ONE_SIGNAL
    | {
        "__doc__": "From facts, the fields of that one signal; from a topology, `signals`.",
        "rule_set": Text("The rules applied, with any threshold that `method` changed.", required=True),
        "signals": ListOf("From a topology: each main signal.", schema_of(SignalRelease)),
    },
)


class AuthorityRequest(WithTopology, _Conditions):
    train = RecordField(TrainPosition, "Where the train is.", required=True)
    mode = Choice("Short for `state.mode`.", get_args(Mode))
    set_routes = ListOf("The ids of the routes that are set, block sections too.", Name(), maximum=500)
    lrbg_behind_m = _distance(
        "How far behind the front the last relevant balise group lies; by default the topology's nearest."
    )
    message = RecordField(MessageHeader, "The message's header.")

    @validates_schema(pass_original=True)
    def _one_mode(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        state = original.get("state")
        if "mode" in data and isinstance(state, dict) and state.get("mode") not in (None, data["mode"]):
            raise ValidationError("differs from `state.mode`", "mode")


class DecodingRequest(Schema):
    hex = Text(
        "Message 3 in hexadecimal. Case, `0x`, spaces, colons, commas and hyphens do not matter.",
        required=True,
        validate=validate.Length(max=10_000, error="is longer than any radio message, which has 1,023 bytes"),
    )
