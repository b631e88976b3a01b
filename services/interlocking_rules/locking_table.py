"""The locking table as a designer prints it: a CSV, or a workbook with one sheet for each station."""

import io
import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from rail_topology.layout import Layout
from service_kit.sheets import Sheet, to_csv, to_xlsx

Document = dict[str, Any]

_MARKS = {
    "opposing": "P",
    "overlap": "X",
    "short_gap": "G",
    "uncovered_continuation": "U",
    "group_signal": "K",
    "switch_position": "V",
    "protective_distance": "OV",
}
_LEGEND = {
    "+": "The switch lies normal (plus).",
    "−": "The switch lies reversed (minus).",
    "(+) (−)": "It is locked but not run over: for flank protection, by coupling, or on the departure track.",
    "/O": "The VCO twin of a fast route; it is free of protective distances.",
    "~2": "A second path between the same two signals.",
    "P": "opposing: both lead onto one track from opposite sides.",
    "X": "overlap: they share a zone.",
    "G": "short_gap: they oppose, with end signals under 20 m apart.",
    "U": "uncovered_continuation: no signal on the regular side covers where one would meet the other.",
    "K": "group_signal: both follow one group signal.",
    "V": "switch_position: they need a switch or derailer in different positions.",
    "OV": "protective_distance (ochranná vzdálenost): one would overrun into the other where it is fast.",
}
#: More than these do not fit across a page, so switches share one column and the matrix is left out.
_MOST_SWITCH_COLUMNS = 40
_MOST_MATRIX_ROUTES = 120
#: A network with more stations gets one sheet for them all.
_MOST_STATION_SHEETS = 40
_FILLS = {"OV": "FFE699", "■": "808080"}

_CSV_COLUMNS = (
    *("id", "station", "kind", "start", "end", "length_m", "speed_kmh", "fast", "switches", "other_switches"),
    *("derailers", "flank_direct", "flank_indirect", "zones", "level_crossings", "time_to_stop_s"),
    *_MARKS,
    *("waived", "shunting_areas", "notes"),
)


def locking_csv(request: Document, result: Document) -> bytes:
    """One row for each route, with the routes that it excludes under each rule."""
    excluded, waived = _partners(result["exclusions"]), _partners(result["waived"])
    areas = _areas(result)
    rows = [
        route
        | {"flank_direct": _flank(route, "direct"), "flank_indirect": _flank(route, "indirect")}
        | {rule: [name for name, rules in excluded[route["id"]].items() if rule in rules] for rule in _MARKS}
        | {"waived": list(waived[route["id"]]), "shunting_areas": areas[route["id"]]}
        for route in result["routes"]
    ]
    notes = [{"notes": text} for text in (*result["warnings"], *result["assumptions"])]
    for row, note in zip(rows, notes, strict=False):
        row |= note
    return to_csv(Sheet("Routes", _CSV_COLUMNS, [*rows, *notes[len(rows) :]]))


def locking_xlsx(request: Document, result: Document) -> bytes:
    layout = Layout.of(request["topology"])
    excluded, areas = _partners(result["exclusions"]), _areas(result)
    groups: dict[str | None, list[Document]] = defaultdict(list)
    for route in result["routes"]:
        groups[route["station"]].append(route)
    titled = [
        (layout.stations[station].name if station else "Open line" if len(groups) > 1 else "Routes", routes)
        for station, routes in sorted(groups.items(), key=lambda group: group[0] is None)
    ]
    if len(titled) > _MOST_STATION_SHEETS:
        titled = [("Routes", result["routes"])]
    sheets = []
    for title, routes in titled:
        sheets.append(_routes_sheet(layout, title, routes, excluded, areas))
        if len(routes) <= _MOST_MATRIX_ROUTES and (routes[0]["station"] or len(titled) == 1):
            sheets.append(_matrix_sheet(title, routes, excluded))
    sheets += [_special_sheet(result), _notes_sheet(result)]
    return _for_print(to_xlsx(*sheets), result["name"])


def _partners(exclusions: list[Document]) -> dict[str, dict[str, list[str]]]:
    """For each route, the rules by each route that it excludes."""
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for exclusion in exclusions:
        for one, other in (exclusion["routes"], exclusion["routes"][::-1]):
            found[one][other].append(exclusion["rule"])
    return found


