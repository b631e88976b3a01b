"""What all elements of a topology share: remarks, positions and ranges."""

from dataclasses import dataclass
from typing import Any, Literal

from rail_topology.records import about

Direction = Literal["forward", "backward"]
Leg = Literal["straight", "diverging"]


def speed(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=1, maximum=500)


def length(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=0, maximum=1e7)


def duration(description: str, *default: float | None) -> Any:
    return about(description, *default, minimum=0, maximum=86400)


@dataclass(frozen=True, slots=True, kw_only=True)
class Element:
    note: str | None = about("A remark for readers.", None)
    inferred: tuple[str, ...] = about('Fields whose values are inferred, not published; or "all".', ())


@dataclass(frozen=True, slots=True, kw_only=True)
class Position(Element):
    """A point on a track. Once a topology is loaded, `at_m` is set and `km` is None."""

    track: str = about("The track's id.")
    km: float | None = about("Kilometre; give this or `at_m`.", None, minimum=-1e5, maximum=1e5)
    at_m: float = about("Metres from the track's `from` node.", -1.0, minimum=0, maximum=1e7)


@dataclass(frozen=True, slots=True, kw_only=True)
class Range(Element):
    """A stretch of one or more tracks; all of them where no range is given."""

    track: str | None = about("Short for `tracks` with one id.", None)
    tracks: tuple[str, ...] = about("The tracks' ids.", ())
    from_km: float | None = about("One end of the range.", None, minimum=-1e5, maximum=1e5)
    to_km: float | None = about("The other end.", None, minimum=-1e5, maximum=1e5)
    from_m: float | None = length("One end, in metres from each track's `from` node.", None)
    to_m: float | None = length("The other end, likewise.", None)
