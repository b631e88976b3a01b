"""The audit of a design: what breaks the rules, what restricts traffic, and what would mend it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from interlocking_rules.audits.findings import KINDS, Finding
from interlocking_rules.audits.protection import flank_findings, protective_distances
from interlocking_rules.audits.signals import signal_spacing, vco_speeds
from interlocking_rules.audits.traps import selective_traps, trap_findings
from rail_topology.exclusions import listed_routes, routes_ending, waiver_fault
from rail_topology.flank import SIDE_TRACKS
from rail_topology.layout import Layout
from rail_topology.route_finding import MAX_VARIANTS
from rail_topology.routes import Route


def audit(layout: Layout, station: str | None) -> dict[str, Any]:
    listed = listed_routes(layout, station)
    merged: dict[tuple[str, tuple[str, ...]], list[Finding]] = defaultdict(list)
    for finding in _findings(layout, listed):
        if station in (None, _station(finding)):
            merged[finding.kind, finding.elements].append(finding)
    order = list(KINDS)
    findings = sorted(map(_document, merged.values()), key=lambda one: order.index(one["kind"]))
    counts = Counter(one["severity"] for one in findings)
    return {
        "summary": {
            "violations": counts["violation"],
            "restrictions": counts["restriction"],
            "advice": counts["advice"],
            "routes_checked": sum(one.kind == "train" and station in (None, one.station) for one in listed),
        },
        "findings": findings,
        "assumptions": list(_assumptions(layout)),
    }


def _findings(layout: Layout, routes: list[Route]) -> Iterator[Finding]:
    ending = routes_ending(routes)
    for route in (route for route in routes if route.kind == "train"):
        if route.vco:
            yield from vco_speeds(route)
            continue
        # A run into a side track is shunting in all but name, and asks for no protection against its like.
        if layout.tracks[route.steps[-1].way.track].kind not in SIDE_TRACKS:
            yield from flank_findings(route)
        yield from protective_distances(route, ending)
        yield from selective_traps(route)
        yield from signal_spacing(route)
        if names := tuple(route.contradictions):
            detail = f"A route needs the coupled switches {', '.join(names)} as they never lie together."
            yield Finding("impossible_coupling", route, names, detail, "Correct `normal` or `coupled_with`.")
    yield from trap_findings(layout, routes)
    for stated in layout.topology.waivers:
        if fault := waiver_fault(layout, stated):
            detail = f"The waiver for {' with '.join(stated.routes)} is not applied: {fault}."
            first = layout.routes.get(stated.routes[0])
            yield Finding(
                "invalid_waiver", first, stated.routes, detail, "Meet its condition, or withdraw it."
            )


def _station(finding: Finding) -> str | None:
    return finding.station or (finding.route.station if finding.route else None)


def _document(alike: list[Finding]) -> dict[str, Any]:
    """The worst of them speaks for all: the one furthest from its figure, or with the most to say."""
    worst = max(
        alike, key=lambda one: (one.figures[1] - one.figures[0] if one.figures else 0, len(one.detail))
    )
    severity, basis, proposal = KINDS[worst.kind]
    document: dict[str, Any] = {
        "kind": worst.kind,
        "severity": severity,
        "station": _station(worst),
        "elements": worst.elements,
        "routes": list(dict.fromkeys(one.route.id for one in alike if one.route)),
        "detail": worst.detail,
        "remedy": worst.remedy,
        "remedy_is_proposal": proposal,
        "basis": basis,
    }
    if worst.figures:
        found, needed, unit = worst.figures
        document |= {f"found_{unit}": found, f"needed_{unit}": needed}
    if pairs := [(threat.id, one.route.id) for one in alike if one.route for threat in one.threats]:
        document["pairs"] = list(dict.fromkeys(pairs))
    return document


def _assumptions(layout: Layout) -> Iterator[str]:
    topology = layout.topology
    graded = {name for gradient in topology.gradients for name in gradient.tracks}
    handling = [track for track in topology.tracks if track.kind == "handling"]
    if names := [track.id for track in handling if not track.uses]:
        yield f"No `uses` are stated for {', '.join(names)}: taken not to be loaded, leased or left occupied."
    if names := [track.id for track in handling if track.id not in graded]:
        yield f"No gradient is stated for {', '.join(names)}: taken to be level."
    if layout.routes.bounded:
        yield f"Path variants are bounded at {MAX_VARIANTS} between two signals; the others are not audited."
