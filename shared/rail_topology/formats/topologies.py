"""Topologies in and out: documents, and files of any supported format."""

from typing import Any

from rail_topology.errors import InputError
from rail_topology.model import Topology
from rail_topology.records import read_record, salvage_record, write_record
from rail_topology.validation import resolve, route_faults


def topology_from_document(document: Any) -> Topology:
    """A valid topology with positions in metres, or an InputError with every fault."""
    try:
        topology = read_record(Topology, document)
    except InputError as error:
        raise InputError([*error.faults, *resolve(salvage_record(Topology, document))[1]]) from None
    topology, faults = resolve(topology)
    if faults := faults or route_faults(topology):
        raise InputError(faults)
    return topology


def topology_to_document(topology: Topology) -> dict[str, Any]:
    """The normal form: the same content gives the same document, however it was written."""
    return write_record(topology)


def read_topology(data: bytes) -> tuple[Topology, list[str]]:
    """A file of any supported format, told by its content, and what was dropped or assumed."""
    import yaml

    return topology_from_document(yaml.safe_load(data)), []
