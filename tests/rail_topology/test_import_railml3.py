import pytest

from rail_topology.errors import InputError
from rail_topology.formats.topologies import read_topology
from tests.rail_topology.imported import has_warning, passable, speeds


def load(elements, relations=(), functional="", *, geometry="", rest=""):
    """A relation `a1c0` joins the end of a to the beginning of c; with a final `!` it is not navigable."""
    nets = "".join(each if "<" in each else f'<netElement id="{each}" length="1000"/>' for each in elements)
    joins = "".join(
        f"""<netRelation id="{r[0]}{r[2]}" positionOnA="{r[1]}" positionOnB="{r[3]}"
        navigability="{"None" if "!" in r else "Both"}">
        <elementA ref="{r[0]}"/><elementB ref="{r[2]}"/></netRelation>"""
        for r in relations
    )
    text = f"""<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2"><infrastructure><topology>
      <netElements>{nets}</netElements>
      <netRelations>{joins}</netRelations></topology>
      <geometry>{geometry}</geometry>
      <functionalInfrastructure>{functional}</functionalInfrastructure></infrastructure>{rest}</railML>"""
    return read_topology(text.encode())


def spot(element, where, direction="normal", inner=""):
    attributes = f'netElementRef="{element}" {where} applicationDirection="{direction}"'
    return f"<spotLocation {attributes}>{inner}</spotLocation>"


def along(direction, *parts):
    each = "".join(f"<associatedNetElement {part}/>" for part in parts)
    return f'<linearLocation applicationDirection="{direction}">{each}</linearLocation>'


def switch(attributes, inner):
    return f'<switchesIS><switchIS id="V" {attributes}>{inner}</switchIS></switchesIS>'


FORK = ["a1c0", "a1d0", "c0d0!"]


@pytest.mark.parametrize(
    ("attributes", "left", "right"),
    [
        ('continueCourse="right"', "", ""),
        ('branchCourse="left"', "", ""),
        ("", 'radius="-300"', 'radius="0"'),
    ],
)
def test_the_straight_leg_follows_the_course_or_the_radius(attributes, left, right):
    branches = f'<leftBranch netRelationRef="ac" {left}/><rightBranch netRelationRef="ad" {right}/>'
    topology, _ = load("acd", FORK, switch(attributes, branches))
    assert passable(topology, "acd") == {"ac": "diverging", "ad": "straight"}
    assert topology.switches[0].id == "V"


def test_no_speed_over_a_switch_is_lost():
    branches = """<leftBranch netRelationRef="ac" branchingSpeed="60" joiningSpeed="50"/>
      <rightBranch netRelationRef="ad" branchingSpeed="80"/>"""
    topology, _ = load("acd", FORK, switch('continueCourse="left"', branches))
    assert (topology.switches[0].diverging, topology.switches[0].diverging_speed_kmh) == ("c", 50)
    assert speeds(topology, "d", "forward") == [(0, 50, 80), (50, 1000, 100)]


def test_relations_alone_give_a_switch_with_its_legs_assumed():
    topology, warnings = load("acd", FORK[:2])
    assert passable(topology, "acd").keys() == {"ac", "ad"}
    assert has_warning(warnings, "assumed", "straight")


STRAIGHT = {"ac": "straight", "bd": "straight"}
BRANCHES = '<straightBranch netRelationRef="ac"/><straightBranch netRelationRef="bd"/>'


@pytest.mark.parametrize(
    ("relations", "functional", "slips"),
    [
        (["a1c0", "b1d0", "a1b1!", "a1d0!"], "", []),
        (["a1c0", "b1d0"], f'<crossings><crossing id="V">{BRANCHES}</crossing></crossings>', []),
        (["a1d0", "a1c0", "b1d0"], "", ["ad"]),
        (["a1d0", "b1c0", "a1c0", "b1d0"], switch('type="doubleSwitchCrossing"', BRANCHES), ["ad", "bc"]),
    ],
)
def test_crossings_and_slips(relations, functional, slips):
    topology, _ = load("abcd", relations, functional)
    assert passable(topology, "abcd") == STRAIGHT | dict.fromkeys(slips, "diverging")
    assert len(topology.diamonds) == 1


def test_a_crossing_in_the_middle_of_two_elements():
    spots = spot("a", 'pos="300"') + spot("b", 'pos="600"')
    topology, _ = load("ab", [], f'<crossings><crossing id="K">{spots}</crossing></crossings>')
    assert topology.diamonds[0].pairs == (("a.1", "a.2"), ("b.1", "b.2"))


def element(id, *coordinates):
    points = "".join(
        f'<intrinsicCoordinate intrinsicCoord="{at}">{each}</intrinsicCoordinate>' for at, each in coordinates
    )
    system = f"<associatedPositioningSystem>{points}</associatedPositioningSystem>"
    return f'<netElement id="{id}">{system}</netElement>'


def measure(km):
    return f'<linearCoordinate positioningSystemRef="km" measure="{km}"/>'


KILOMETRES = '<common><linearPositioningSystem id="km" units="km"/></common>'


