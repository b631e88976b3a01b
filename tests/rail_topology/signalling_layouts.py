"""Small layouts for the interlocking rules, most of them Alfa with one thing changed.

Alfa: W -1- T1 (160 km/h) or T3 (50) -2- E. Both tracks are 900 m, with S1 and S3 at 100 m and L1 and L3
at 800 m; the fouling points lie 50 m from the switches.
"""

from rail_topology.exclusions import exclusions_between, route_table
from rail_topology.formats.topologies import topology_from_document
from rail_topology.layout import Layout
from rail_topology.samples import alfa_document


class Plan:
    """A topology document that a test changes in place."""

    def __init__(self, document=None):
        self.document = document or {"format": "zhlavi-topology/1"}

    def add(self, name, **fields):
        self.document.setdefault(name, []).append(fields)
        return self

    def change(self, name, id, **fields):
        next(item for item in self.document[name] if item["id"] == id).update(fields)
        return self

    def drop(self, name, *ids):
        self.document[name] = [item for item in self.document[name] if item["id"] not in ids]
        return self

    def track(self, id, start, end, length_m, kind="running", speed_kmh=160, **fields):
        nodes = {"from": start, "to": end}
        return self.add("tracks", id=id, **nodes, length_m=length_m, kind=kind, speed_kmh=speed_kmh, **fields)

    def switch(self, id, toe, straight, diverging, **fields):
        return self.add("switches", id=id, toe=toe, straight=straight, diverging=diverging, **fields)

    def signal(self, id, track, at_m, direction="forward", kind="exit", **fields):
        return self.add("signals", id=id, track=track, at_m=at_m, direction=direction, kind=kind, **fields)

    def marks(self, name, **places):
        for id, (track, at_m) in places.items():
            self.add(name, id=id, track=track, at_m=at_m)
        return self

    def move(self, signal, at_m):
        return self.change("signals", signal, km=None, at_m=at_m)

    def layout(self):
        return Layout.of(topology_from_document(self.document))

    def route(self, id):
        return self.layout().routes.get(id)

    def ids(self, kind="train"):
        return {route.id for route in route_table(self.layout()).routes if route.kind == kind}

    def flank(self, id):
        return {(one.switch, one.element, one.protection) for one in self.route(id).flank.branches}

    def rules(self, one, other):
        routes = self.layout().routes
        return {
            found.rule for found in exclusions_between(routes.get(one), routes.get(other)) if not found.waiver
        }

    def pairs(self, rule="protective_distance"):
        found = route_table(self.layout()).exclusions
        return {tuple(route.id for route in one.routes) for one in found if one.rule == rule}


def alfa(speed_kmh=160):
    plan = Plan(alfa_document())
    for track in ("W", "T1", "E"):
        plan.change("tracks", track, speed_kmh=speed_kmh)
    return plan


def alfa_with_trap(stub_m=100, kind="trap", into="straight", **switch):
    """Switch t lies 20 m past L3; its legs are the stub O and the 80 m link C to switch 2."""
    plan = alfa().change("tracks", "T3", to="t", to_km=5.82).change("switches", "2", diverging="C")
    plan.track("C", "t", "2", 80, "connecting", 50, station="ALF")
    plan.track("O", "t", "stop", stub_m, kind, 40, station="ALF").add("ends", id="stop", kind="buffer_stop")
    legs = ("O", "C") if into == "straight" else ("C", "O")
    return plan.switch(
        "t", "T3", *legs, **{"fouling_m": 15, "diverging_speed_kmh": 50, "station": "ALF"} | switch
    )


def side_track(kind="siding", speed_kmh=160, length_m=400, **track):
    """A main line A - B with switch 1, whose diverging leg V leads out to a buffer stop."""
    plan = (
        Plan()
        .track("M1", "west", "1", 2000, "line", speed_kmh)
        .track("M2", "1", "east", 2000, "line", speed_kmh)
    )
    plan.track("V", "1", "stop", length_m, kind, 40, **track).add("ends", id="stop", kind="buffer_stop")
    return (
        plan.switch("1", "M1", "M2", "V")
        .signal("A", "M1", 1000, kind="entry")
        .signal("B", "M2", 1000, kind="block")
    )


