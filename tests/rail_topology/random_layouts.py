"""Generated layouts, and the changes to a layout that must change no answer."""

import copy
from itertools import count

from hypothesis import strategies as st

from rail_topology.builder import Line
from rail_topology.formats.topologies import topology_from_document, topology_to_document
from tests.rail_topology.signalling_layouts import Plan

POSITIONS = ("signals", "derailers", "detectors")
OPPOSITE = {"forward": "backward", "backward": "forward"}


def tangle(random):
    """Switches, diamonds and ends joined at random: loops, wyes and all."""
    switches, diamonds = range(random.randint(1, 5)), range(random.randint(0, 2))
    ports = [(f"w{n}", leg) for n in switches for leg in ("toe", "straight", "diverging")]
    ports += [(f"d{n}", arm) for n in diamonds for arm in range(4)]
    ports += [(f"e{n}", None) for n in range(2 + len(ports) % 2)]
    random.shuffle(ports)
    plan, arms, names = Plan(), {}, count()
    for one, other in zip(ports[::2], ports[1::2], strict=True):
        nodes = [one[0], f"j{next(names)}", other[0]]
        arms[one], arms[other] = (_furnished(plan, random, names, *nodes[n : n + 2]) for n in (0, 1))
    for n in switches:
        legs = [arms[f"w{n}", leg] for leg in ("toe", "straight", "diverging")]
        extra = random.choice([{}, {}, {"selective_trap_for": legs[1]}, {"normal": "diverging"}])
        if n and random.random() < 0.25:
            extra["coupled_with"] = f"w{n - 1}"
        speed = random.choice([40, 60, 130])
        plan.switch(f"w{n}", *legs, fouling_m=random.choice([20, 50]), diverging_speed_kmh=speed, **extra)
    for n in diamonds:
        a, b, c, d = (arms[f"d{n}", arm] for arm in range(4))
        plan.add(
            "diamonds", id=f"d{n}", pairs=[[a, b], [c, d]], slips=[[a, d], [b, c]][: random.randint(0, 2)]
        )
    if random.random() < 0.7:
        plan.document.pop("detectors", None)
    return plan.document


def _furnished(plan, random, names, start, end):
    name, length_m = f"t{next(names)}", random.choice([10, 30, 60, 120, 400])
    kind = random.choice(["running", "running", "running", "connecting", "line", "handling", "siding"])
    plan.track(name, start, end, length_m, kind, random.choice([80, 160, 160]))
    for at_m in random.sample(range(0, length_m + 1, 5), random.randint(0, 3)):
        what = random.choice(["exit", "exit", "entry", "shunting", "derailers", "detectors", "detectors"])
        if what in POSITIONS:
            plan.add(what, id=f"m{next(names)}", track=name, at_m=at_m)
        else:
            flags = random.choice([{}, {}, {}, {"regular_side": False}, {"group": "G"}])
            plan.signal(f"s{next(names)}", name, at_m, random.choice(list(OPPOSITE)), what, **flags)
    return name


def ordinary(random):
    line = Line(tracks=random.choice([1, 2]), speed_kmh=random.choice([100, 160])).section(2500)
    line.station(
        "A",
        loops=random.randint(1, 2),
        traps=random.choice([None, "east", "both"]),
        sidings=random.randint(0, 1),
    )
    document = topology_to_document(topology_from_document(line.section(2500).document()))
    for track in document["tracks"]:
        del track["from_km"], track["to_km"]
    return {key: value for key, value in document.items() if key not in ("stops", "platforms")}


randoms = st.randoms(use_true_random=True)
layouts = st.builds(lambda random: (ordinary if random.random() < 0.08 else tangle)(random), randoms)


def reversed_tracks(document, names):
    document = copy.deepcopy(document)
    for track in (one for one in document["tracks"] if one["id"] in names):
        track["from"], track["to"] = track["to"], track["from"]
        if "preferred_direction" in track:
            track["preferred_direction"] = OPPOSITE[track["preferred_direction"]]
        for item in (
            one for key in POSITIONS for one in document.get(key, ()) if one["track"] == track["id"]
        ):
            item["at_m"] = track["length_m"] - item["at_m"]
            if "direction" in item:
                item["direction"] = OPPOSITE[item["direction"]]
    return document


def mirrored(document):
    """East for west: every track runs the other way, and every list is read from its other end."""
    document = reversed_tracks(document, {track["id"] for track in document["tracks"]})
    return {key: value[::-1] if isinstance(value, list) else value for key, value in document.items()}


def split(document, name, at_m, random):
    """What stands on the cut itself goes to either piece."""
    document = copy.deepcopy(document)
    first = next(track for track in document["tracks"] if track["id"] == name)
    second = first | {"id": f"{name}'", "from": f"{name}.cut", "length_m": first["length_m"] - at_m}
    first |= {"to": second["from"], "length_m": at_m}
    document["tracks"].append(second)
    for item in (one for key in POSITIONS for one in document.get(key, ()) if one["track"] == name):
        if item["at_m"] > at_m or (item["at_m"] == at_m and random.random() < 0.5):
            item |= {"track": second["id"], "at_m": item["at_m"] - at_m}
    for key in ("switches", "diamonds"):
        for junction in (one for one in document.get(key, ()) if one["id"] == second["to"]):
            junction |= _renamed(junction, {name: second["id"]})
    return document


def renamed(document, random):
    """The document under new ids, in another alphabetical order, and the way back."""
    old = {
        item["id"] for value in document.values() if isinstance(value, list) for item in value if "id" in item
    }
    old = sorted(old.union(*((track["from"], track["to"]) for track in document["tracks"])))
    new = [f"<{n}>" for n in random.sample(range(len(old)), len(old))]
    return _renamed(document, dict(zip(old, new, strict=True))), dict(zip(new, old, strict=True))


def _renamed(value, names):
    if isinstance(value, dict):
        return {key: _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value
