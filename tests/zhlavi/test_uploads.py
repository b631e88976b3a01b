"""Files over HTTP, on gunicorn under a 1 GB memory cap: bombs are refused, and untidy files are read."""

import csv
import io
import json
import struct
import sys
import zlib

import openpyxl
import pytest
import requests
import yaml

from rail_topology.samples import alfa_document
from tests.service_kit.processes import Process, RedisServer, environment, free_port, wait_for

CLEAN = """train,type,location,track,arrival,departure,days
=1+1,Os,99000,,,8:00:00,2026-03-11
=1+1,Os,99001,1,8:06:00,8:12:00,2026-03-11
=1+1,Os,99002,,8:18:00,,2026-03-11
Říp,Os,99000,,,8:02:00,2026-03-11
Říp,Os,99001,1,8:08:00,8:13:00,2026-03-11
Říp,Os,99002,,8:19:00,,2026-03-11
"""


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("uploads"), free_port()
    command = ["sh", "-c", 'ulimit -v 1048576 && exec "$@"', "sh", sys.executable, "-m", "gunicorn"]
    command += ["-c", "python:service_kit.gunicorn_config", "-b", f"127.0.0.1:{port}", "-w", 1]
    with RedisServer(folder) as redis:
        settings = environment(redis_url=redis.url) | {"PROMETHEUS_MULTIPROC_DIR": str(folder / "metrics")}
        # The cap counts address space, which these two otherwise reserve for each core and thread.
        settings |= {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}
        server = Process([*command, 'zhlavi.wsgi:create_app("interval-calc")'], folder / "log", env=settings)
        url = f"http://127.0.0.1:{port}/interval-calc"

        def is_ready():
            assert server.popen.poll() is None, server.log.read_text()
            try:
                return requests.get(f"{url}/readyz").ok
            except requests.ConnectionError:
                return False

        try:
            wait_for(is_ready)
            yield f"{url}/v1"
            assert [event for event in server.events() if event["level"] != "info"] == []
        finally:
            server.kill()


def gigabyte_deflated():
    """After a full flush a block stands alone, so one megabyte is packed and then repeated."""
    packer = zlib.compressobj(9, wbits=-15)
    return (packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)) * 1024 + packer.flush()


def zip_bomb(name, claimed_size=2**30):
    packed, name = gigabyte_deflated(), name.encode()
    shared = struct.pack("<5H3L2H", 20, 0, 8, 0, 33, 0, len(packed), claimed_size, len(name), 0)
    entry = b"PK\3\4" + shared + name + packed
    listing = b"PK\1\2\x14\0" + shared + bytes(14) + name
    return entry + listing + b"PK\5\6" + struct.pack("<4H2LH", 0, 0, 1, 1, len(listing), len(entry), 0)


def entity_bomb(root):
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
    return f'<?xml version="1.0"?><!DOCTYPE {root} [<!ENTITY e0 "ha">{entities}]><{root}>&e10;</{root}>'


def alias_bomb():
    levels = [f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 10)}]" for level in range(10)]
    return "\n".join(["format: zhlavi-topology/1", "a0: &a0 [x]", *levels, "tracks: *a10"])


