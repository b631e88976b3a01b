"""Ordinary lines and stations in a few lines of Python.

    line = Line(tracks=2, speed_kmh=160)
    line.section(5000).station("A", loops=2, traps="both").section(8000).halt("H", 4000)
    line.station("B", sidings=1).section(5000)
    topology = line.topology()

Everything is laid `forward` (west to east) with rising kilometres. docs/topology.md lists the ids.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal

from rail_topology.builder.laying import lay_line
from rail_topology.builder.plans import Block, Fields, LinePlan, SectionPlan, StationPlan
from rail_topology.formats.topologies import topology_from_document
from rail_topology.model import Topology

__all__ = ["Line", "network_document"]


class Line:
    """A single- or double-track line: sections and stations in the order in which they are added.

    A line that starts or ends with a station ends there at buffer stops. `west` and `east` are the
    locations beyond its ends. `id` prefixes the names of the ends, to keep several lines apart.
    """

    def __init__(
        self,
        id: str = "",
        *,
        tracks: Literal[1, 2] = 1,
        speed_kmh: float = 120,
        block: Block | None = "automatic",
        start_km: float = 0,
        west: Sequence[str] = (),
        east: Sequence[str] = (),
    ) -> None:
        self._speed_kmh, self._block = speed_kmh, block
        self._plan = LinePlan(
            prefix=f"{id}." if id else "",
            mains=tuple(range(1, tracks + 1)),
            start_km=start_km,
            towards={"west": list(west), "east": list(east)},
        )

    def section(
        self,
        length_m: float,
        *,
        id: str | None = None,
        speed_kmh: float | None = None,
        block: Block | None = None,
        block_m: float = 1200,
        forward_m: Sequence[float] | None = None,
        backward_m: Sequence[float] | None = None,
        distant: bool | None = None,
    ) -> "Line":
        """Open line, measured between the outermost switches of its stations.

        Automatic block gets sections of at least `block_m`, an automatic post one signal each way, and
        telephone block none; `forward_m` and `backward_m` place them instead, from the section's start.
        Main signals get distant signals unless the block is automatic, or as `distant` says.
        """
        block = block or self._block
        self._plan.parts.append(
            SectionPlan(
                id=id,
                length_m=length_m,
                speed_kmh=speed_kmh or self._speed_kmh,
                block=block,
                block_m=block_m,
                forward_m=forward_m,
                backward_m=backward_m,
                distant=block in ("automatic_post", "telephone") if distant is None else distant,
            )
        )
        return self

    def halt(self, id: str, at_m: float, *, platform_m: float = 200, **fields: Any) -> "Line":
        """A halt whose middle lies `at_m` into the section just added. `fields` go to the station."""
        section = self._plan.parts[-1] if self._plan.parts else None
        if not isinstance(section, SectionPlan):
            raise ValueError(f"halt {id} needs a section before it")
        section.halts.append((at_m, platform_m, {"id": id, "name": id, "kind": "halt"} | fields))
        return self

    def station(
        self,
        id: str,
        *,
        loops: int | Sequence[int] = 1,
        length_m: float = 900,
        speed_kmh: float | None = None,
        loop_speed_kmh: float = 50,
        entry_m: float = 400,
        traps: Literal["west", "east", "both"] | None = None,
        crossovers: bool = True,
        sidings: int = 0,
        platform_m: float = 300,
        platforms: bool = True,
        branch: "Line | None" = None,
        vco_speed_kmh: float | None = None,
        prefix: str | None = None,
        **fields: Any,
    ) -> "Line":
        """A station. `fields` go to its record: `name`, `code`, `regime="D3"` (boards, spring switches)...

        `loops` is a count or the track numbers; on double track odd ones lie beside 1, even ones beside 2.
        `length_m` lies between the innermost switches, and `entry_m` from an entry signal to the outermost.
        `traps` gives each loop a trap switch at that end. `branch` is a single-track line, starting with a
        section, that leaves the east throat. `prefix` replaces `ID.` in the ids of the station's elements.
        """
        if self._plan.parts and isinstance(self._plan.parts[-1], StationPlan):
            raise ValueError(f"station {id} needs a section between it and {self._plan.parts[-1].id}")
        if isinstance(loops, int):
            step = 2 // len(self._plan.mains)
            loops = range(3, 3 + loops * step, step)
        self._plan.parts.append(
            StationPlan(
                id=id,
                prefix=f"{id}." if prefix is None else prefix,
                loops=tuple(sorted(loops)),
                length_m=length_m,
                speed_kmh=speed_kmh or self._speed_kmh,
                loop_speed_kmh=loop_speed_kmh,
                entry_m=entry_m,
                traps=traps,
                crossovers=crossovers and len(self._plan.mains) == 2,
                sidings=sidings,
                platform_m=platform_m,
                platforms=platforms,
                branch=branch._plan if branch else None,
                signal_fields={"vco_speed_kmh": vco_speed_kmh} if vco_speed_kmh else {},
                fields={"id": id, "name": id} | fields,
            )
        )
        return self

    def document(self, name: str | None = None) -> Fields:
        """A fresh document, which the caller may change before loading it."""
        return network_document([self], name)

    def topology(self, name: str | None = None) -> Topology:
        return topology_from_document(self.document(name))


def network_document(lines: Sequence[Line], name: str | None = None) -> Fields:
    """Several lines, with their branches, in one document."""
    lists: dict[str, list[Fields]] = defaultdict(list)
    for line in lines:
        lay_line(line._plan, lists)
    return {"format": "zhlavi-topology/1", **({"name": name} if name else {}), **lists}
