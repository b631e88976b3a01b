"""The one way in which bad input is reported, from a file reader to an HTTP answer."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with the input: a JSON pointer to it, the cause, and its place in a file."""

    pointer: str
    detail: str
    line: int | None = None
    file: str | None = None

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None, self.pointer]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.detail}" if where else self.detail


class InputError(ValueError):
    """Input that cannot be used. It becomes a 422, or exit code 2."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def at(cls, pointer: str, detail: str) -> "InputError":
        return cls([Fault(pointer, detail)])

    def under(self, prefix: str) -> "InputError":
        """The same faults, seen from the document that holds this one at `prefix`."""
        return type(self)(replace(fault, pointer=prefix + fault.pointer) for fault in self.faults)


class TooLargeError(InputError):
    """Input over a stated size limit. It becomes a 413."""


def pointer_to(parent: str, key: object) -> str:
    return f"{parent}/{str(key).replace('~', '~0').replace('/', '~1')}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """`; did you mean "x"?` where a known name is close to `name`, else nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name[:100].casefold(), by_folded, n=1, cutoff=0.5)
    return f'; did you mean "{by_folded[close[0]]}"?' if close else ""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    return f'unknown {what} "{name[:100]}"{suggestion(name, known)}'
