"""The operations of etcs-ma."""

from dataclasses import fields, replace
from typing import Any

from etcs_ma import tables
from etcs_ma.authority import Authority, Message, movement_authority
from etcs_ma.braking.case import Case
from etcs_ma.braking.study import BrakingStudy, study
from etcs_ma.meaning import MessageHeader
from etcs_ma.messages import bytes_of
from etcs_ma.release import Policy, ReleaseOptions, RunState, SignalFacts, release_speed
from etcs_ma.rule_set import ReleaseRules
from etcs_ma.schemas.braking import BrakingRequest
from etcs_ma.schemas.results import schema_of
from etcs_ma.schemas.signals import (
    FACTS,
    AuthorityRequest,
    DecodingRequest,
    ReleaseSpeedRequest,
    ReleaseSpeeds,
)
from etcs_ma.stations import Area
from rail_topology.samples import alfa_document
from service_kit.operation import Operation, Service
from service_kit.svg.options import drawn_by

Request = dict[str, Any]


def _policy(request: Request) -> Policy:
    rules = request.get("method", ReleaseRules())
    rules.check()
    return Policy(
        rules=rules,
        options=request.get("options", ReleaseOptions()),
        longest_train_m=request.get("longest_train_m"),
        ten_t_core=request.get("ten_t_core", False),
    )


def _area(request: Request) -> Area:
    outside, approvals = request.get("tracks_outside_etcs", ()), request.get("exceptional_approvals", ())
    return Area(request["topology"], _policy(request), outside, approvals)


def _release_speeds(request: Request) -> dict[str, Any]:
    policy, state = _policy(request), request.get("state", RunState())
    if request["topology"] is None:
        facts = SignalFacts(**{name: request[name] for name in FACTS if name in request})
        release = release_speed(facts, policy, state)
        return {"rule_set": policy.rules.name} | {
            each.name: getattr(release, each.name) for each in fields(release)
        }
    area = _area(request)
    signals = area.chosen(request.get("station"), request.get("signals"))
    return {"rule_set": policy.rules.name, "signals": [area.release_at(signal, state) for signal in signals]}


def _movement_authority(request: Request) -> Authority:
    state = request.get("state", RunState())
    return movement_authority(
        _area(request),
        request["train"],
        request.get("set_routes", ()),
        replace(state, mode=request.get("mode", state.mode)),
        request.get("message", MessageHeader()),
        request.get("lrbg_behind_m"),
    )


SERVICE = Service(
    name="etcs-ma",
    summary="ETCS release speeds, movement authorities and braking curves",
    operations=(
        Operation(
            name="release-speeds",
            summary="The release speed (uvolňovací rychlost) that the Czech rules allow, and why",
            description="For every main signal of a topology, or for one signal from its facts.",
            request=ReleaseSpeedRequest,
            response=ReleaseSpeeds,
            run=_release_speeds,
            example=lambda: {"topology": alfa_document(), "station": "ALF"},
            renderers={"csv": tables.release_csv, "xlsx": tables.release_xlsx},
        ),
        Operation(
            name="movement-authorities",
            summary="The movement authority that a radio block centre would send",
            description="From the train over the set routes, to the first signal with no route set.",
            request=AuthorityRequest,
            response=schema_of(Authority),
            run=_movement_authority,
            example=lambda: {
                "topology": alfa_document(),
                "train": {"track": "W", "km": 4.0, "direction": "forward"},
                "mode": "FS",
                "set_routes": ["L-L3"],
                "lrbg_behind_m": 50,
                "message": {"nid_c": 513, "nid_bg": 77},
            },
        ),
        Operation(
            name="message-decodings",
            summary="The fields of a radio message 3, and their meaning",
            description="Packet 15 is decoded; other packets are skipped by their length.",
            request=DecodingRequest,
            response=schema_of(Message),
            run=lambda request: Message.of(bytes_of(request["hex"])),
            example={"hex": "0305400AA90EB00809A1E816101FF8039D100C8100"},
        ),
        Operation(
            name="braking-curves",
            summary="Baseline 3 braking curves, and what a release speed means for a train",
            description="Distances in the result are metres before the EoA, unless a field says otherwise.",
            request=BrakingRequest,
            response=schema_of(BrakingStudy),
            run=lambda request: study(Case(**{key: request[key] for key in request if key != "picture"})),
            example={
                "train": {
                    "length_m": 200,
                    "max_speed_kmh": 160,
                    "brake_position": "passenger_P",
                    "lambda_pct": 135,
                },
                "danger_point_m": 75,
                "release_speed_kmh": 20,
            },
            renderers={"csv": tables.limits_csv, "xlsx": tables.limits_xlsx}
            | drawn_by("etcs_ma.pictures.curves"),
        ),
    ),
)
