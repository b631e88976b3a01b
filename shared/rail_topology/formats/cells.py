"""Numbers, times and dates as people type them. Each parser raises `ValueError` with the cause."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from typing import Literal

Dots = Literal["clock", "fraction", None]

_DAY_S = 86400
_MONTHS = (
    "jan leden ledna|feb unor unora|mar brezen brezna|apr duben dubna|may kveten kvetna|jun cerven cervna|"
    "jul cervenec cervence|aug srpen srpna|"
    "sep zari|oct rijen rijna|nov listopad listopadu|dec prosinec prosince"
)
_MONTH = {name: number for number, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_YES = {"1", "true", "yes", "y", "ano", "a", "pravda", "x"}
_NO = {"0", "false", "no", "n", "ne", "nepravda"}

#: The shapes of a date in folded text, for finding one inside a longer cell.
DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?\. ?\d\d?\. ?\d{4}|\d\d?[-/]\d\d?[-/]\d{4}|\d\d?\.\d\d?\.\d\d(?!\d)|"
    r"\d\d?\.?[ -]?[a-z]{3,9}[ -]\d{4}|"
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \d\d?,? \d{4}|"
    r"(?:19|20)\d\d[01]\d[0-3]\d"
)
_MOMENT = re.compile(rf"({DATE})(?:[ t,]+(.+?) ?(?:z|utc|[+-]\d\d:?\d\d)?)?")
_CLOCK = re.compile(
    r"(-)?(\d{1,3}) ?[:.h] ?([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?|h|hod\.?)?", re.ASCII
)
_TWO_DECIMALS = re.compile(r"\d\d?\.[0-5]\d")
_FRACTION = re.compile(r"[01]?[.,]\d+(?:e-\d+)?|0", re.ASCII)
_SPREADSHEET_DAY_ONE = re.compile(r"(?:0?1\. ?0?1\. ?1900|1900-01-01|0?1/0?1/1900) (.+)")


def fold(text: str) -> str:
    """Lower case, without accents or doubled spaces: the form in which words are compared."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def tidy(text: str) -> str:
    """A cell without the spaces, invisible marks and `="..."` that spreadsheets put around it."""
    text = " ".join(text.split())
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\ufeff]", "", text).strip()
        text = unicodedata.normalize("NFC", text)
    if text.startswith(("'=", "'+", "'-", "'@")):  # guarded so that no spreadsheet takes it for a formula
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def parse_number(text: str) -> float:
    """With a decimal point or comma, and spaces between thousands."""
    plain = "".join(text.split()).replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", plain) or not math.isfinite(float(plain)):
        raise ValueError(f'"{text[:60]}" is not a number')
    return float(plain)


def parse_flag(text: str) -> bool:
    word = fold(text)
    if word not in _YES and word not in _NO:
        raise ValueError(f'"{text[:60]}" is neither yes nor no (ano, ne, true, false, 1, 0)')
    return word in _YES


def meaning_of_dots(texts: Iterable[str]) -> Dots:
    """Whether `0.25` is 0:25 or a quarter of a day, going by the cells of its column that can be only one."""
    dotted = [text for text in texts if ":" not in text and text]
    clock = any(_TWO_DECIMALS.fullmatch(text) and not _FRACTION.fullmatch(text) for text in dotted)
    fraction = any(_FRACTION.fullmatch(text) and len(text) > 4 for text in dotted)
    return None if clock == fraction else "clock" if clock else "fraction"


def parse_clock(text: str, dots: Dots = None) -> float:
    """Seconds from midnight. Hours may pass 24, and `-0:10` is ten minutes before midnight."""
    word = fold(text)
    if _FRACTION.fullmatch(word):
        if dots is None and re.fullmatch(r"\d[.,]\d\d?", word):
            raise ValueError(f'"{text}" could be a clock time or a fraction of a day; write H:MM')
        if dots != "clock":
            return float(round(float(word.replace(",", ".")) * _DAY_S))
    if next_day := _SPREADSHEET_DAY_ONE.fullmatch(word):
        return _DAY_S + parse_clock(next_day[1][:20])
    found = _CLOCK.fullmatch(word)
    if not found or (found[5] and int(found[2]) > 12):
        raise ValueError(f'"{text[:60]}" is not a time of day; write H:MM or H:MM:SS')
    sign, hours, minutes, seconds, half = found.groups()
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    total = hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", "."))
    return 0.0 - total if sign else total


def clock_text(seconds: float) -> str:
    """What `parse_clock` reads back, to the millisecond."""
    whole, thousandths = divmod(round(abs(seconds) * 1000), 1000)
    text = f"{'-' if seconds < 0 else ''}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{thousandths:03}" if thousandths else text


def parse_date(text: str) -> date:
    """ISO, Czech (day first) or with the month's name. `03/04/2026` is refused, as it reads two ways."""
    word = fold(text)
    wrong = ValueError(f'"{text[:60]}" is not a date; write YYYY-MM-DD or D.M.YYYY')
    if not re.fullmatch(DATE, word):
        raise wrong
    parts = [word[:4], word[4:6], word[6:]] if word.isdigit() else re.findall(r"\d+|[a-z]+", word)
    day, month, year = parts[::-1] if len(parts[0]) == 4 and parts[0].isdigit() else parts
    if day.isalpha():
        day, month = month, day
    elif "/" in word and year == parts[2] and int(day) != int(month):
        if max(int(day), int(month)) <= 12:
            raise ValueError(f'"{text}" could have the day or the month first; write YYYY-MM-DD')
        day, month = sorted((day, month), key=int, reverse=True)
    try:
        number = int(month) if month.isdigit() else _MONTH.get(month) or _MONTH[month[:3]]
        return date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except (KeyError, ValueError):
        raise wrong from None


def slashes_settled(texts: Iterable[str]) -> Callable[[str], str]:
    """Rewrites `11/03/2026` with dots where a date such as `24/03/2026` shows its column's order."""
    slashed = re.compile(r"(?<![\d/-])(\d\d?)/(\d\d?)/(\d{4})")
    dates = slashed.findall(" ".join(texts))
    day_first, month_first = (any(int(parts[at]) > 12 for parts in dates) for at in (0, 1))
    if day_first == month_first:
        return str
    return lambda text: slashed.sub(r"\1.\2.\3" if day_first else r"\2.\1.\3", text)


def parse_moment(text: str) -> datetime:
    """A date with a time, or a spreadsheet's serial number, as local clock time: a zone is ignored."""
    word = fold(text)
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", word):
        return datetime(1899, 12, 30) + timedelta(milliseconds=round(parse_number(word) * _DAY_S * 1000))
    found = _MOMENT.fullmatch(word[:100])
    if not found:
        raise ValueError(f'"{text[:60]}" is not a date and time; write YYYY-MM-DD H:MM:SS')
    day = parse_date(found[1])
    seconds = parse_clock(found[2], "clock") if found[2] else 0
    try:
        return datetime(day.year, day.month, day.day) + timedelta(seconds=seconds)
    except OverflowError:
        raise ValueError(f'"{text[:60]}" is out of range') from None
