"""The 79 published intervals (Fiala 2010, appendix 8) as requests on the example corridor.

`python -m tests.interval_calc.published` rewrites the table in docs/published-intervals.md.
"""

import csv
from functools import cache

from interval_calc.app import SERVICE
from rail_topology.formats.topologies import read_topology
from service_kit.offline import call
from tests.support import DATA, EXAMPLES, ROOT

PAGE = ROOT / "docs" / "published-intervals.md"
TABLE_HEADING = "| Station | Interval |"
TOLERANCE_MIN = 0.05

STATIONS = {"Praha-Uhříněves": "UHR", "Říčany": "RIC", "Strančice": "STR"}
LINES = {
    ("UHR", "Říčany"): ("RIC-UHR.2", "UHR-HOS.2"),
    ("UHR", "Praha-Hostivař"): ("UHR-HOS.1", "RIC-UHR.1"),
    ("RIC", "Praha-Uhříněves"): ("RIC-UHR.1", "STR-RIC.1"),
    ("RIC", "Strančice"): ("STR-RIC.2", "RIC-UHR.2"),
    ("STR", "Říčany"): ("STR-RIC.1", "MNI-STR.1"),
    ("STR", "Senohraby"): ("MNI-STR.2", "STR-RIC.2"),
}
FREIGHT = {
    "Pn": {"max_speed_kmh": 70, "length_m": 550, "acceleration_ms2": 0.28, "deceleration_ms2": 0.35},
    "Nex": {"max_speed_kmh": 100, "length_m": 500, "acceleration_ms2": 0.28, "deceleration_ms2": 0.35},
}


def reference(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def corridor():
    return read_topology((EXAMPLES / "uhrineves-strancice.yaml").read_bytes())[0]


def movement(row, which):
    """With the ways in which the published tables depart from their own text."""
    station, (train, move, track, origin) = STATIONS[row["station"]], described(row, which)
    way_in, way_out = LINES[station, origin]
    found = {"train": train, "track": station + track}
    if train in FREIGHT:
        at_platform = which == "second" and (station, origin) == ("UHR", "Říčany")
        found["train"] = FREIGHT[train] | {"passenger": at_platform}
    if train == "Os" and origin == "Praha-Hostivař" and move == "stop":
        found["halts"] = [{"station": "HME"}]
    return (
        found
        | {
            "stop": {"event": "arrival", "from": way_in},
            "pass": {"event": "pass", "from": way_in, "to": way_out},
            "depart": {"event": "departure", "to": way_out},
        }[move]
    )


def described(row, which):
    return [row[f"{which}_{key}"] for key in ("train", "move", "track", "from")]


def ours(row, topology=None):
    request = {
        "topology": topology or corridor(),
        "station": STATIONS[row["station"]],
        "first": movement(row, "first"),
        "second": movement(row, "second"),
        "method": {"passage": "whole"},
    }
    constraints = call(SERVICE, "intervals", request)["constraints"]
    return next(one for one in constraints if one["kind"] == "protective_distance")


def cause(row):
    """Which of the causes that the docs page lists explains a larger difference."""
    if (row["station"], row["second_from"]) == ("Říčany", "Strančice"):
        return "A, B" if (row["second_train"], row["second_move"]) == ("R", "stop") else "A"
    if row["station"] == "Praha-Uhříněves" and row["restriction"] == "VCO":
        return "C"
    if (row["second_from"], row["second_track"]) == ("Praha-Hostivař", "0") and row[
        "second_train"
    ] in FREIGHT:
        return "D"
    return "unexplained"


def table():
    lines = [
        f"{TABLE_HEADING} First | Second | Published | Ours | Difference | Cause |",
        "|---" * 4 + "|--:" * 3 + "|---|",
    ]
    for row in reference("ov-intervals.csv"):
        first, second = ("{} {} {} from {}".format(*described(row, which)) for which in ("first", "second"))
        published, found = float(row["interval_min"]), ours(row)["interval_s"] / 60
        why = cause(row) if abs(found - published) > TOLERANCE_MIN else ""
        figures = (f"{published:.2f}", f"{found:.3f}", f"{round(found - published, 3) + 0.0:+.3f}")
        cells = (row["station"], row["interval"], first, second, *figures, why)
        lines.append(f"| {' | '.join(cells)} |".replace("Praha-", ""))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text("utf-8").partition(TABLE_HEADING)[0] + table(), "utf-8")
