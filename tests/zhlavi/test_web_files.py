"""How the web page's files are served."""

import re
from pathlib import Path

import pytest

from tests.support import EXAMPLES
from zhlavi import web

STATIC = Path(web.__file__).parent / "static"


@pytest.fixture
def client():
    return web.create_app().test_client()


def test_the_page_alone_needs_no_key_and_allows_nothing_from_outside(client):
    answer = client.get("/", headers={"Host": "zhlavi.example"})
    policy = dict(rule.split(" ", 1) for rule in answer.headers["Content-Security-Policy"].split("; "))
    assert (answer.status_code, answer.mimetype) == (200, "text/html")
    assert policy["default-src"] == "'none'"
    assert {value for name, value in policy.items() if name.endswith("-src")} == {"'none'", "'self'"}
    assert client.get("/web/healthz").json == {"status": "ok"}


def test_every_file_is_served_and_revalidated(client):
    for path in filter(Path.is_file, STATIC.rglob("*")):
        address = f"/web/{path.relative_to(STATIC).as_posix()}"
        answer = client.get(address)
        assert answer.data == path.read_bytes()
        assert answer.cache_control.no_cache
        assert client.get(address, headers={"If-None-Match": answer.headers["ETag"]}).status_code == 304


def test_the_page_offers_exactly_the_shipped_examples(client):
    offered = set(
        re.findall(r'(?:topology|timetable): "([\w-]+\.\w+)"', client.get("/web/input_bar.js").text)
    )
    assert offered == {path.name for path in EXAMPLES.iterdir() if path.suffix in (".yaml", ".csv")}
    for name in offered:
        assert client.get(f"/web/examples/{name}").data == (EXAMPLES / name).read_bytes()


@pytest.mark.parametrize(
    "path",
    [
        "missing.js",
        "check",
        "../__init__.py",
        "../../examples/rakovnik-louny.yaml",
        "a%00.js",
        "x" * 300 + ".js",
    ],
)
def test_nothing_else_is_served(client, path):
    assert client.get(f"/web/{path}").status_code == 404
