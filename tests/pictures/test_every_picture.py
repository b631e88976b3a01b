"""What holds for all pictures."""

import json
import subprocess
import sys
from itertools import combinations

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from rail_topology.builder import Line
from service_kit.app import create_app
from service_kit.svg.labels import spread
from service_kit.svg.markup import tag, text
from tests.pictures.reading import (
    SERVICES,
    answer,
    corridor,
    drawn,
    example,
    parsed,
    service_of,
    svg,
    texts,
    timetable,
    topology,
)
from tests.support import EXAMPLES, ROOT, outside_data
from tests.zhlavi.browsing import chromium
from zhlavi.main import main

HOSTILE = "<script>&\"']]>"


@pytest.mark.parametrize("operation", SERVICES)
def test_it_is_served_in_both_languages_and_leaves_the_json_alone(operation):
    service, request = service_of(operation), example(operation)
    client, url = create_app([service]).test_client(), f"/{service.name}/v1/{operation}"
    english = client.post(url, json=request, headers={"Accept": "image/svg+xml"})
    asked = request | {"picture": {"language": "cs", "width_px": 1234}}
    czech = client.post(f"{url}?format=svg", json=asked)
    assert english.mimetype == czech.mimetype == "image/svg+xml"
    english, czech = parsed(english.data), parsed(czech.data)
    assert (english.get("lang"), czech.get("lang"), czech.get("width")) == ("en", "cs", "1234")
    assert english.findtext("title") != czech.findtext("title")
    assert answer(operation, asked) == answer(operation, request)


@given(st.text(st.characters(), max_size=30))
def test_any_text_stays_text(words):
    root = etree.fromstring(tag("g", text(0, 0, words), tip=words, data_train=words).encode())
    read = root.get("data-train")
    assert (root.findtext("text") or "") == read
    assert all(b == a or (b == "\ufffd" and not a.isprintable()) for a, b in zip(words, read, strict=True))


def test_hostile_names_show_as_text():
    line = Line(west=["W"], east=["E"]).section(3000).station("A", name=HOSTILE).section(3000)
    layout = {"topology": line.document(HOSTILE)}
    calls = [
        {"train": HOSTILE, "type": "Os", "location": at, "departure": f"8:{m}0"} for m, at in enumerate("WAE")
    ]
    check = layout | {"timetable": {"calls": calls}}
    station_track = next(one["id"] for one in layout["topology"]["tracks"] if one["kind"] == "running")
    train = {"id": HOSTILE, "track": "1", "speed_kmh": 80, "length_m": 100, "at_s": 100}
    for root in (
        drawn("timetable-checks", check),
        drawn("timetable-checks", check, view="occupation"),
        drawn("route-tables", layout),
        drawn("running-times", layout | {"train": "R", "path": [station_track]}),
        drawn("simulations", example("simulations") | {"trains": [train]}),
        drawn(
            "critical-points",
            example("critical-points") | {"candidates": [{"id": HOSTILE, "distance_m": 1500}]},
        ),
    ):
        assert any(HOSTILE in words for words in texts(root))


@given(st.lists(st.floats(0, 300), max_size=20).map(sorted))
def test_spread_labels_keep_their_order_and_distance(wanted):
    places = spread(wanted, 15, 0, 300)
    assert all(b - a > 15 - 1e-9 for a, b in combinations(places, 2))
    assert all(-1e-9 <= place <= 300 for place in places)


def test_no_drawing_code_is_loaded_before_it_is_needed():
    apps = ", ".join(f"{package}.app" for package in set(SERVICES.values()))
    loaded = "[name for name in sys.modules if '.pictures.' in name or '.svg.' in name]"
    code = f"import sys, zhlavi.check, {apps}; print({loaded})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['service_kit.svg.options']\n"


def test_the_readme_picture_is_current(tmp_path):
    images, made = ROOT / "docs" / "images", tmp_path / "made.svg"
    inputs = [EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv")]
    arguments = ["check", *inputs, "--request", images / "time-distance.json", "-o", made]
    assert CliRunner().invoke(main, list(map(str, arguments))).exit_code == 1
    same = made.read_text("utf-8") == (images / "time-distance.svg").read_text("utf-8")
    assert same, "remake it with the command at the end of docs/pictures.md"


#: Pairs of level labels that overlap as the browser sets them, and labels that leave the picture.
_COLLISIONS = """() => {
    const frame = document.querySelector("svg").getBoundingClientRect(), found = [];
    const labels = [...document.querySelectorAll("text:not([transform])")].map(
        (label) => [label.textContent, label.getBoundingClientRect()]);
    labels.forEach(([words, a], i) => {
        if (a.left < frame.left || a.right > frame.right || a.bottom > frame.bottom) found.push([words]);
        for (const [others, b] of labels.slice(i + 1))
            if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1.5
                && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3.5) found.push([words, others]);
    });
    return found;
}"""


@pytest.fixture(scope="module")
def collisions():
    with chromium() as browser:
        page = browser.new_page()

        def look(content):
            page.set_content(content.decode())
            return page.evaluate(_COLLISIONS)

        assert look(tag("svg", text(9, 9, "one"), text(12, 9, "two")).encode()) == [["one", "two"]]
        yield look


@pytest.mark.parametrize("picture", [{}, {"language": "cs", "width_px": 600}], ids=json.dumps)
def test_no_label_covers_another_in_a_browser(collisions, picture):
    cases = [(operation, example(operation), {}) for operation in SERVICES]
    cases += [
        ("timetable-checks", corridor(), more) for more in ({}, {"conflict": 4}, {"view": "occupation"})
    ]
    cases += [(operation, {"topology": topology()}, {}) for operation in ("route-tables", "critical-points")]
    cases += [("route-tables", {"topology": topology("rakovnik-louny.yaml")}, {})]
    for operation, request, more in cases:
        assert collisions(svg(operation, request, **picture, **more)) == [], (operation, more)


def test_no_label_covers_another_on_real_data(collisions):
    day = corridor() | {"timetable": timetable(outside_data("czptt/line221.zip")), "date": "2026-03-11"}
    assert collisions(svg("timetable-checks", day, from_time="6:00", to_time="8:00")) == []
    assert collisions(svg("timetable-checks", day, view="occupation")) == []
    for name in ("railjson/small_infra.json", "railml/eidsvoll.railml", "railml/weert.railml"):
        assert collisions(svg("route-tables", {"topology": topology(outside_data(name))})) == [], name
