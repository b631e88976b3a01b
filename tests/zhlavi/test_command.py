"""`zhlavi call` and `zhlavi examples`."""

import json

import openpyxl
import pytest
from click.testing import CliRunner

from tests.support import EXAMPLES
from zhlavi import services
from zhlavi.main import main

TOPOLOGY, TIMETABLE = (EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv"))
WARNING_TIMES = ("call", "crossing-timing", "warning-times")
WITH_NO_PICTURE = next(
    (service.name, each.name)
    for service in services.load_all()
    for each in service.operations
    if "svg" not in each.formats
)


def zhlavi(*arguments, input=None):
    return CliRunner().invoke(main, [str(each) for each in arguments], input=input, catch_exceptions=False)


def test_help_lists_every_subcommand():
    listed = [line.split()[0] for line in zhlavi("--help").stdout.partition("Commands:\n")[2].splitlines()]
    assert {"check", "call", "convert", "examples", "serve", "worker", "openapi"} <= set(listed)


def test_call_reads_a_request_from_a_file_or_standard_input(tmp_path):
    request = '{"line_speed_kmh": 100, "barriers": "none"}'
    (tmp_path / "request.json").write_text(request, "utf-16")
    for result in (
        zhlavi(*WARNING_TIMES, tmp_path / "request.json"),
        zhlavi(*WARNING_TIMES, "-", input=request),
    ):
        assert json.loads(result.stdout)["approach_time_s"] == pytest.approx(32.68)


def test_an_operations_example_can_be_printed_and_run():
    assert "warning-times" in zhlavi("call", "crossing-timing").stdout
    example = zhlavi(*WARNING_TIMES, "--example").stdout
    assert "approach_length_m" in json.loads(zhlavi(*WARNING_TIMES, "-", input=example).stdout)


def test_files_stand_for_the_requests_inputs_and_the_outputs_suffix_is_the_format(tmp_path):
    call = (
        "call",
        "interval-calc",
        "timetable-checks",
        "-",
        "--topology",
        TOPOLOGY,
        "--timetable",
        TIMETABLE,
    )
    assert zhlavi(*call, "-o", tmp_path / "out.xlsx", input='{"topology_id": "elsewhere"}').exit_code == 0
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active.max_row > 1


@pytest.mark.parametrize(
    ("arguments", "request_text", "cause"),
    [
        (("call", "crossing-timing", "warning-time"), "", 'did you mean "warning-times"'),
        ((*WARNING_TIMES, "-"), '{"line_speed_kmh": "fast"}', "/line_speed_kmh: must be a finite number"),
        ((*WARNING_TIMES, "-"), '{\n"a"', "line 2"),
        (("call", *WITH_NO_PICTURE, "--format", "svg"), "", "not svg"),
        ((*WARNING_TIMES, "--file", TIMETABLE), "", "takes no --file"),
        ((*WARNING_TIMES, "--example", "-o", "/no/such/folder/out.json"), "", "No such file"),
        (("call", "interlocking-rules", "route-tables", "--topology", TIMETABLE), "", TIMETABLE.name),
        (("call", "interlocking-rules", "route-tables", "-"), '{"topology_id": "a"}', "without a server"),
    ],
)
def test_bad_input_is_exit_code_2_with_its_place_and_cause(arguments, request_text, cause):
    result = zhlavi(*arguments, input=request_text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_examples_are_written_out_and_a_changed_one_is_kept(tmp_path):
    folder = tmp_path / "new" / "folder"
    assert zhlavi("examples", folder).exit_code == zhlavi("examples", folder).exit_code == 0
    written = folder / TIMETABLE.name
    assert written.read_bytes() == TIMETABLE.read_bytes()
    written.write_text("my work")
    assert zhlavi("examples", folder).exit_code == 2
    assert written.read_text() == "my work"
    zhlavi("examples", folder, "--force")
    assert written.read_bytes() == TIMETABLE.read_bytes()
