"""Topologies in and out: documents, and files of any supported format."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rail_topology.collector import collector_paused
from rail_topology.errors import Fault, InputError, TooLargeError
from rail_topology.formats.lines import json_lines, with_lines
from rail_topology.formats.text import decode, parse_json
from rail_topology.formats.xml import local_name, looks_like_xml, parse_xml
from rail_topology.model import Topology
from rail_topology.records import MAX_FAULTS, Unquoted, read_record, salvage_record, write_record
from rail_topology.validation import overhangs, resolve, route_faults

if TYPE_CHECKING:
    from rail_topology.formats.imports.draft import Draft

#: In all lists together. A double-track station with its line takes about 100.
MAX_TOPOLOGY_ELEMENTS = 2_000_000

_EXPECTED = "expected zhlavi-topology/1 as JSON or YAML, RailJSON, or railML 2 or 3"
_STARTS_AS_JSON = re.compile(r'\s*(\[|\{\s*("|\}|$))')
_WRAPPED = re.compile(r"\s*+(?:\{\s*+)?(//|/\*|```)")
#: Numbers that would not come back as they were typed, such as 1.10 or 1e3.
_RESPELT_NUMBERS = (r"\.(?:[0-9]+0|0000[0-9]+)\s*[,\]}]", *(e + r"[-+]?[0-9]+\s*[,\]}]" for e in "eE"))


class NotATopologyError(InputError):
    """A well-formed file of some other kind."""


@collector_paused()
def topology_from_document(document: Any) -> Topology:
    """A valid topology with positions in metres, or an InputError with every fault."""
    _check_size(document)
    try:
        topology = read_record(Topology, document)
    except InputError as error:
        raise _refusal([*error.faults, *_further_faults(document, error.faults)]) from None
    if faults := resolve(topology) or route_faults(topology):
        raise _refusal(faults)
    return topology


def topology_to_document(topology: Topology) -> dict[str, Any]:
    """The normal form: the same content gives the same document, however it was written."""
    return {"format": topology.format} | write_record(topology)


@collector_paused()
def read_topology(data: bytes) -> tuple[Topology, list[str]]:
    """A file of any supported format, told by its content, and what was dropped or assumed."""
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise NotATopologyError.at("", f"this is an archive or a spreadsheet, not a topology; {_EXPECTED}")
    if looks_like_xml(data):
        return _from_xml(data)
    text = decode(data)
    document, lines = _parse(text)
    try:
        return _from_parsed(document)
    except InputError as error:
        if not any(fault.pointer for fault in error.faults):
            raise
        raise with_lines(error, lines(text)) from None


def _check_size(document: Any) -> None:
    lists = document.values() if isinstance(document, dict) else ()
    size = sum(len(value) for value in lists if isinstance(value, list | tuple))
    if size > MAX_TOPOLOGY_ELEMENTS:
        raise TooLargeError.at(
            "", f"the topology has {size:,} elements; the limit is {MAX_TOPOLOGY_ELEMENTS:,}"
        )


def _further_faults(document: Any, found: Sequence[Fault]) -> list[Fault]:
    """Faults between records, without those that only follow from a faulty field."""
    if len(found) > MAX_FAULTS or any(fault.pointer in ("", "/tracks") for fault in found):
        return []
    faulty = {fault.pointer for fault in found}
    records = {"/".join(pointer.split("/")[:3]) for pointer in faulty}

    def follows(fault: Fault) -> bool:
        record = "/".join(fault.pointer.split("/")[:3])
        incomplete = fault.pointer == record or fault.detail.startswith("give ")
        return fault.pointer in faulty or record in faulty or (incomplete and record in records)

    return [fault for fault in resolve(salvage_record(Topology, document)) if not follows(fault)]


def _refusal(faults: Sequence[Fault]) -> InputError:
    more = [Fault("", f"there are more faults than these {MAX_FAULTS:,}")] if len(faults) > MAX_FAULTS else []
    return InputError([*faults[:MAX_FAULTS], *more])


def _parse(text: str) -> tuple[Any, Callable[[str], Iterable[tuple[str, int]]]]:
    if wrapped := _WRAPPED.match(text):
        detail = f"neither JSON nor YAML allows {wrapped[1]}; remove comments of that kind and code fences"
        raise InputError([Fault("", detail, wrapped[0].count("\n") + 1)])
    if _STARTS_AS_JSON.match(text):
        document = parse_json(text)
        if any(re.search(pattern, text) for pattern in _RESPELT_NUMBERS):
            document = json.loads(text, parse_float=Unquoted)
        return document, json_lines
    from rail_topology.formats.yaml_text import parse_yaml, yaml_lines

    return parse_yaml(text), yaml_lines


def _from_parsed(document: Any) -> tuple[Topology, list[str]]:
    keys = document if isinstance(document, dict) else {}
    if "track_sections" in keys and "tracks" not in keys:
        from rail_topology.formats.imports.railjson import read_railjson

        _check_size(document)
        return _imported(read_railjson(document))
    stated = str(keys.get("format"))
    if not stated.startswith("zhlavi-topology") and not any(key.lower() == "tracks" for key in keys):
        what = "the file is empty" if document is None else "this is not a topology: it lists no tracks"
        raise NotATopologyError.at("", f"{what}; {_EXPECTED}")
    topology = topology_from_document(document)
    return topology, overhangs(topology)[:MAX_FAULTS]


def _from_xml(data: bytes) -> tuple[Topology, list[str]]:
    from rail_topology.formats.imports.railml2 import read_railml2
    from rail_topology.formats.imports.railml3 import read_railml3

    root = parse_xml(data)
    if local_name(root).lower() not in ("railml", "infrastructure"):
        raise NotATopologyError.at(
            "", f"XML with the root <{local_name(root)[:80]}> is not a topology; {_EXPECTED}"
        )
    third = root.find(".//{*}netElement") is not None or root.get("version", "").startswith("3")
    return _imported(read_railml3(root) if third else read_railml2(root))


def _imported(draft: "Draft") -> tuple[Topology, list[str]]:
    from rail_topology.formats.imports.assembly import assemble

    document = assemble(draft)
    try:
        return topology_from_document(document), draft.warnings()
    except InputError as error:
        raise type(error)(_in_source_terms(fault, document) for fault in error.faults) from None


def _in_source_terms(fault: Fault, document: dict[str, Any]) -> Fault:
    """A pointer into the document that we made means nothing to the file's author; the element's id does."""
    parts = fault.pointer.split("/")
    if len(parts) < 3:
        return Fault("", f"{parts[-1]} {fault.detail}".strip())
    record = document[parts[1]][int(parts[2])]
    subject = f'"{record["id"]}"' if record.get("id") else f'on "{record.get("track")}"'
    return Fault("", f"{parts[1].replace('_', ' ')}, {subject}: {' '.join([*parts[3:], fault.detail])}")
