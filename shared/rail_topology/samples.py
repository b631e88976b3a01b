"""Alfa, the worked station behind the API examples and the docs."""

import json
from importlib.resources import files
from typing import Any


def alfa_document() -> dict[str, Any]:
    """A fresh copy, which the caller may change."""
    return json.loads(files("rail_topology").joinpath("alfa.json").read_text("utf-8"))
