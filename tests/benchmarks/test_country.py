"""The generated country, and the tuned check held against it and against the plain reference."""

import json
from collections import Counter
from itertools import pairwise
from random import Random
from subprocess import CalledProcessError

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import files
from benchmarks.country import COLUMNS, generate, missed, planting, unplanted
from benchmarks.measuring import process
from interval_calc.check import index
from interval_calc.clashes import KINDS
from interval_calc.schemas import timetable_checks
from interval_calc.schemas.timetable_checks import OPERATION, traffic_of
from interval_calc.timed import TimedTrip
from rail_topology import occupation
from rail_topology.errors import InputError
from rail_topology.formats.cells import parse_clock
from rail_topology.formats.topologies import topology_from_document
from rail_topology.placing import Placer
from tests.benchmarks import reference
from zhlavi.main import main


@pytest.fixture(scope="module")
def country():
    return generate(70, seed=3, trains=160, conflicts=8)


@pytest.fixture(scope="module")
def result(country, tmp_path_factory):
    folder = tmp_path_factory.mktemp("country")
    country.save(folder)
    done = CliRunner().invoke(
        main, ["check", str(folder / "topology.json"), str(folder / "timetable.csv"), "--format", "json"]
    )
    assert done.exit_code == 1, done.output
    return json.loads(done.stdout)


def timetable_of(rows):
    return {"calls": [{key: value for key, value in zip(COLUMNS, row, strict=True) if value} for row in rows]}


def crowded(country, trains):
    """So many of its trains, all moved to start within two hours of one midnight."""
    rows = [row for row in country.rows if int(row[0]) <= trains]
    starts = {row[0]: parse_clock(row[5]) for row in reversed(rows) if row[5]}
    random = Random(1)
    request = {
        "topology": country.topology,
        "timetable": timetable_of(rows),
        "adjustments": [
            {"train": train, "shift_s": random.randrange(-5400, 1800) - start_s}
            for train, start_s in starts.items()
        ],
    }
    return traffic_of(OPERATION.load(request))


def test_a_seed_gives_one_country(country):
    assert generate(70, seed=3, trains=160, conflicts=8) == country
    assert generate(70, seed=4, trains=20, conflicts=0).topology != country.topology


def test_the_country_has_the_size_asked_for_and_every_kind_of_line(country):
    kinds = Counter(station.get("kind") for station in country.topology["stations"])
    assert kinds[None] == 70 and kinds["halt"] > 35
    assert len({row[0] for row in country.rows}) == 160
    assert len(country.rows) == pytest.approx(160 * 20, rel=0.05)
    lines = [track for track in country.topology["tracks"] if track["kind"] == "line"]
    assert {"preferred_direction" in track for track in lines} == {True, False}
    assert len({track["speed_kmh"] for track in lines}) > 5
    assert len({row[1] for row in country.rows}) > 5


def test_the_planted_conflicts_are_found_and_nothing_else(country, result):
    assert {one.kind for one in country.planted} == set(planting.KINDS)
    assert missed(country.planted, result["conflicts"]) == []
    assert unplanted(country.planted, result["conflicts"]) == []
    assert result["findings"] == []
    assert result["summary"]["trains_checked"] == 160


def test_the_verdict_notices_a_lost_conflict_and_a_stray_one(country, result):
    lost, *others = country.planted
    kept = [one for one in result["conflicts"] if one["kind"] != lost.kind]
    assert lost in missed(country.planted, kept)
    strays = unplanted(others, result["conflicts"])
    assert {train for one in strays for train in (one["first_train"], one["second_train"])} == set(lost[1:])


def test_the_check_agrees_with_the_plain_reference(country, monkeypatch):
    monkeypatch.setattr(occupation, "BATCH", 997)  # so that batches end in mid-run
    traffic = crowded(country, 70)
    found = traffic.occupation
    for trip, placed in enumerate(found.trips):
        claims, begins, ends = zip(*reference.held(traffic.placer, *placed), strict=True)
        assert [one.resource for one in TimedTrip(found, trip).claims] == [one.resource for one in claims]
        assert abs(found.begin[found.rows_of(trip)] - begins).max() < 1e-6
        assert abs(found.end[found.rows_of(trip)] - ends).max() < 1e-6
    returning = {frozenset(map(traffic.train_of, (one.ender, one.starter))) for one in traffic.turnarounds}
    expected = {key for key in reference.conflicts(traffic) if key[0] not in returning}
    assert {kind for _, kind, _ in expected} == set(KINDS)
    assert {
        one.conflict.key for one in traffic.encounters() if one.conflict.key[0] not in returning
    } == expected


def test_a_check_answers_the_same_whatever_was_checked_before(country):
    def checked(topology, rows):
        return OPERATION.run(OPERATION.load({"topology": topology, "timetable": timetable_of(rows)}))

    planted = [row for row in country.rows if int(row[0]) <= 8]
    used = topology_from_document(country.topology)
    # Other runs, and the same ones from a later start, leave their movements with the topology.
    checked(used, [row for before, row in pairwise(country.rows[:600]) if before[0] == row[0]])
    placer = used.derived[Placer]
    assert checked(used, planted) == checked(country.topology, planted)
    assert used.derived[Placer] is placer


def test_what_is_kept_with_a_topology_is_dropped_for_another_method_or_when_it_has_grown(
    country, monkeypatch
):
    request = {
        "topology": topology_from_document(country.topology),
        "timetable": timetable_of(country.rows[:2]),
    }

    def placer(**fields):
        return traffic_of(OPERATION.load(request | fields)).placer

    assert placer() is placer()
    assert placer(method={"switch_s": 9}).method.switch_s == 9
    assert placer(type_by_category={"Os": "Pn"}).fleet.by_category == {"Os": "Pn"}
    first = placer()
    monkeypatch.setattr(timetable_checks, "_SPARE_PLANS", 0)
    assert placer(timetable=timetable_of(country.rows[:3])) is first
    assert placer() is not first


def test_too_many_overlaps_are_refused_however_they_are_batched(country, monkeypatch):
    monkeypatch.setattr(occupation, "BATCH", 20)
    monkeypatch.setattr(index, "MAX_OVERLAPS", 500)
    traffic = crowded(country, 45)
    assert traffic.index.meetings()
    monkeypatch.setattr(index, "MAX_OVERLAPS_PER_CLAIM", 0)
    with pytest.raises(InputError, match="too many trains"):
        traffic.index.meetings()


@pytest.mark.parametrize("highest", [1.0, 1e10, 1e15])
def test_the_rough_sort_never_makes_a_claim_begin_later(highest):
    given = np.random.default_rng(1).uniform(0, highest, 100_000)
    keys = given.copy()
    order = index._sort_roughly(keys)
    assert sorted(order) == list(range(len(given)))
    assert (np.diff(keys) >= 0).all()
    early = given[order] - keys
    assert early.min() >= 0 and early.max() < highest / 2**44


def test_a_process_that_fails_gives_no_figure():
    assert process("true").seconds > 0
    with pytest.raises(CalledProcessError):
        process("false")


def test_a_check_that_crashes_gives_no_figure_though_an_old_result_lies_there(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "ZHLAVI", ["false"])
    (tmp_path / "result.json").write_text("{}")
    with pytest.raises(FileNotFoundError):
        files.checking(*files.inputs(tmp_path), tmp_path / "result.json")
