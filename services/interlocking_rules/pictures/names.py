"""The labels of signals, switches and diamonds."""

from collections import Counter

from rail_topology.model import Diamond, Signal, Switch, Topology


def short_names(topology: Topology) -> dict[str, str]:
    """By id: the name, unless another in the same station has it too."""
    things: list[Signal | Switch | Diamond] = [*topology.signals, *topology.switches, *topology.diamonds]
    uses = Counter((one.station, one.name) for one in things)
    return {one.id: one.name if one.name and uses[one.station, one.name] == 1 else one.id for one in things}
