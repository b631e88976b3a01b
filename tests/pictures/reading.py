"""Reading a picture back as a user would: against its axes."""

import re
from functools import cache
from importlib import import_module

from lxml import etree

from rail_topology.formats.timetables import read_timetable
from rail_topology.formats.topologies import read_topology
from service_kit.offline import call, render
from tests.support import EXAMPLES

SERVICES = {
    "timetable-checks": "interval_calc",
    "intervals": "interval_calc",
    "running-times": "interval_calc",
    "route-tables": "interlocking_rules",
    "warning-times": "crossing_timing",
    "simulations": "crossing_timing",
    "braking-curves": "etcs_ma",
    "critical-points": "asvc_trigger",
}
INERT = {"svg", "title", "desc", "defs", "pattern", "g", "rect", "line", "path", "circle", "text"}


def service_of(operation):
    return import_module(f"{SERVICES[operation]}.app").SERVICE


def example(operation):
    return service_of(operation).operation(operation).example_request()


def answer(operation, request):
    return call(service_of(operation), operation, request)


def svg(operation, request, **picture):
    return render(service_of(operation), operation, request | {"picture": picture}, "svg")


def drawn(operation, request, **picture):
    return parsed(svg(operation, request, **picture))


def parsed(content):
    """Every picture is well formed, and holds nothing that runs or loads."""
    root = etree.fromstring(content)
    for element in root.iter():
        element.tag = etree.QName(element).localname
        assert element.tag in INERT
        assert not [name for name in element.attrib if name.startswith("on") or name in ("href", "style")]
    assert root.findtext("title") and root.findtext("desc")
    return root


@cache
def topology(path="uhrineves-strancice.yaml"):
    return read_topology((EXAMPLES / path).read_bytes())[0]


@cache
def timetable(path="uhrineves-strancice.csv"):
    return read_timetable(EXAMPLES / path)


def corridor():
    return {"topology": topology(), "timetable": timetable(), "search_limit": 0}


def texts(root):
    return ["".join(element.xpath("text()")) for element in root.iter("text")]


def values(root, name):
    return set(root.xpath(f"//@data-{name}"))


def having(root, name, value):
    return root.xpath(f"//*[@data-{name}=$value]", value=str(value))


def shapes(path):
    """The corners of each part of a path."""
    return [
        [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+),([-\d.]+)", part)]
        for part in path.get("d", "").split("M")[1:]
    ]


def edges(rect):
    return float(rect.get("x")), float(rect.get("x")) + float(rect.get("width"))


def time_at(root, x):
    from_s, to_s, left, width = (
        float(root.get(f"data-{k}")) for k in ("from-s", "to-s", "plot-x", "plot-width")
    )
    return from_s + (x - left) / width * (to_s - from_s)


def axis(root, first, second):
    """From pixels to values, by two labels of the first horizontal axis."""
    ticks = root.xpath("./text[@text-anchor='middle']")
    x1, x2 = (float(next(t for t in ticks if t.text == str(value)).get("x")) for value in (first, second))
    return lambda x: first + (x - x1) / (x2 - x1) * (second - first)


def bars(root, row):
    """The bars beside a row's name."""
    y = float(next(one for one in root.iter("text") if (one.text or "").startswith(row)).get("y"))
    rects = root.xpath("./svg/rect")
    return [edges(one) for one in rects if 0 < y - float(one.get("y")) < float(one.get("height"))]