def _areas(result: Document) -> dict[str, list[str]]:
    found = defaultdict(list)
    for exclusion in result["area_exclusions"]:
        found[exclusion["route"]].append(exclusion["area"])
    return found


def _flank(route: Document, protection: str) -> list[str]:
    return list(dict.fromkeys(one["element"] for one in route["flank"] if one["protection"] == protection))


def _routes_sheet(
    layout: Layout,
    title: str,
    routes: list[Document],
    excluded: dict[str, dict[str, list[str]]],
    areas: dict[str, list[str]],
) -> Sheet:
    signs = [_signs(layout, route) for route in routes]
    switches = sorted({name for one in signs for name in one}, key=lambda name: (len(name), name))
    apart = len(switches) <= _MOST_SWITCH_COLUMNS
    columns: list[tuple[str, Sequence[Any]]] = [
        ("Route", [route["id"] for route in routes]),
        ("Kind", [route["kind"] for route in routes]),
        ("Length, m", [round(route["length_m"]) for route in routes]),
        ("Speed, km/h", [route["speed_kmh"] or "line" for route in routes]),
        *((name, [one.get(name) for one in signs]) for name in switches if apart),
        ("Switches", [[] if apart else [f"{name} {sign}" for name, sign in one.items()] for one in signs]),
        ("Derailers off", [route["derailers"] for route in routes]),
        ("Direct flank protection", [_flank(route, "direct") for route in routes]),
        ("Signals at Stop", [_flank(route, "indirect") for route in routes]),
        ("Zones clear", [route["zones"] for route in routes]),
        ("Flank area clear (ONBO)", [_area_tracks(route) for route in routes]),
        ("Level crossings", [route["level_crossings"] for route in routes]),
        ("Consents, confirmations", [route["consents"] + route["confirmations"] for route in routes]),
        (
            "Time to stop, s",
            [_timer_s(layout, route) for route in routes],
        ),
        ("Excluded routes", [_excluded(excluded[route["id"]], False) for route in routes]),
        ("Excluded by protective distance", [_excluded(excluded[route["id"]], True) for route in routes]),
        ("Excluded shunting areas", [areas[route["id"]] for route in routes]),
    ]
    used = [(heading, cells) for heading, cells in columns if any(cells)]
    return Sheet(
        title, [heading for heading, _ in used], list(zip(*(cells for _, cells in used), strict=True))
    )


def _signs(layout: Layout, route: Document) -> dict[str, str]:
    def sign(name: str, leg: str) -> str:
        return (
            "+" if leg == (layout.switches[name].normal if name in layout.switches else "straight") else "−"
        )

    others = {name: f"({sign(name, leg)})" for name, leg in route["other_switches"].items()}
    return {name: sign(name, leg) for name, leg in route["switches"].items()} | others


def _timer_s(layout: Layout, route: Document) -> int | None:
    """Rounded up; a departure onto the line has none to print."""
    arrives = layout.tracks[route["path"][-1]["track"]].kind != "line"
    return math.ceil(route["time_to_stop_s"]) if arrives and route["time_to_stop_s"] else None


def _area_tracks(route: Document) -> list[str]:
    pieces = (piece for area in route["flank_area"] for piece in area["path"])
    return list(dict.fromkeys(f"{one['track']} {one['from_m']:.0f}–{one['to_m']:.0f} m" for one in pieces))


def _excluded(partners: dict[str, list[str]], protective: bool) -> list[str]:
    """Those that only a protective distance keeps apart, or the others."""
    return [name for name, rules in partners.items() if (set(rules) == {"protective_distance"}) == protective]


def _matrix_sheet(title: str, routes: list[Document], excluded: dict[str, dict[str, list[str]]]) -> Sheet:
    names = [route["id"] for route in routes]

    def mark(one: str, other: str) -> str | None:
        rules = excluded[one].get(other, ())
        return "■" if one == other else next((_MARKS[rule] for rule in _MARKS if rule in rules), None)

    rows = [[one, *(mark(one, other) for other in names)] for one in names]
    return Sheet(f"{title[:17]} exclusions", ["Route", *names], rows)