def crossover(**second):
    """Two mains, A1 - B1 and A2 - B2; the 120 m link X leads from switch 1 on the first to 2 on the other."""
    plan = Plan().track("X", "1", "2", 120, "connecting", 50)
    for n, west_m in (("1", 2000), ("2", 2120)):
        plan.track(f"W{n}", f"west{n}", n, west_m, "line").track(f"E{n}", n, f"east{n}", 2000, "line")
        plan.signal(f"A{n}", f"W{n}", 1700, kind="entry").signal(f"B{n}", f"E{n}", 1000, kind="block")
        plan.signal(f"Z{n}", f"E{n}", 300, "backward", "entry")
    return plan.switch("1", "W1", "E1", "X").switch("2", "E2", "W2", "X", **second)


def middle_track(protects="2"):
    """Track 0 between two mains ends at L0 and the selective trap t, whose legs join switches 1 and 2."""
    plan = Plan().track("T0", "west0", "t", 1500, speed_kmh=50)
    plan.signal("A0", "T0", 100, kind="entry").signal("L0", "T0", 1480)
    for n in "12":
        plan.track(f"T{n}", f"west{n}", n, 1600).track(f"E{n}", n, f"east{n}", 2000, "line")
        plan.track(f"C{n}", "t", n, 100, "connecting", 50).switch(n, f"E{n}", f"T{n}", f"C{n}")
        plan.signal(f"L{n}", f"T{n}", 1480).signal(f"S{n}", f"E{n}", 300, "backward", "entry")
        plan.signal(f"B{n}", f"E{n}", 1500, kind="block")
    return plan.switch("t", "T0", "C1", "C2", fouling_m=20, selective_trap_for=protects)


def yard(track_m=101):
    """Shunting from Se1 and Se2, over switches 1 and 2, onto track T; `track_m` lies between its signals."""
    plan = Plan().track("W", "west", "1", 500, speed_kmh=40).track("E", "2", "east", 500, speed_kmh=40)
    for name in "TU":
        plan.track(name, "1", "2", track_m + 120, speed_kmh=40)
        plan.signal(f"S{name}", name, 60, "backward").signal(f"L{name}", name, track_m + 60)
    plan.switch("1", "W", "T", "U").switch("2", "E", "T", "U")
    return plan.signal("Se1", "W", 480, kind="shunting").signal("Se2", "E", 20, "backward", "shunting")


def ladder(crossovers):
    """Two tracks with crossovers in alternate directions, and signals only at the two ends."""
    plan = Plan()
    for n in "ab":
        nodes = [f"west{n}", *(f"{n}{i}" for i in range(crossovers)), f"east{n}"]
        for i in range(crossovers + 1):
            plan.track(f"T{n}{i}", nodes[i], nodes[i + 1], 200, speed_kmh=100)
        plan.signal(f"A{n}", f"T{n}0", 50, kind="entry").signal(f"B{n}", f"T{n}{crossovers}", 150)
    for i in range(crossovers):
        one, other = "ab" if i % 2 else "ba"
        plan.track(f"X{i}", f"{one}{i}", f"{other}{i}", 60, "connecting")
        plan.switch(f"{one}{i}", f"T{one}{i}", f"T{one}{i + 1}", f"X{i}")
        plan.switch(f"{other}{i}", f"T{other}{i + 1}", f"T{other}{i}", f"X{i}")
    return plan


def with_switch_in_track_1():
    """Switch m lies in the middle of track 1, facing trains that leave from L1."""
    plan = alfa().drop("stops", "1f", "1b").change("tracks", "T1", to="m", to_km=5.4)
    plan.track("T1b", "m", "2", 500, station="ALF", number="1").change("switches", "2", straight="T1b")
    plan.track("V", "m", "stop", 200, "siding").switch("m", "T1", "T1b", "V")
    return plan.change("signals", "L1", track="T1b").move("L1", 400)
