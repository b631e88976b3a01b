"""A single track at 100 km/h (27.78 m/s), and trains on it.

km 0 West, 1.8 block post, 3.6 A.L, 4.0 to 4.9 A, 7.9 halt H, 9.7 block post,
14.5 B.L, 14.9 to 15.8 B, 19.8 East.
"""

from functools import cache

from asvc_trigger.app import SERVICE
from rail_topology.builder import Line
from rail_topology.formats.cells import clock_text, parse_clock
from rail_topology.formats.timetables import read_timetable
from rail_topology.formats.topologies import read_topology, topology_from_document
from service_kit import offline
from tests.support import EXAMPLES, outside_data

POST = "A_B.f1"
A_ENTRY, A_EXIT, B_ENTRY, B_EXIT = "A.L-A.L1", "A.L1-A_B.f1", "B.L-B.L1", "B.L1-B_east.f1"


def call(operation, **request):
    return offline.call(SERVICE, operation, request, verify=True)


def document(tracks=1, block="automatic_post", **section):
    line = Line(tracks=tracks, speed_kmh=100, block=block, west=["West"], east=["East"]).section(4000)
    return line.station("A").section(10_000, **section).halt("H", 3000).station("B").section(4000).document()


@cache
def single_track():
    return topology_from_document(document())


@cache
def klatovy():
    return read_topology((EXAMPLES / "klatovy-zelezna-ruda.yaml").read_bytes())[0]


@cache
def line183():
    return read_timetable(outside_data("czptt/line183.zip"))


def train(number, text, kind="Os", **fields):
    """`West 7:55, A/1 7:59 8:01, ...`: a location, its track, and one time or two."""
    rows = []
    for part in text.split(","):
        where, *times = part.split()
        location, _, track = where.partition("/")
        row = {
            "train": number,
            "type": kind,
            "location": location,
            "arrival": times[0],
            "departure": times[-1],
        }
        rows.append(row | fields | ({"track": track} if track else {}))
    return rows


def timetable(*trains):
    return {"calls": [row for rows in trains for row in rows]}


STOPPING = train("1", "West 7:55, A/1 7:59 8:01, H 8:05 8:06, B/1 8:14 8:16, East 8:20")
PASSING = train("1", "West 7:55, A/1 7:59 8:01, B/1 8:14, East 8:20")


def event(kind, time, train=None, **names):
    return {"kind": kind, "time": time, **({"train": train} if train else {}), **names}


def decide(now, events=(), trains=(STOPPING,), topology=None, **more):
    plan = {"topology": topology or single_track(), "timetable": timetable(*trains)}
    return call("decisions", **plan, events=list(events), now=now, **more)


def commands(result, train=None):
    return [(one["route"], one["method"]) for one in result["commands"] if train in (None, one["train"])]


def route(result, name, train="1"):
    (found,) = (one for one in result["routes"] if (one["route"], one["train"]) == (name, train))
    return found


def later(time, seconds):
    return clock_text(parse_clock(time) + seconds)
