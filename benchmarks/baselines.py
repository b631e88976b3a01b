"""The least that any program must do with the same input. Each imports only what it needs."""

import sys
from typing import Any


def read_files(topology: str, timetable: str) -> None:
    import csv
    import json

    with open(topology, "rb") as file:
        document = json.load(file)
    with open(timetable, newline="") as text:
        rows = list(csv.reader(text))
    assert document and rows


def parse_archive(archive: str) -> None:
    import zipfile

    from lxml import etree

    with zipfile.ZipFile(archive) as files:
        for entry in files.infolist():
            if not entry.is_dir():
                etree.fromstring(files.read(entry))


def empty_app() -> Any:
    from flask import Flask

    app = Flask(__name__)
    app.add_url_rule("/", "empty", lambda: "", methods=["POST"])
    return app


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
