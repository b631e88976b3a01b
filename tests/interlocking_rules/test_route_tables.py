import csv
import io

import pytest
from openpyxl import load_workbook

from interlocking_rules.app import SERVICE
from rail_topology.builder import Line
from rail_topology.errors import InputError
from rail_topology.formats.topologies import topology_from_document
from rail_topology.samples import alfa_document
from service_kit import offline
from tests.interlocking_rules.calls import call
from tests.rail_topology.signalling_layouts import alfa, ladder


def table(topology, **request):
    return call("route-tables", topology, **request)


def rendered(topology, format):
    return offline.render(SERVICE, "route-tables", {"topology": topology}, format)


def by_id(result):
    return {route["id"]: route for route in result["routes"]}


def test_alfa_has_the_station_routes_of_the_spec():
    plain = {"L-L1", "L-L3", "L1-B3", "L3-B3", "S-S1", "S-S3", "S1-B6", "S3-B6"}
    twins = {"L-L1/O", "L1-B3/O", "S-S1/O", "S1-B6/O"}
    assert set(by_id(table(alfa_document(), station="ALF"))) == plain | twins


def test_alfa_has_exactly_four_protective_distances_of_95_s():
    found = [one for one in table(alfa_document())["exclusions"] if one["rule"] == "protective_distance"]
    pairs = [["L-L3", "L1-B3"], ["L-L3", "S-S1"], ["S-S3", "L-L1"], ["S-S3", "S1-B6"]]
    assert sorted(one["routes"] for one in found) == pairs
    assert {one["time_to_stop_s"] for one in found} == {95}


def test_a_route_carries_its_path_switches_and_flank():
    route = by_id(table(alfa_document()))["S-S1"]
    assert (route["start"], route["end"], route["kind"], route["length_m"]) == ("S", "S1", "train", 1200)
    assert route["switches"] == {"2": "straight"}
    assert route["path"] == [
        {"track": "E", "direction": "backward", "from_m": 400, "to_m": 0},
        {"track": "T1", "direction": "backward", "from_m": 900, "to_m": 100},
    ]
    (flank,) = route["flank"]
    assert (flank["switch"], flank["element"], flank["protection"]) == ("2", "L3", "indirect")
    assert route["flank_area"][0]["path"] == [
        {"track": "T3", "direction": "backward", "from_m": 850, "to_m": 800}
    ]


def test_a_missing_vco_speed_is_the_diverging_speed_and_a_stated_assumption():
    result = table(alfa_document())
    assert by_id(result)["L-L1/O"]["speed_kmh"] == 50
    assert any(text.startswith("L-L1/O: no vco_speed_kmh") for text in result["assumptions"])


def test_the_station_filter_keeps_every_exclusion_of_its_routes():
    line = Line(speed_kmh=160).section(3000)
    for name in "UVWXBYZ":
        line.station(name, code="12345" if name == "B" else None).section(3000)
    document = line.document()
    document["switches"][0]["coupled_with"] = "B.1"  # however far away
    topology = topology_from_document(document)
    whole, part = table(topology), table(topology, station="12345")
    assert part["routes"] == [route for route in whole["routes"] if route["station"] == "B"] != []
    assert part["exclusions"] == [one for one in whole["exclusions"] if set(one["routes"]) & set(by_id(part))]


def test_a_misspelt_station_gets_the_nearest():
    with pytest.raises(InputError, match='/station: unknown station "Alpha"; did you mean "Alfa"'):
        table(alfa_document(), station="Alpha")


def test_the_csv_has_a_row_for_each_route_with_its_exclusions_by_rule():
    rows = {
        row["id"]: row
        for row in csv.DictReader(io.StringIO(rendered(alfa_document(), "csv").decode("utf-8-sig")))
    }
    assert len(rows) == 18
    assert rows["L-L3"]["protective_distance"] == "L1-B3; S-S1"
    assert (rows["L-L3"]["switches"], rows["L-L3"]["flank_indirect"]) == ("1: diverging", "S1")


def test_the_workbook_has_a_column_for_each_switch_and_a_matrix():
    book = load_workbook(io.BytesIO(rendered(alfa_document(), "xlsx")))
    assert book.sheetnames == [
        "Alfa",
        "Alfa exclusions",
        "Open line",
        "Special exclusions",
        "Notes and legend",
    ]

    def rows(page):
        heading, *rest = page.values
        return {row[0]: dict(zip(heading, row, strict=True)) for row in rest}

    routes, matrix = rows(book["Alfa"]), rows(book["Alfa exclusions"])
    assert (routes["L-L1"]["1"], routes["L-L3"]["1"], routes["L-L3"]["2"]) == ("+", "−", None)
    assert routes["L-L3"]["Excluded by protective distance"] == "L1-B3; S-S1"
    assert [matrix["L-L3"][name] for name in ("L1-B3", "L1-B3/O", "S-S3", "L-L1")] == ["OV", None, "P", "X"]
    assert book["Alfa"].print_title_rows == "$1:$1" and book["Alfa"].sheet_properties.pageSetUpPr.fitToPage


def test_names_stay_text_in_the_workbook():
    document = alfa_document() | {"name": "&A \x07"}
    document["stations"][0]["name"] = "[a/b]"
    document["signals"][2]["id"] = "=1+1"
    book = load_workbook(io.BytesIO(rendered(document, "xlsx")))
    cells = [cell for page in book for row in page for cell in row if str(cell.value).startswith("=")]
    assert cells and {cell.data_type for cell in cells} == {"s"}


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_layout_with_no_signals_gives_an_empty_table_that_says_why(format):
    document = alfa_document() | {"signals": []}
    assert "No route starts here" in table(document)["warnings"][0]
    assert rendered(document, format)


def test_a_ladder_of_30_crossovers_says_that_its_variants_were_bounded():
    (warning,) = offline.call(SERVICE, "route-tables", {"topology": ladder(30).document})["warnings"]
    assert "variants are bounded at 16" in warning and "Aa" in warning


def test_a_waiver_shows_in_the_result_whether_it_holds_or_not():
    plan = alfa().change("signals", "S3", regular_side=False)
    plan.add("waivers", routes=["L-L3", "S-S1"], rule="protective_distance", reason="clear sight")
    result = table(plan.add("waivers", routes=["S-S3", "L-L1"], rule="protective_distance"))
    assert [(one["routes"], one["reason"]) for one in result["waived"]] == [(["L-L3", "S-S1"], "clear sight")]
    assert result["warnings"][0].startswith("The waiver for S-S3 with L-L1 is not applied: S3 is no signal")
