"""Laying a line: its ends, its sections with their signals and halts, and its stations in turn."""

from dataclasses import dataclass, replace

from rail_topology.builder.plans import Fields, LinePlan, SectionPlan, StationPlan
from rail_topology.builder.site import Node, Site
from rail_topology.builder.stations import STUB_M, lay_station


@dataclass(frozen=True, slots=True)
class _Junction:
    """Where a branch leaves another line's station."""

    switch: Fields
    station: StationPlan


def lay_line(plan: LinePlan, lists: dict[str, list[Fields]], junction: _Junction | None = None) -> None:
    if not plan.parts:
        raise ValueError("a line needs a section or a station")
    if junction and (len(plan.mains) > 1 or isinstance(plan.parts[0], StationPlan)):
        raise ValueError("a branch is single-track, and starts with a section")
    site = Site(plan, lists)
    parts = [junction.station if junction else None, *plan.parts, None]
    names = _section_names(plan, parts)
    at_m = _begin(site, names, junction)
    for index, part in enumerate(plan.parts):
        before, after = parts[index], parts[index + 2]
        if isinstance(part, SectionPlan):
            if isinstance(before, SectionPlan):
                for main in plan.mains:
                    node = f"{names[index]}.start{site.suffix(main)}"
                    site.nodes[main].append(Node(at_m, node, _line_track(site, part, names[index], main)))
            stations = [each if isinstance(each, StationPlan) else None for each in (before, after)]
            _lay_section(site, part, names[index], at_m, stations, junction if index == 0 else None)
            at_m += part.length_m
            continue
        laid = lay_station(
            site, part, at_m, {main: _track_into(site, names, index + 1, main) for main in plan.mains}
        )
        if part.branch and laid.junction:
            switch, switch_m = laid.junction
            prefix = part.branch.prefix or f"{part.id}.branch."
            branch = replace(part.branch, start_km=site.km(switch_m), prefix=prefix)
            lay_line(branch, lists, _Junction(switch, part))
        at_m = laid.east_m
    terminus = isinstance(plan.parts[-1], StationPlan)
    for main in plan.mains:
        site.nodes[main].append(Node(at_m + STUB_M * terminus, _end(site, "east", main, terminus), {}))
    site.finish()


def _section_names(plan: LinePlan, parts: list[StationPlan | SectionPlan | None]) -> dict[int, str]:
    """`A_B` between stations A and B, then `A_B_2` and so on where there are several."""
    names, waiting, west = {}, [], parts[0].id if parts[0] else f"{plan.prefix}west"
    for index, part in enumerate(parts[1:]):
        if isinstance(part, SectionPlan):
            waiting.append((index, part))
            continue
        east = part.id if part else f"{plan.prefix}east"
        for n, (place, section) in enumerate(waiting):
            names[place] = section.id or f"{west}_{east}" + (f"_{n + 1}" if n else "")
        west, waiting = east, []
    return names


def _begin(site: Site, names: dict[int, str], junction: _Junction | None) -> float:
    terminus = 0 not in names
    for main in site.plan.mains:
        track = _track_into(site, names, -1 if terminus else 0, main)
        if junction:
            junction.switch["diverging"] = track["id"]
        node = junction.switch["id"] if junction else _end(site, "west", main, terminus)
        site.nodes[main].append(Node(0, node, track))
    return STUB_M * terminus


def _end(site: Site, side: str, main: int, terminus: bool) -> str:
    node = f"{site.plan.prefix}{side}{site.suffix(main)}"
    towards = None if terminus else list(site.plan.towards[side]) or None
    site.add("ends", id=node, kind="buffer_stop" if terminus else "line", towards=towards)
    return node


def _track_into(site: Site, names: dict[int, str], index: int, main: int) -> Fields:
    """The track of the section at `index`; just off either end of the line, a terminus's stub."""
    part = site.plan.parts[min(max(index, 0), len(site.plan.parts) - 1)]
    if isinstance(part, SectionPlan):
        return _line_track(site, part, names[index], main)
    name = f"{part.prefix}K{main}{'w' if index < 0 else 'e'}"
    return {"id": name, "speed_kmh": 40, "kind": "connecting", "station": part.id}


def _line_track(site: Site, section: SectionPlan, name: str, main: int) -> Fields:
    track = {"id": name, "speed_kmh": section.speed_kmh, "kind": "line", "block": section.block}
    if site.suffix(main):
        direction = "forward" if main == 1 else "backward"
        track |= {"id": f"{name}.{main}", "number": str(main), "preferred_direction": direction}
    return track


def _lay_section(
    site: Site,
    section: SectionPlan,
    name: str,
    west_m: float,
    stations: list[StationPlan | None],
    junction: _Junction | None,
) -> None:
    ends_m = west_m, west_m + section.length_m
    for main in site.plan.mains:
        prefix = f"{name}.{site.suffix(main)}"
        _signal(site, section, main, f"{prefix}f", ends_m, stations[1], f"{site.suffix(main)}L")
        entry = "BS" if junction else f"{site.suffix(main)}S"
        _signal(site, section, main, f"{prefix}b", ends_m[::-1], stations[0], entry)
    for at_m, platform_m, fields in section.halts:
        halt = site.add("stations", **fields)["id"]
        span = west_m + at_m - platform_m / 2, west_m + at_m + platform_m / 2
        for main in site.plan.mains:
            site.stops(f"{halt}.{main}", halt, main, span)
            site.platform(f"{halt}.P{main}", halt, main, span)


def _signal(
    site: Site,
    section: SectionPlan,
    main: int,
    prefix: str,
    ends_m: tuple[float, ...],
    ahead: StationPlan | None,
    entry: str,
) -> None:
    """One direction of one track: its block signals, the entry signal ahead, and their distant signals."""
    sign, direction = (1, "forward") if ends_m[0] < ends_m[1] else (-1, "backward")
    open_m = section.length_m - (ahead.entry_m if ahead else 0)
    if open_m <= 0:
        raise ValueError(f"a section of {section.length_m:g} m leaves no room for an entry signal")
    signals: list[tuple[float, str, str | None, Fields]] = [
        (run_m, f"{prefix}{n}", f"{prefix}{n}.Pr", {"kind": "block"})
        for n, run_m in enumerate(_block_signals(section, sign, open_m), 1)
    ]
    if ahead:
        fields = {"kind": "board" if ahead.simplified else "entry", "station": ahead.id} | ahead.signal_fields
        distant = None if ahead.simplified else f"{ahead.prefix}Pr{entry}"
        signals.append((open_m, f"{ahead.prefix}{entry}", distant, fields))
    braking_m = 400 if section.speed_kmh <= 60 else 700 if section.speed_kmh <= 100 else 1000
    previous_m = 0.0
    for run_m, id, distant, fields in signals:
        at_m = ends_m[0] + sign * run_m
        if section.distant and distant and run_m - braking_m > previous_m:
            site.place("signals", distant, main, at_m - sign * braking_m, direction=direction, kind="distant")
        site.place("signals", id, main, at_m, direction=direction, **fields)
        previous_m = run_m


def _block_signals(section: SectionPlan, sign: int, open_m: float) -> list[float]:
    """Metres that a train runs in the section before it meets each."""
    given = section.forward_m if sign > 0 else section.backward_m
    if given is not None:
        return sorted(at_m if sign > 0 else section.length_m - at_m for at_m in given)
    blocks = {"automatic": int(open_m // section.block_m), "automatic_post": 2}.get(section.block or "", 1)
    return [round(open_m * n / blocks) for n in range(1, blocks)]