def _special_sheet(result: Document) -> Sheet:
    """The exclusions that the track plan does not show at a glance."""
    rows = [
        [*one["routes"], one["rule"], one.get("time_to_stop_s"), state, one["detail"]]
        for state, ones in (("in force", result["exclusions"]), ("waived", result["waived"]))
        for one in ones
        if one["rule"] in ("protective_distance", "uncovered_continuation", "group_signal")
    ]
    for row, waived in zip(reversed(rows), reversed(result["waived"]), strict=False):
        row[-1] += f" Waiver: {waived['reason']}" if waived["reason"] else ""
    rows += [
        [one["area"], one["route"], one["rule"], None, "in force", one["detail"]]
        for one in result["area_exclusions"]
    ]
    return Sheet(
        "Special exclusions", ["Route or area", "Route", "Rule", "Ends after, s", "State", "Why"], rows
    )


def _notes_sheet(result: Document) -> Sheet:
    rows = [("Warning", text) for text in result["warnings"]]
    rows += [("Assumption", text) for text in result["assumptions"]]
    return Sheet("Notes and legend", ["Mark", "Meaning"], [*rows, *_LEGEND.items()])


def _for_print(data: bytes, name: str | None) -> bytes:
    """Ruled, wrapped and one page wide, with the headings on every page."""
    from openpyxl import load_workbook

    book: Any = load_workbook(io.BytesIO(data))
    for page in book:
        _rule(page)
        page.auto_filter.ref = None
        page.freeze_panes = "B2"
        page.print_title_rows = "1:1"
        page.page_setup.orientation = "landscape"
        wide = sum(column.width for column in page.column_dimensions.values()) > 200
        page.page_setup.paperSize = page.PAPERSIZE_A3 if wide else page.PAPERSIZE_A4
        page.page_setup.fitToHeight = 0
        page.sheet_properties.pageSetUpPr.fitToPage = True
        page.page_margins.left = page.page_margins.right = 0.4
        title = "".join(char for char in (name or "")[:80] if char.isprintable()).replace("&", "&&")
        page.oddHeader.left.text = f"Locking table (závěrová tabulka) {title}".strip()
        page.oddHeader.right.text = "&A"
        page.oddFooter.right.text = "&P / &N"
    printed = io.BytesIO()
    book.save(printed)
    return printed.getvalue()


def _rule(page: Any) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    thin = Side("thin", color="808080")
    border = Border(thin, thin, thin, thin)
    fills = {mark: PatternFill("solid", fgColor=colour) for mark, colour in _FILLS.items()}
    grey = PatternFill("solid", fgColor="E7E6E6")
    lines: dict[int, int] = defaultdict(lambda: 1)
    heading_pt = 18.0
    for heading, *cells in page.iter_cols():
        texts = ["" if cell.value is None else str(cell.value) for cell in cells]
        longest, title = max(map(len, texts), default=0), str(heading.value)
        narrow = longest <= 3 and heading.column > 1 and " " not in title
        upright = narrow and len(title) > 2
        widest = 90 if page.max_column <= 6 else 60 if title == "Excluded routes" else 26
        width = 4 if narrow else max(min(longest, widest), *map(len, title.split() or [""])) + 2
        page.column_dimensions[heading.column_letter].width = min(width, 250)
        heading.border, heading.fill, heading.font = border, grey, Font("Calibri", 11, bold=True)
        heading.alignment = Alignment("center", "bottom", textRotation=90 * upright, wrap_text=not upright)
        title_pt = 8.0 * len(title) + 8 if upright else 15.0 * _lines(title, width)
        heading_pt = max(heading_pt, title_pt)
        centred = longest <= 8 and heading.column > 1
        alignment = Alignment("center" if centred else "left", "top", wrap_text=True)
        for cell, text in zip(cells, texts, strict=True):
            cell.border, cell.alignment = border, alignment
            if text in fills:
                cell.fill = fills[text]
            lines[cell.row] = max(lines[cell.row], _lines(text, width))
    for row, points in ({1: heading_pt} | {row: 15.0 * count for row, count in lines.items()}).items():
        page.row_dimensions[row].height = min(points, 409)


def _lines(text: str, width: int) -> int:
    return 1 if len(text) < width else len(textwrap.wrap(text, width - 1, break_on_hyphens=False))
