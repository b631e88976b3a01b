"""What railML 2 and 3 share: reading elements whatever their namespace, and some vocabulary."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from rail_topology.errors import Fault, InputError, unknown
from rail_topology.formats.imports.draft import Draft
from rail_topology.formats.xml import local_name
from rail_topology.records import MAX_TEXT, Unquoted, read_number

Element = Any  # of lxml, whose stubs do not cover searching by local name


tag = local_name


def children(element: Element, path: str = "*") -> list[Element]:
    """Those at a path of local names, such as `ocsElements/signals/signal`."""
    found = [element]
    for name in path.split("/"):
        found = [child for parent in found for child in parent.iterchildren(f"{{*}}{name}")]
    return found


def child(element: Element, path: str) -> Element | None:
    return next(iter(children(element, path)), None)


def descendants(element: Element, *names: str) -> Iterator[Element]:
    return element.iter(*(f"{{*}}{name}" for name in names))


def text(element: Element | None, *names: str) -> str | None:
    """The first of these attributes that is not empty."""
    values = (element.get(name, "").strip() for name in names if element is not None)
    return next((value[:MAX_TEXT] for value in values if value), None)


def word(element: Element | None, name: str) -> str | None:
    """One of a schema's single words, such as `up`, in whatever letter case it was typed."""
    value = text(element, name)
    return value and value.lower()


def flag(element: Element | None, name: str) -> bool | None:
    return {"true": True, "1": True, "false": False, "0": False}.get(word(element, name) or "")


def identity(element: Element) -> str:
    """Hand-written files leave ids out."""
    return text(element, "id", "code", "name") or f"{tag(element)}{element.getparent().index(element) + 1}"


def pointer(element: Element) -> str:
    """An XPath-like name for the element, beside the line."""
    return f"{tag(element)}[@id='{element.get('id')[:80]}']" if element.get("id") else tag(element)


def fault(draft: Draft, element: Element, detail: str) -> None:
    draft.faults.append(Fault(pointer(element), detail, element.sourceline))


def number(draft: Draft, element: Element | None, name: str) -> float | None:
    value = text(element, name)
    try:
        return None if value is None else read_number(Unquoted(value))
    except InputError as error:
        fault(draft, element, f"{name} {error.faults[0].detail}")
        return None


def refer(draft: Draft, element: Element, what: str, name: str | None, known: Collection[str]) -> bool:
    if name is not None and name in known:
        return True
    hints = known if len(draft.faults) < 5 else ()
    fault(draft, element, unknown(what, name, hints) if name else f"names no {what}")
    return False


def skip_unread(draft: Draft, containers: Iterable[Element], read: Collection[str]) -> None:
    """List the containers that the reader has not used, with the number of elements in them."""
    counts: Counter[str] = Counter()
    for container in containers:
        if tag(container) not in read:
            counts[tag(container)] += len(children(container))
    for name, count in counts.items():
        draft.skip(name, count)


def sr70_code(element: Element) -> str | None:
    """From a designator of the Czech register, with or without its check digit, or a Czech primary code."""
    for designator in children(element, "designator"):
        register, entry = (text(designator, "register") or "").upper(), text(designator, "entry") or ""
        pattern = "(?:CZ)?([0-9]{5})[0-9]?" if "SR70" in register.replace(" ", "") else "CZ([0-9]{5})"
        if found := re.fullmatch(pattern, entry):
            return found[1]
    return None


def title(root: Element) -> str | None:
    found = child(root, "metadata/title")
    return (found.text or "").strip()[:MAX_TEXT] or None if found is not None else None


#: Both versions use these words. A main track may be a line's or a station's, so the layout decides.
TRACK_KINDS = {
    "secondaryTrack": "running",
    "stationTrack": "running",
    "connectingTrack": "connecting",
    "sidingTrack": "handling",
}
PLACE_KINDS: dict[str | None, Any] = {
    None: None,
    "station": "station",
    "junction": "station",
    "crossover": "station",
    "depot": "station",
    "siding": "station",
    "stoppingPoint": "halt",
}


def tilts(profile: Element) -> bool:
    """Whether a speed profile is for tilting trains."""
    return any(
        text(tilting, "actuation") != "none" and text(tilting, "maxTiltingAngle") not in ("0", "0.0")
        for tilting in children(profile, "tilting")
    )
