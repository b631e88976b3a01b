"""The two kinds of input that can be stored, and how a request's id finds the stored one."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from rail_topology.errors import InputError

PLURALS = {"topology": "topologies", "timetable": "timetables"}
KINDS = tuple(PLURALS)

#: Takes the kind (`topology` or `timetable`) and an id; returns the loaded input or raises `InputError`.
Opener = Callable[[str, str], Any]


def _nothing_stored(kind: str, input_id: str) -> Any:
    raise InputError.at(f"/{kind}_id", f"nothing is stored without a server; give `{kind}` itself")


OPENER: ContextVar[Opener] = ContextVar("opener", default=_nothing_stored)
