"""The critical path through the activities of a station's staff."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from rail_topology.errors import Fault, InputError, unknown
from rail_topology.model.stations import Activity, Equipment


class Scheduled(NamedTuple):
    name: str
    duration_min: float
    start_min: float
    end_min: float
    critical: bool  # any delay to it delays the whole


def schedule(activities: Sequence[Activity]) -> list[Scheduled]:
    """Each as early as its predecessors allow. Faults point into the list."""
    before = _predecessors(activities)
    try:
        order = list(TopologicalSorter(before).static_order())
    except CycleError as error:
        circle = error.args[1]
        names = " → ".join(activities[index].name[:60] for index in circle[:10])
        raise InputError.at(f"/{min(circle)}/predecessors", f"these wait for each other: {names}") from None
    starts, ends = [0.0] * len(order), [0.0] * len(order)
    for index in order:
        starts[index] = max((ends[other] for other in before[index]), default=0.0)
        ends[index] = round(starts[index] + activities[index].duration_min, 9)
    last = max(ends, default=0.0)
    critical = {index for index in order if ends[index] == last}
    for index in reversed(order):
        if index in critical:
            critical.update(other for other in before[index] if ends[other] == starts[index])
    return [
        Scheduled(one.name, one.duration_min, starts[index], ends[index], index in critical)
        for index, one in enumerate(activities)
    ]


def faults_of(equipment: Equipment) -> tuple[Fault, ...]:
    if equipment.activities and equipment.static_min is not None:
        return (Fault("/static_min", "give `activities` or `static_min`, not both"),)
    try:
        schedule(equipment.activities)
    except InputError as error:
        return error.under("/activities").faults
    return ()


def _predecessors(activities: Sequence[Activity]) -> dict[int, list[int]]:
    named = defaultdict(list)
    for index, one in enumerate(activities):
        named[one.name].append(index)
    found = {}
    for index, one in enumerate(activities):
        found[index] = [index - 1] if index and one.predecessors is None else []
        for place, name in enumerate(one.predecessors or ()):
            pointer = f"/{index}/predecessors/{place}"
            if name not in named:
                raise InputError.at(pointer, unknown("activity", name, named))
            if len(named[name]) > 1:
                raise InputError.at(pointer, f'several activities are named "{name[:100]}"')
            found[index] += named[name]
    return found
