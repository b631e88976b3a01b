import io

import openpyxl
import pytest

from interval_calc.app import SERVICE
from rail_topology.samples import alfa_document
from service_kit.offline import render
from tests.interval_calc.helpers import ask, changed, interval
from tests.interval_calc.published import corridor

OS_ARRIVES, R_PASSES = "Os arrives W → track 3", "R passes W → track 1 → E"


@pytest.fixture(scope="module")
def alfa():
    return ask("interval-tables", topology=alfa_document(), trains=["Os", "R"])["tables"][0]


def test_every_movement_of_every_type_is_listed(alfa):
    assert (
        len({movement["label"] for movement in alfa["movements"]}) == 2 * 2 * 2 * 3
    )  # types, tracks, ways, events


def test_a_cell_holds_the_worked_interval(alfa):
    index = {movement["label"]: movement["index"] for movement in alfa["movements"]}
    (cell,) = (c for c in alfa["cells"] if (c["first"], c["second"]) == (index[OS_ARRIVES], index[R_PASSES]))
    figures = [cell[key] for key in ("t1_s", "t2_s", "t3_s", "t4_s", "interval_s", "route_interval_s")]
    assert (cell["name"], figures) == ("PIPVO(OV)", pytest.approx([45.1, 0, 9, 48, 102.1, 68.2], abs=0.06))


def test_the_table_and_single_intervals_agree(alfa):
    cells = {(cell["first"], cell["second"]): cell["interval_s"] for cell in alfa["cells"]}
    asked = [
        {key: one[key] for key in ("train", "from", "track", "to", "event") if one[key]}
        for one in alfa["movements"]
    ]
    for pair in range(0, len(asked) ** 2, 13):
        first, second = divmod(pair, len(asked))
        assert cells.get((first, second)) == interval(asked[first], asked[second])["interval_s"]


def test_double_track_lists_the_usual_tracks_and_directions():
    def movements(**more):
        (table,) = ask(
            "interval-tables", topology=corridor(), station="UHR", trains=["R"], events=["arrival"], **more
        )["tables"]
        return {(one["from"], one["track"]) for one in table["movements"]}

    assert movements() == {(line, f"UHR{track}") for line in ("RIC-UHR.2", "UHR-HOS.1") for track in "012"}
    assert len(movements(wrong_line=True, tracks=["0"])) == 4


def test_the_workbook_is_a_matrix_with_the_working_behind_each_cell():
    request = {"topology": changed(alfa_document(), "stations", "ALF", name="=1+1"), "trains": ["Os", "R"]}
    book = openpyxl.load_workbook(io.BytesIO(render(SERVICE, "interval-tables", request, "xlsx")))
    matrix = book.worksheets[0]
    row = [cell.value for cell in matrix["A"]].index(OS_ARRIVES) + 1
    cell = matrix.cell(row, [cell.value for cell in matrix[1]].index(R_PASSES) + 1)
    assert (cell.value, cell.number_format) == (2, '0.0" VCO"')
    assert "t1 = 45.1 s\nt2 = 0.0 s\nt3 = 9.0 s\nt4 = 48.0 s" in cell.comment.text
    assert (book["Working"]["A2"].value, book["Working"]["A2"].data_type) == ("=1+1", "s")
