import pytest

from rail_topology.errors import InputError
from rail_topology.formats.topologies import read_topology
from tests.rail_topology.imported import has_warning, passable, speeds


def joint(id, ref, attributes=""):
    return f'<connection id="{id}" ref="{ref}" {attributes}/>'


def track(id, begin="", end="", *, nodes="", topology="", elements="", ocs="", pos=(0, 1000), attributes=""):
    return f"""<track id="{id}" {attributes}><trackTopology>
      <trackBegin pos="{pos[0]}">{begin}</trackBegin><trackEnd pos="{pos[1]}">{end}</trackEnd>
      <connections>{nodes}</connections>{topology}</trackTopology>
      <trackElements>{elements}</trackElements><ocsElements>{ocs}</ocsElements></track>"""


def infrastructure(*tracks, more=""):
    return f"<infrastructure><tracks>{''.join(tracks)}</tracks>{more}</infrastructure>"


def load(*tracks, more=""):
    return read_topology(infrastructure(*tracks, more=more).encode())


@pytest.mark.parametrize(
    "wrapper",
    [
        "{}",
        '  <?xml version="1.0"?>\n<railml xmlns="http://www.railml.org/schemas/2009">{}</railml>',
        '<railml xmlns="http://www.railml.org/schemas/2013" version="2.2"><!-- x -->{}</railml>',
        '<r:railml xmlns:r="https://www.railml.org/schemas/2021" xmlns="urn:other">{}</r:railml>',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250"])
def test_any_namespace_root_and_encoding_is_read(wrapper, encoding):
    text = wrapper.format(infrastructure(track("a", attributes='name="Říčany"')))
    assert read_topology(text.encode(encoding))[0].tracks[0].name == "Říčany"


@pytest.mark.parametrize(
    ("orientation", "toe", "straight"), [("outgoing", "a.1", "a.2"), ("incoming", "a.2", "a.1")]
)
def test_a_switch_in_mid_track_cuts_it_and_what_lies_on_it(orientation, toe, straight):
    branch = joint("s", "b0", f'orientation="{orientation}" maxSpeed="60"')
    signals = '<signal id="S" pos="5700" dir="down" type="main" function="home"/>'
    topology, _ = load(
        track(
            "a",
            nodes=f'<switch id="V" pos="5400">{branch}</switch>',
            ocs=f"<signals>{signals}</signals>",
            pos=(5000, 6000),
        ),
        track("b", joint("b0", "s"), '<bufferStop id="stop"/>'),
    )
    (switch,), (signal,) = topology.switches, topology.signals
    assert (switch.toe, switch.straight, switch.diverging, switch.diverging_speed_kmh) == (
        toe,
        straight,
        "b",
        60,
    )
    assert {t.id: t.length_m for t in topology.tracks} == {"a.1": 400, "a.2": 600, "b": 1000}
    assert (signal.track, signal.at_m, signal.direction, signal.kind) == ("a.2", 300, "backward", "entry")
    assert {end.id for end in topology.ends if end.kind == "buffer_stop"} == {"stop"}


def junction_at_end(node):
    """Track a ends on c, with the node there; b ends and d begins on its connections."""
    a, c = track("a", end=joint("a1", "c0"), nodes=node), track("c", joint("c0", "a1"))
    return load(a, track("b", end=joint("b1", "i")), c, track("d", joint("d0", "o")))


OUT, IN = 'orientation="outgoing"', 'orientation="incoming"'


@pytest.mark.parametrize(
    ("connections", "expected"),
    [
        (joint("o", "d0", OUT), {"ac": "straight", "ad": "diverging"}),
        (joint("o", "d0"), {"ac": "straight", "ad": "diverging"}),
        (joint("o", "d0", OUT + ' course="straight"'), {"ac": "diverging", "ad": "straight"}),
        (joint("i", "b1", IN), {"ac": "straight", "bc": "diverging"}),
        (
            joint("o", "d0", OUT) + joint("i", "b1", OUT),
            {"ac": "straight", "ad": "diverging", "ab": "diverging"},
        ),
    ],
)
def test_a_switch_at_the_end_of_its_track(connections, expected):
    topology, _ = junction_at_end(f'<switch id="V" pos="1000">{connections}</switch>')
    assert passable(topology, "abcd") == expected
    assert len(expected) == 3 or len(topology.tracks) == 4


@pytest.mark.parametrize(
    ("kind", "marks", "slips"),
    [
        ("simpleCrossing", ("", ""), []),
        ("doubleSwitchCrossing", ("", ""), ["ad", "bc"]),
        ("simpleSwitchCrossing", ('passable="true"', 'passable="false"'), ["bc"]),
        ("simpleSwitchCrossing", ('passable="false"', 'passable="true"'), ["ad"]),
    ],
)
def test_crossings_and_slips(kind, marks, slips):
    connections = joint("o", "d0", f"{OUT} {marks[1]}") + joint("i", "b1", f"{IN} {marks[0]}")
    topology, _ = junction_at_end(f'<crossing id="K" pos="1000" type="{kind}">{connections}</crossing>')
    assert passable(topology, "abcd") == {"ac": "straight", "bd": "straight"} | dict.fromkeys(
        slips, "diverging"
    )
    assert [diamond.id for diamond in topology.diamonds] == ["K"]


def test_a_switch_may_list_both_its_legs_as_connections():
    legs = joint("x", "b0", OUT + ' course="left"') + joint("y", "c0", OUT + ' course="straight"')
    node = f'<switch id="V" pos="1000">{legs}</switch>'
    topology, _ = load(track("a", nodes=node), track("b", joint("b0", "x")), track("c", joint("c0", "y")))
    assert (passable(topology, "abc"), len(topology.tracks)) == ({"ab": "diverging", "ac": "straight"}, 3)


def test_two_tracks_may_each_hold_the_crossing():
    one, other = (f'<crossing id="K{a}" pos="300">{joint(a, b)}</crossing>' for a, b in ("xy", "yx"))
    topology, _ = load(track("a", nodes=one), track("b", nodes=other))
    assert [diamond.pairs for diamond in topology.diamonds] == [(("a.1", "a.2"), ("b.1", "b.2"))]


def test_two_switches_joined_directly_get_a_token_crossover():
    one = f'<switch id="V1" pos="300">{joint("x", "y", OUT)}</switch>'
    other = f'<switch id="V2" pos="400">{joint("y", "x", IN)}</switch>'
    topology, warnings = load(track("a", nodes=one), track("b", nodes=other))
    ways = passable(topology, ["a.1", "a.2", "b.1", "b.2"])
    assert ways == {"a.1a.2": "straight", "b.1b.2": "straight", "a.1b.2": "diverging"}
    assert has_warning(warnings, "assumed 0.1 m")


def changes(*rows):
    each = (
        f'<speedChange pos="{pos}" dir="{way}" vMax="{kmh}" profileRef="{"".join(ref)}"/>'
        for pos, way, kmh, *ref in rows
    )
    return f"<speedChanges>{''.join(each)}</speedChanges>"


def test_a_speed_holds_in_its_direction_until_the_next_even_on_the_next_track():
    rows = changes((0, "up", 120), (200, "up", 50), (300, "up", "end"), (1000, "down", 90), (400, "down", 70))
    topology, warnings = load(
        track("a", end=joint("x", "y"), elements=rows),
        track("b", end=joint("y", "x"), elements=changes((600, "down", 140), (0, "up", 80))),
    )
    assert speeds(topology, "a", "forward") == [(0, 200, 120), (200, 300, 50), (300, 1000, 120)]
    assert speeds(topology, "a", "backward") == [(0, 400, 70), (400, 1000, 90)]
    assert speeds(topology, "b", "backward") == [(0, 600, 140), (600, 1000, 120)]
    assert not has_warning(warnings, "no speed is given")


def test_speed_profiles_give_the_lowest_speed_and_the_tilting_one():
    profiles = """<speedProfiles><speedProfile id="tilt"><tilting actuation="active"/></speedProfile>
      </speedProfiles>
      <infraAttrGroups><infraAttributes id="g"><speeds><speed vMax="130"/><speed vMax="110"/></speeds>
      </infraAttributes></infraAttrGroups>"""
    topology, _ = load(
        track("a", elements=changes((0, "both", 350, "g"), (0, "up", 160, "tilt"))), more=profiles
    )
    assert speeds(topology, "a", "forward") == [(0, 1000, 110)]
    assert speeds(topology, "a", "forward", tilting=True) == [(0, 1000, 160)]


@pytest.mark.parametrize(
    "rows",
    [
        [(0, "", 5), (400, "", -2)],
        [(0, "up", 5), (400, "up", -2), (1000, "down", 2), (400, "down", -5)],
        [(1000, "down", 2), (400, "down", -5)],
    ],
)
def test_gradient_changes_become_ranges(rows):
    each = "".join(f'<gradientChange pos="{pos}" dir="{way}" slope="{slope}"/>' for pos, way, slope in rows)
    topology, _ = load(track("a", elements=f"<gradientChanges>{each}</gradientChanges>"))
    assert sorted((g.from_m, g.to_m, g.gradient_permille) for g in topology.gradients) == [
        (0, 400, 5),
        (400, 1000, -2),
    ]


def test_an_ocp_gives_a_halt_whose_trains_stop_at_the_post_or_the_platform_s_end():
    ocps = """<operationControlPoints><ocp id="H" name="Světice">
      <propOperational operationalType="stoppingPoint"/>
      <designator register="SR70" entry="549964"/></ocp><ocp id="far" name="Far"/></operationControlPoints>"""
    topology, warnings = load(
        track(
            "a",
            topology='<crossSections><crossSection pos="500" absPos="161500" ocpRef="H"/></crossSections>',
            elements="""<platformEdges><platformEdge id="P" pos="400" absPos="161600" length="200"/>
              </platformEdges>""",
            ocs='<stopPosts><stopPost id="post" pos="580" dir="up"/></stopPosts>',
        ),
        more=ocps,
    )
    assert [(s.name, s.kind, s.code) for s in topology.stations] == [("Světice", "halt", "54996")]
    assert [(s.station, s.direction, s.at_m) for s in topology.stops] == [
        ("H", "forward", 580),
        ("H", "backward", 400),
    ]
    assert (topology.tracks[0].from_km, topology.tracks[0].to_km) == (162, 161)
    assert has_warning(warnings, "lies on no track", "far")


def test_boards_and_signals_without_a_direction_are_listed_as_dropped_and_names_may_repeat():
    signals = """<signal name="Hs" pos="1" dir="up" type="main"/>
      <signal name="Hs" pos="2" dir="up" type="distant"/>
      <signal id="board" pos="3" dir="up"><speed/></signal><signal id="lost" pos="4" type="main"/>"""
    topology, warnings = load(
        track("a", ocs=f"<signals>{signals}</signals>", elements="<tunnels><tunnel/></tunnels>")
    )
    assert [(s.id, s.name) for s in topology.signals] == [("Hs", "Hs"), ("Hs.2", "Hs")]
    assert all(has_warning(warnings, "dropped", name) for name in ("board", "lost", "tunnels (1)"))


@pytest.mark.parametrize(
    ("tracks", "cause"),
    [
        ([], "describes no track"),
        ([track("a"), track("a")], "line 4, track.@id='a'.: repeated track id"),
        ([track("a", pos=(0, "9,5"))], "line 2, trackEnd: pos must be a number with a decimal point"),
        ([track("a", pos=(5, 1))], "needs a trackBegin, and a trackEnd"),
        ([track("a", nodes='<switch id="V" pos="2000"/>')], "line 3, switch.@id='V'.: lies off its track"),
        ([track(id, joint(id, "a" if id != "a" else "b")) for id in "abc"], "connected to two others"),
    ],
)
def test_a_broken_file_names_the_element_and_the_cause(tracks, cause):
    with pytest.raises(InputError, match=cause):
        load(*tracks)
