"""A small service whose items can be slow or deadly. As a script, it is a worker for that service."""

import os
import signal
import sys
import time

from rail_topology.errors import InputError
from service_kit.operation import Operation, Service
from service_kit.schemas import (
    Choice,
    File,
    Flag,
    Integer,
    Nested,
    Number,
    OptionalTimetable,
    Schema,
    Text,
    WithTopology,
)
from service_kit.settings import Settings
from service_kit.sheets import Sheet, to_csv, to_xlsx


class Weights(Schema):
    factor = Number("", load_default=2)
    offset = Number("", load_default=0)


class Sum(Schema):
    value = Number("", required=True)
    weights = Nested("", Weights, load_default=lambda: {"factor": 2, "offset": 0})
    sleep_s = Number("", minimum=0, load_default=0)
    estimate_s = Number("", load_default=0)
    accident = Choice("", ["die", "raise", "refuse"])
    label = Text("", load_default="")


class SumResult(Schema):
    value = Number("", required=True)
    pid = Integer("", required=True)


def add(request):
    until = time.monotonic() + request["sleep_s"]
    while time.monotonic() < until:
        time.sleep(0.002)
    match request.get("accident"):
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "raise":
            raise ZeroDivisionError("a secret")
        case "refuse":
            raise InputError.at("/value", "will not do")
    weights = request["weights"]
    return {"value": request["value"] * weights["factor"] + weights["offset"], "pid": os.getpid()}


def sheet(request, result):
    return Sheet("Sum", ["label", "value"], [[request["label"], result["value"]]])


class Counts(WithTopology, OptionalTimetable):
    endless = Flag("", load_default=False)


def count(request):
    topology, timetable = request["topology"], request["timetable"]
    topology.derived["uses"] = topology.derived.get("uses", 0) + 1
    while request["endless"]:
        time.sleep(0.002)
    return {
        "name": topology.name,
        "trains": timetable and timetable.train_count,
        "uses": topology.derived["uses"],
    }


class Log(Schema):
    log = File("", required=True)
    skip = Integer("", load_default=0)
    relay = Text("", load_default="")


SERVICE = Service(
    name="toy",
    summary="For tests",
    operations=(
        Operation(
            name="sums",
            summary="",
            request=Sum,
            response=SumResult,
            run=add,
            example={"value": 1},
            cost=lambda request: request["estimate_s"],
            renderers={
                "csv": lambda *both: to_csv(sheet(*both)),
                "xlsx": lambda *both: to_xlsx(sheet(*both)),
            },
        ),
        Operation(name="counts", summary="", request=Counts, response=Schema, run=count, example={}),
        Operation(
            name="logs",
            summary="",
            request=Log,
            response=Schema,
            run=lambda request: {
                "text": request["log"][request["skip"] :].decode(),
                "relay": request["relay"],
            },
            example={},
            upload="log",
        ),
    ),
)
OTHER = Service(name="other", summary="For tests", operations=SERVICE.operations)


def lose_first_acknowledgement():
    """Celery then never frees the message's place, and takes no other."""
    from kombu.transport.virtual import QoS

    acknowledge = QoS.ack
    QoS.ack = lambda *_: setattr(QoS, "ack", acknowledge)


if __name__ == "__main__":
    from service_kit.jobs import worker

    if "ZHLAVI_TOY_DEAF" in os.environ:
        worker._DEAF_SWEEPS = 2
        lose_first_acknowledgement()
    sys.exit(worker.Worker([SERVICE], Settings.from_environment()).run(int(sys.argv[1])))
