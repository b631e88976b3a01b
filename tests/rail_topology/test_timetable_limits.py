"""Hostile files are refused by a process that may take no more than 1 GB."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from rail_topology.errors import InputError, TooLargeError
from rail_topology.formats import archives
from rail_topology.formats.timetables import read_timetable
from tests.rail_topology.czptt_files import path, zipped

CAPPED_READER = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
from rail_topology.errors import InputError
from rail_topology.formats.timetables import read_timetable
try:
    read_timetable(sys.stdin.buffer.read())
except InputError as error:
    print(type(error).__name__, error)
"""
MEGABYTE = b" " * 10**6


def declaring(size, names):
    """A ZIP whose directory gives each entry this size; refusal must come before any unpacking."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, MEGABYTE)
            archive.getinfo(name).file_size = size
    return stream.getvalue()


def entity_bomb():
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return f'<!DOCTYPE CZPTTCISMessage [<!ENTITY e0 "x">{entities}]><CZPTTCISMessage>&e9;</CZPTTCISMessage>'


HOSTILE = {
    "gzip": (lambda: gzip.compress(MEGABYTE) * 1000, "TooLargeError"),
    "zip": (lambda: declaring(10**9, ["a.xml"]), "TooLargeError"),
    "zip of many": (lambda: declaring(10**8, "abcdefghij"), "TooLargeError"),
    "zip that lies": (lambda: declaring(10, ["a.xml"]), "damaged"),
    "xlsx": (lambda: declaring(10**9, ["[Content_Types].xml", "xl/sheet1.xml"]), "TooLargeError"),
    "xlsx entities": (lambda: zipped(**{"[Content_Types].xml": entity_bomb(), "xl/a": ""}), "DOCTYPE"),
    "entities": (lambda: entity_bomb().encode("utf-16"), "DOCTYPE"),
    "xml tags": (lambda: b"<CZPTTCISMessage>" + b"<a/>" * 10**7, "TooLargeError"),
    "deep json": (lambda: b'{"calls":' + b"[" * 100_000 + b"]" * 100_000 + b"}", "nested more than 64"),
    "wide json": (lambda: b'{"calls":[' + b"{}," * 2 * 10**7 + b"{}]}", "TooLargeError"),
    "lines": (lambda: b"train,location\n" + b"\n" * 10**7, "TooLargeError"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap works on Linux")
@pytest.mark.parametrize("kind", HOSTILE)
def test_a_hostile_file_is_refused_within_a_gigabyte(kind):
    make, cause = HOSTILE[kind]
    run = subprocess.run([sys.executable, "-c", CAPPED_READER], input=make(), capture_output=True)
    assert cause in run.stdout.decode(), run.stderr.decode()


def test_archives_inside_an_archive_share_its_limit(monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 2_500_000)
    inner = zipped(path("A") + MEGABYTE)
    assert read_timetable(zipped(inner, inner)).train_count == 1
    with pytest.raises(TooLargeError):
        read_timetable(zipped(inner, inner, inner))


def test_archives_nest_four_deep():
    data = zipped(zipped(zipped(zipped(path("A")))))
    assert read_timetable(data).train_count == 1
    with pytest.raises(TooLargeError, match="nested"):
        read_timetable(zipped(data))


def test_a_method_that_unpacks_without_bound_is_refused():
    with pytest.raises(InputError, match="Deflate"):
        read_timetable(zipped(path("A"), method=zipfile.ZIP_BZIP2))
