"""A country's lines, drawn at random: corridors, main lines and regional lines, with their branches."""

from dataclasses import dataclass, field
from itertools import count
from random import Random
from typing import Any, Literal

from rail_topology.builder import Line
from rail_topology.builder.plans import Block


@dataclass(frozen=True, kw_only=True)
class Grade:
    """A kind of line. A value that is listed twice is drawn twice as often."""

    tracks: Literal[1, 2]
    stations: tuple[int, int]
    speeds_kmh: tuple[int, ...]
    blocks: tuple[Block, ...]
    loops: tuple[int, ...]
    station_m: tuple[int, int]
    types: tuple[str, ...]
    traffic: float  # trains through a station, against other grades


CORRIDOR = Grade(
    tracks=2,
    stations=(25, 50),
    speeds_kmh=(100, 120, 140, 160, 160, 160),
    blocks=("automatic",),
    loops=(2, 2, 2, 3, 4, 6),
    station_m=(850, 1100),
    types=("unit", "unit", "unit", "Os", "express", "express", "R", "Nex", "Pn"),
    traffic=1.0,
)
MAIN = Grade(
    tracks=1,
    stations=(12, 30),
    speeds_kmh=(70, 80, 90, 100, 100, 120),
    blocks=("automatic", "automatic_post", "automatic_post"),
    loops=(1, 2, 2, 3),
    station_m=(800, 950),
    types=("unit", "unit", "Os", "R", "R", "Pn"),
    traffic=0.33,
)
REGIONAL = Grade(
    tracks=1,
    stations=(4, 12),
    speeds_kmh=(50, 60, 60, 70, 80),
    blocks=("automatic_post", "telephone"),
    loops=(1, 1, 2),
    station_m=(450, 700),
    types=("railcar",),
    traffic=0.22,
)


@dataclass(frozen=True)
class Section:
    length_m: int
    speed_kmh: int
    double: bool
    halts: tuple[tuple[int, str], ...]  # metres from its west end, and the id


@dataclass(frozen=True, eq=False, kw_only=True)
class Station:
    id: str
    grade: Grade
    tracks: tuple[int, ...]
    length_m: int
    speed_kmh: int
    loop_speed_kmh: int
    trapped: bool
    major: bool  # fast trains stop here, and services end
    junction: bool
    section: Section | None  # the one to its west
    on_branch: bool


@dataclass
class Region:
    """One line with its branches. `ways` are the chains of stations that a train can run, west to east."""

    line: Line
    ways: list[list[Station]] = field(default_factory=list)

    @property
    def stations(self) -> list[Station]:
        return list(dict.fromkeys(station for way in self.ways for station in way))


def regions(stations: int, random: Random) -> list[Region]:
    """With exactly so many stations; halts come on top."""
    surveyor, found = _Surveyor(random), list[Region]()
    while stations:
        grade = (CORRIDOR, MAIN, CORRIDOR, REGIONAL, MAIN)[len(found) % 5]
        size = random.randint(*grade.stations)
        size = stations if stations - size < 4 else size
        found.append(surveyor.region(grade, size, spare=stations - size - 4))
        stations -= len(found[-1].stations)
    return found


class _Surveyor:
    def __init__(self, random: Random) -> None:
        self.random, self.numbers = random, count(10001)

    def region(self, grade: Grade, size: int, spare: int) -> Region:
        region, trunk = Region(Line(f"L{next(self.numbers)}", tracks=grade.tracks)), list[Station]()
        region.ways.append(trunk)
        block = self.random.choice(grade.blocks)
        for index in range(size):
            section = self._section(region.line, grade, block) if index else None
            branch, beyond = None, list[Station]()
            if 0 < index < size - 1 and grade is not REGIONAL and spare >= 8 and self.random.random() < 0.06:
                branch, beyond = self._branch(self.random.randint(3, 8))
                spare -= len(beyond)
            trunk.append(self._station(region.line, grade, section, index in (0, size - 1), branch))
            if branch:
                region.ways.append(trunk + beyond)
        return region

    def _branch(self, size: int) -> tuple[Line, list[Station]]:
        line, block = Line(), self.random.choice(REGIONAL.blocks)
        return line, [
            self._station(line, REGIONAL, self._section(line, REGIONAL, block), n == size - 1, on_branch=True)
            for n in range(size)
        ]

    def _section(self, line: Line, grade: Grade, block: Block) -> Section:
        random = self.random
        length_m, speed_kmh = round(random.triangular(2500, 11000, 5000)), random.choice(grade.speeds_kmh)
        line.section(length_m, speed_kmh=speed_kmh, block=block, block_m=random.randint(1050, 1500))
        parts = 1 + min(random.choice((0, 1, 1, 2, 2, 3)), length_m // 2300)
        halts = tuple(
            (length_m * n // parts + random.randint(-250, 250), str(next(self.numbers)))
            for n in range(1, parts)
        )
        for at_m, halt in halts:
            line.halt(halt, at_m, name=f"Halt {halt}")
        return Section(length_m, speed_kmh, grade.tracks == 2, halts)

    def _station(
        self,
        line: Line,
        grade: Grade,
        section: Section | None,
        terminus: bool,
        branch: Line | None = None,
        *,
        on_branch: bool = False,
    ) -> Station:
        random, name = self.random, str(next(self.numbers))
        major = terminus or bool(branch) or random.random() < 0.2
        loops = max(random.choice(grade.loops) for _ in range(1 + 2 * major))
        numbers = range(3, 3 + loops) if grade.tracks == 2 else range(3, 3 + 2 * loops, 2)
        traps = random.choice([None, None, "both"]) if grade is CORRIDOR else None
        station = Station(
            id=name,
            grade=grade,
            tracks=(*range(1, grade.tracks + 1), *numbers),
            length_m=random.randint(*grade.station_m),
            speed_kmh=section.speed_kmh if section else min(grade.speeds_kmh),
            loop_speed_kmh=random.choice((50, 50, 60, 80) if grade is CORRIDOR else (40, 50)),
            trapped=bool(traps),
            major=major,
            junction=bool(branch),
            section=section,
            on_branch=on_branch,
        )
        equipment: dict[str, Any] = {"traps": traps, "sidings": random.choice((0, 0, 1, 2))}
        line.station(
            name,
            name=f"Station {name}",
            loops=numbers,
            length_m=station.length_m,
            speed_kmh=station.speed_kmh,
            loop_speed_kmh=station.loop_speed_kmh,
            entry_m=random.randint(250, 450),
            branch=branch,
            **equipment,
        )
        return station