DEEP = '{"a":' * 100_000 + "1" + "}" * 100_000
BOMBS = {
    "zip": ("timetables", lambda: zip_bomb("a.xml"), "unpack"),
    "zip that hides its size": ("timetables", lambda: zip_bomb("a.xml", 1000), "a.xml"),
    "gzip": ("timetables", lambda: b"\x1f\x8b\x08" + bytes(7) + gigabyte_deflated() + bytes(8), "unpack"),
    "workbook": ("timetables", lambda: zip_bomb("xl/workbook.xml"), "unpack"),
    "zip as a topology": ("topologies", lambda: zip_bomb("a.xml"), ""),
    "entities in CZPTT": ("timetables", lambda: entity_bomb("CZPTTCISMessage"), "DOCTYPE"),
    "entities in railML": ("topologies", lambda: entity_bomb("railml"), "DOCTYPE"),
    "aliases": ("topologies", alias_bomb, "alias"),
    "deep topology": ("topologies", lambda: DEEP, "deep"),
    "deep YAML": ("topologies", lambda: "tracks: " + "[" * 100_000, "nest"),
    "deep timetable": ("timetables", lambda: DEEP, "deep"),
    "deep request": ("timetable-checks", lambda: DEEP, "deep"),
    "deep job": ("jobs", lambda: DEEP, "deep"),
    "wide request": ("jobs", lambda: '{"items": [' + "{}," * 20_000_000 + "{}]}", "values"),
    "wide timetable": ("timetables", lambda: '{"calls": [' + "{}," * 20_000_000 + "{}]}", "values"),
    "wide topology": ("topologies", lambda: '{"tracks": [' + "{}," * 20_000_000 + "{}]}", "values"),
    "chunked body": ("timetables", lambda: iter([b" " * 2**20] * 129), "128 MB"),
}


@pytest.mark.parametrize("kind", BOMBS)
def test_a_bomb_is_refused_with_its_cause(url, kind):
    path, make, cause = BOMBS[kind]
    response = requests.post(f"{url}/{path}", data=make(), timeout=60)
    assert response.status_code in (413, 422), response.text
    assert cause in response.json()["detail"]


def test_an_external_entity_is_not_read(url, tmp_path):
    (tmp_path / "note").write_text("private words")
    for path, root in (("timetables", "CZPTTCISMessage"), ("topologies", "railml")):
        text = f'<!DOCTYPE {root} [<!ENTITY x SYSTEM "{(tmp_path / "note").as_uri()}">]><{root}>&x;</{root}>'
        response = requests.post(f"{url}/{path}", data=text)
        assert response.status_code == 422
        assert "private words" not in response.text


UNTIDY = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "cp1250 with semicolons": CLEAN.replace(",", ";").replace("\n", "\r\n").encode("cp1250"),
    "letter case": CLEAN.replace("train,type,location", "TRAIN,Type,Location").encode(),
    "dates and times": CLEAN.replace("2026-03-11", "11. 3. 2026")
    .replace(":00,", ",")
    .replace(",8:", ",08:")
    .encode(),
    "title and empty rows": ("Jízdní řád\n\n" + CLEAN.replace("\nŘíp", "\n,,,,,,\nŘíp", 1) + "\n\n").encode(),
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_a_timetable_as_people_save_it_is_the_clean_one(url, kind):
    untidy = requests.post(f"{url}/timetables", files={"file": ("jízdní řád.csv", UNTIDY[kind])}).json()
    assert untidy["id"] == requests.post(f"{url}/timetables", data=CLEAN.encode()).json()["id"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_topology_in_any_encoding_is_the_clean_one(url, encoding):
    document = alfa_document() | {"name": "Říčany", "note": "žádná"}
    clean = requests.post(f"{url}/topologies", json=document).json()["id"]
    for text in (json.dumps(document, ensure_ascii=False), yaml.safe_dump(document, allow_unicode=True)):
        assert requests.post(f"{url}/topologies", data=text.encode(encoding)).json()["id"] == clean


def test_a_train_named_as_a_formula_stays_text_in_the_checks_sheets(url):
    stored = requests.post(f"{url}/timetables", data=CLEAN.encode()).json()["id"]

    def check(format):
        request = {"topology": alfa_document(), "timetable_id": stored}
        return requests.post(f"{url}/timetable-checks", params={"format": format}, json=request).content

    texts = [text for row in csv.reader(io.StringIO(check("csv").decode("utf-8-sig"))) for text in row]
    assert "'=1+1" in texts
    assert not any(text.startswith("=") for text in texts)
    cells = [
        cell for page in openpyxl.load_workbook(io.BytesIO(check("xlsx"))) for row in page for cell in row
    ]
    assert "=1+1" in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}
