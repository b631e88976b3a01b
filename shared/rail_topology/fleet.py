"""Which train type a timetable's train is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rail_topology.trains import PUBLISHED_TYPES, TRAIN_TYPES, Train, describe

CZPTT = "czptt:"
#: A stopping train whose whole path is this slow is taken to be a railcar.
REGIONAL_KMH = 100.0
FALLBACK = "Os"

_CATEGORIES = {
    **dict.fromkeys(("os", "sp", "sv"), "unit"),
    **dict.fromkeys(("r", "rx", "ex", "ic", "ec", "en", "sc", "rj", "le", "nj"), "express"),
    **dict.fromkeys(("pn", "mn", "vleč", "služ", "pom"), "Pn"),
    "nex": "Nex",
    "lv": "locomotive",
}


class Typing(NamedTuple):
    name: str
    train: Train
    assumption: str | None = None
    unknown: bool = False


@dataclass(frozen=True)
class Fleet:
    """The types that a request defines, and the categories and train numbers that it maps to types."""

    types: Mapping[str, Train] = field(default_factory=dict)
    by_category: Mapping[str, str] = field(default_factory=dict)
    by_number: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return list(TRAIN_TYPES | dict(self.types))

    def get(self, name: str) -> Train | None:
        return self.types.get(name) or TRAIN_TYPES.get(name)

    def type_of(self, label: str, number: str = "", *, regional: bool = False) -> Typing:
        """A table's `Os` is the published type; CZPTT's is a category, run by today's trains."""
        category = label.removeprefix(CZPTT)
        stated = self.by_number.get(number) or self.by_category.get(category)
        if not stated and (category in self.types or (category == label and label in TRAIN_TYPES)):
            stated = category
        if stated and (train := self.get(stated)):
            return Typing(stated, train)
        published = {name.casefold(): name for name in PUBLISHED_TYPES}
        name = (category == label and published.get(label.casefold())) or _CATEGORIES.get(category.casefold())
        chosen = "railcar" if name == "unit" and regional else name or FALLBACK
        train = self.get(chosen) or TRAIN_TYPES[chosen]
        which = f"{category} trains" if category else "Trains with no type"
        where = " on a regional line" if chosen == "railcar" else ""
        said = f"{which}{where} are taken to be of type {chosen}: {describe(train)}."
        return Typing(chosen, train, said, unknown=bool(category) and not name)
