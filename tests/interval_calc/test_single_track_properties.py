from hypothesis import given, settings
from hypothesis import strategies as st

from rail_topology.formats.topologies import topology_from_document, topology_to_document
from tests.interval_calc.helpers import check, kinds, rows
from tests.interval_calc.lines import single_track

NOON = 12 * 3600
OTHER_WAY = {"forward": "backward", "backward": "forward"}


def redrawn(document, flipped):
    """The same railway, with some tracks drawn from their other end."""
    document = topology_to_document(topology_from_document(document))
    document.pop("platforms", None)
    for track in (one for index, one in enumerate(document["tracks"]) if index in flipped):
        length_m = track.get("length_m") or abs(track["to_km"] - track["from_km"]) * 1000
        for one, other in (("from", "to"), ("from_km", "to_km")):
            track[one], track[other] = track[other], track[one]
        for thing in (*document.get("signals", ()), *document["stops"]):
            if thing["track"] == track["id"]:
                at_m = thing.pop("at_m", None)
                thing |= {} if at_m is None else {"at_m": round(length_m - at_m, 3)}
                thing["direction"] = OTHER_WAY[thing["direction"]]
    return document


@st.composite
def lines(draw):
    block = draw(st.sampled_from(["automatic", "automatic_post", "telephone", None]))
    middle = {"regime": draw(st.sampled_from(["D2", "D3"])), "simultaneous_entries": draw(st.booleans())}
    document = redrawn(single_track(block, **middle), draw(st.sets(st.integers(0, 12))))
    missing = draw(st.sets(st.sampled_from(["entry", "exit", "block", "distant", "board"])))
    document["signals"] = [signal for signal in document["signals"] if signal["kind"] not in missing]
    return document


@st.composite
def opposing_runs(draw, eastwards, time_s):
    """It is on the section from A to B at `time_s`, at least 100 s from either station."""
    left, ahead = ("A", "B") if eastwards else ("B", "A")
    track = st.sampled_from([None, "1", "3"])
    before_s = draw(st.integers(100, 600))
    out, back = time_s - before_s, time_s + max(draw(st.integers(100, 600)), 400 - before_s)
    origin = draw(st.sampled_from(["starts", "stops", "passes", "reverses", "skipped", "halt"]))
    goal = draw(
        st.sampled_from(["ends", "stops", "passes", "reverses", "skipped", "halt", "turns at the halt"])
    )
    behind, beyond = ("west", "C") if eastwards else ("C", "west")
    calls = {
        "starts": [(left, draw(track), None, out)],
        "stops": [(behind, None, None, out - 500), (left, draw(track), out - 60, out)],
        "passes": [(behind, None, None, out - 450), (left, draw(track), out, out)],
        "reverses": [(ahead, None, None, out - 700), (left, draw(track), out - 200, out)],
        "skipped": [(behind, None, None, out - 400)] if not eastwards else [(left, None, None, out)],
        "halt": [("H", None, None, time_s - 20)],
    }[origin]
    if origin != "halt" and goal in ("halt", "turns at the halt"):
        turns = [(left, None, back + 400, None)] * (goal != "halt")
        return [*calls, ("H", None, back, back + 120 if turns else None), *turns]
    if origin != "halt" and draw(st.booleans()):
        calls.append(("H", None, time_s - 15, time_s + 15))
    onward = {
        "stops": [(ahead, draw(track), back, back + 60), (beyond, None, back + 500, None)],
        "passes": [(ahead, draw(track), back, back), (beyond, None, back + 450, None)],
        "reverses": [(ahead, draw(track), back, back + 200), (left, None, back + 700, None)],
        "skipped": [(beyond, None, back + 400, None)] if eastwards else None,
    }.get(goal)
    return calls + (onward or [(ahead, draw(track), back, None)])


@settings(max_examples=80)
@given(lines(), opposing_runs(True, NOON), opposing_runs(False, NOON), st.sampled_from(["railcar", "Os"]))
def test_two_opposing_trains_on_one_section_are_always_reported(document, east, west, kind):
    result = check(rows("1", kind, *east), rows("2", "railcar", *west), topology=document, search_limit=0)
    assert "opposing" in kinds(result["conflicts"])


@settings(max_examples=30)
@given(lines(), st.booleans())
def test_a_meet_with_time_to_spare_is_clean_however_the_station_is_signalled(document, east_first):
    early, late = (NOON - 480, NOON)[:: 1 if east_first else -1]
    east = [("A", None, None, early - 450), ("B", "1", early, NOON + 600), ("C", None, NOON + 1100, None)]
    west = [("C", None, None, late - 450), ("B", "3", late, NOON + 600), ("A", None, NOON + 1100, None)]
    result = check(rows("1", "railcar", *east), rows("2", "railcar", *west), topology=document)
    assert result["summary"]["trains_checked"] == 2
    assert result["conflicts"] == []


@settings(max_examples=20)
@given(lines(), st.sets(st.integers(0, 12)), st.integers(-150, 150))
def test_the_way_tracks_are_drawn_changes_no_conflict(document, flipped, gap_s):
    east = [("A", None, None, NOON - 450), ("B", "1", NOON, NOON + 160), ("C", None, NOON + 700, None)]
    west = [
        ("C", None, None, NOON - 600),
        ("B", "3", NOON + gap_s, NOON + 170),
        ("A", None, NOON + 700, None),
    ]

    def conflicts(topology):
        found = check(rows("1", "Os", *east), rows("2", "Os", *west), topology=topology, search_limit=0)
        return sorted((one["kind"], one["station"], round(one["required_s"])) for one in found["conflicts"])

    assert conflicts(redrawn(document, flipped)) == conflicts(document)