def test_a_length_comes_from_the_track_the_mileage_or_the_coordinates():
    corners = [
        (at, f'<geometricCoordinate x="{x}" y="{y}"/>')
        for at, x, y in ((0, 0, 0), (1, 30, 140), (0.3, 30, 40))
    ]
    elements = [element("a"), element("b", (0, measure(12.5)), (1, measure(12.1))), element("c", *corners)]
    location = along("both", 'netElementRef="a"')
    tracks = f"""<tracks><track id="t" type="sidingTrack">{location}
      <length type="physical" value="77"/></track></tracks>"""
    topology, _ = load(elements, [], tracks, rest=KILOMETRES)
    assert [(t.length_m, t.from_km) for t in topology.tracks] == [(77, None), (400, 12.5), (150, None)]
    assert topology.tracks[0].kind == "handling"


def test_a_place_is_given_by_pos_intrinsic_coordinate_or_mileage():
    places = [spot("a", 'pos="100"'), spot("a", 'intrinsicCoord="0.25"'), spot("a", "", inner=measure(12.4))]
    each = "".join(
        f'<trainDetectionElement id="d{n}">{place}</trainDetectionElement>' for n, place in enumerate(places)
    )
    falling = element("a", (0, measure(12.5)), (1, measure(12.1)))
    topology, _ = load(
        [falling], [], f"<trainDetectionElements>{each}</trainDetectionElements>", rest=KILOMETRES
    )
    assert [detector.at_m for detector in topology.detectors] == [100, 100, 100]


def test_a_clearance_point_gives_the_fouling_point():
    point = f"""<trainDetectionElement id="n" type="clearancePoint">
      {spot("c", 'pos="64"')}</trainDetectionElement>"""
    topology, _ = load("acd", FORK, f"<trainDetectionElements>{point}</trainDetectionElements>")
    assert (topology.switches[0].fouling_m, topology.detectors) == (64, ())


def test_the_interlocking_part_says_what_a_signal_is():
    purposes = {
        "pre": "<isTrainMovementSignal/>",
        "speed": "<isSpeedSignal/>",
        "shunt": '<isTrainMovementSignal type="shunting"/>',
        "home": "<isTrainMovementSignal/>",
    }
    each = "".join(
        f'<signalIS id="{id}">{spot("a", f"pos={str(900 - n * 100)!r}", "reverse")}{purpose}</signalIS>'
        for n, (id, purpose) in enumerate(purposes.items())
    )
    control = (
        '<interlocking><signalIL id="il" function="entry"><refersTo ref="home"/></signalIL></interlocking>'
    )
    topology, warnings = load("a", [], f"<signalsIS>{each}</signalsIS>", rest=control)
    assert {s.id: s.kind for s in topology.signals} == {
        "pre": "distant",
        "shunt": "shunting",
        "home": "entry",
    }
    assert {s.direction for s in topology.signals} == {"backward"}
    assert has_warning(warnings, "dropped", "signal: speed")


def test_speeds_and_gradients_follow_the_orientation_of_each_element():
    parts = 'netElementRef="a" posBegin="600" posEnd="1000"', 'netElementRef="b" keepsOrientation="false"'
    everywhere = along("both", 'netElementRef="a"', 'netElementRef="b"')
    sections = f"""<speedSection id="v" maxSpeed="60">{along("normal", *parts)}</speedSection>
      <speedSection id="w" maxSpeed="140">{everywhere}</speedSection>"""
    curve = f"""<gradientCurves><gradientCurve id="g" gradient="8">{along("both", *parts)}</gradientCurve>
      </gradientCurves>"""
    topology, _ = load("ab", ["a1b1"], f"<speeds>{sections}</speeds>", geometry=curve)
    assert speeds(topology, "a", "forward") == [(0, 600, 140), (600, 1000, 60)]
    assert [speeds(topology, "b", way)[0][2] for way in ("forward", "backward")] == [140, 60]
    assert [(g.tracks, g.gradient_permille) for g in topology.gradients] == [(("a",), 8), (("b",), -8)]


def test_a_station_on_a_coarser_element_takes_its_tracks():
    parts = "".join(f'<elementPart ref="{id}"/>' for id in "cdm")
    meso = f'<netElement id="m"><elementCollectionUnordered>{parts}</elementCollectionUnordered></netElement>'
    point = f'<operationalPoint id="S"><name name="Brno" language="cs"/>{spot("m", "")}</operationalPoint>'
    topology, _ = load([*"acd", meso], FORK, f"<operationalPoints>{point}</operationalPoints>")
    assert [(s.name, s.kind) for s in topology.stations] == [("Brno", "station")]
    assert {t.id: t.station for t in topology.tracks} == {"a": None, "c": "S", "d": "S"}


@pytest.mark.parametrize(
    ("elements", "relations", "cause"),
    [
        ([], [], "describes no track"),
        ([element("a")], [], "line 2, netElement.@id='a'.: has no length"),
        ("aa", [], "repeated netElement id"),
        ("a", ["a1z0"], 'unknown netElement "z"'),
        ("ab", ["a2b0"], "positionOnA must be 0 or 1"),
    ],
)
def test_a_broken_file_names_the_element_and_the_cause(elements, relations, cause):
    with pytest.raises(InputError, match=cause):
        load(elements, relations)
