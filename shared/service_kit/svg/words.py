"""Labels in English or Czech, and how much room they take."""

import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Words:
    """`say("Time", "Čas")`: both languages stand side by side where they are used."""

    language: str = "en"

    def __call__(self, english: str, czech: str) -> str:
        return czech if self.language == "cs" else english

    def number(self, value: float, places: int = 1, *, fixed: bool = False) -> str:
        written = f"{round(value, places) + 0.0:.{places}f}"
        if places and not fixed:
            written = written.rstrip("0").rstrip(".")
        return written.replace("-", "\N{MINUS SIGN}").replace(".", self(".", ","))

    def seconds(self, value: float) -> str:
        return f"{self.number(value)} s"


def clock(time_s: float, *, seconds: bool = True) -> str:
    whole = round(time_s) % 86_400
    return f"{whole // 3600}:{whole // 60 % 60:02}" + (f":{whole % 60:02}" if seconds else "")


def czech_date(iso: str) -> str:
    return ". ".join(str(int(part)) for part in reversed(iso.split("-")))


def width_of(text: str, size: float = 12) -> float:
    """A generous guess, since the reader's own font sets the text."""
    return size * sum(map(_em, text))


def _em(char: str) -> float:
    if char in " .,:;'|!ijlítfr()[]/-":
        return 0.34
    if char in "mwMW@%½‰…\N{EM DASH}→" or unicodedata.east_asian_width(char) in "WF":
        return 1.0
    return 0.74 if char.isupper() else 0.59


def shortened(text: str, width: float, size: float = 12) -> str:
    used = 0.0
    for index, char in enumerate(text):
        used += size * _em(char)
        if used > width + 0.01:
            return text[: max(index - 2, 0)] + "…"
    return text


def wrapped(text: str, width: float, size: float = 12) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, width, size))
    return lines
