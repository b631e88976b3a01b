"""Numbers as a result shows them, and the defaults that went into it."""

from math import ceil
from typing import Annotated, TypeVar

T = TypeVar("T")

Assumptions = Annotated[list[str], "Each default or simplification that shaped the answer."]
Notes = Annotated[list[str], "What needs the reader's attention."]


def exact(value: float) -> float:
    """Without the noise of binary fractions."""
    return round(value, 9) + 0.0


def design(length_m: float) -> int:
    """The design value: whole metres, rounded up."""
    return ceil(length_m - 1e-6)


class Assumed(list[str]):
    def take(self, given: T | None, default: T, words: str) -> T:
        """The given value, or the default with `words` on record."""
        if given is None:
            self.append(words)
            return default
        return given
