"""Reading a diagnostic log: which relay is which, and which of its states means what."""

from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches

from crossing_timing.audit import Change, Relay, RelayLog
from crossing_timing.log_times import row_times
from rail_topology.errors import InputError, unknown
from rail_topology.formats.cells import fold, parse_flag, parse_number
from rail_topology.formats.tables import Faults, Table, read_table

_COLUMNS = {
    "time": ("čas", "datum a čas", "časová značka", "čas změny", "timestamp", "datetime", "date and time"),
    "date": ("datum", "den", "day"),
    "relay": ("relé", "název relé", "veličina", "signál", "signal"),
    "state": ("stav", "stav relé", "hodnota", "value"),
}
#: The starting relay and its repeater are fail-safe: they drop for a warning.
_DROP_FOR_WARNING = ("sr", "osr")
_NAMES: dict[Relay, tuple[str, ...]] = {
    "warning": ("warning", "lights", "vystraha", *_DROP_FOR_WARNING),
    "booms": ("booms", "boom", "barriers", "zavory", "zavora", "uz"),
}
_FIELDS: dict[Relay, str] = {"warning": "warning_relay", "booms": "boom_relay"}
_ENERGISED = {
    **dict.fromkeys(("on", "zap", "zapnuto", "sepnuto", "pritazeno", "buzeno"), True),
    **dict.fromkeys(("off", "vyp", "vypnuto", "rozepnuto", "odpadle", "nebuzeno"), False),
}
#: These say what the crossing does, whichever way its relay is wired.
_ACTIVE = {
    **dict.fromkeys(("down", "closed", "dole", "zavreno", "uzavreno", "vystraha"), True),
    **dict.fromkeys(("up", "open", "nahore", "otevreno", "pohotovost"), False),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Wiring:
    warning_relay: str | None = None
    boom_relay: str | None = None
    warning_when: str | None = None
    booms_down_when: str | None = None


def read_relay_log(data: bytes, wiring: Wiring) -> RelayLog:
    try:
        table = read_table(data, _COLUMNS, required=("time", "relay", "state"))
        if not len(table):
            raise InputError.at("", "the log has no rows under its header")
        faults = Faults(table)
        faults.add_where(table.columns["relay"].codes == 0, "relay", "is missing")
        times, first_day = row_times(table, faults)
    except InputError as error:
        raise error.under("/log") from None
    relays = _relays(table, wiring)
    assumptions: list[str] = []
    active_when = {name: _active_when(name, relay, wiring, assumptions) for name, relay in relays.items()}
    names = [fold(text) for text in table.columns["relay"].texts]
    changes, latest = [], dict.fromkeys(relays, float("-inf"))
    others: Counter[str] = Counter()
    doubtful = _misspelt(names[1:], relays, wiring)
    for row, at_s in times.items():
        name = names[table.columns["relay"].codes[row]]
        if name not in relays:
            others[table.columns["relay"][row]] += 1
            if name in doubtful:
                faults.add(row, "relay", doubtful.pop(name))
            continue
        if at_s < latest[name]:
            faults.add(
                row, "time", "is before this relay's last row; split the log if the clock was put back"
            )
        latest[name] = at_s
        try:
            active = _active(table.columns["state"][row], active_when[name])
            changes.append(Change(at_s, relays[name], active, int(table.lines[row])))
        except ValueError as error:
            faults.add(row, "state", str(error))
    try:
        faults.raise_any()
    except InputError as error:
        raise error.under("/log") from None
    notes = list(table.warnings)
    if others:
        listed = ", ".join(f"{name[:40]} ({count})" for name, count in others.most_common(20))
        notes.append(f"The rows of {len(others)} other relay(s) were not used: {listed}.")
    if all(change.at_s % 1 == 0 for change in changes):
        assumptions.append("the times are whole seconds, so a duration may be out by one")
    return RelayLog(sorted(changes, key=lambda change: change.at_s), first_day, assumptions, notes)


def _relays(table: Table, wiring: Wiring) -> dict[str, Relay]:
    """The log's own name, folded, of each of the two relays that it has."""
    written = {fold(text): text for text in table.columns["relay"].texts[1:]}
    stated = {relay: getattr(wiring, field) for relay, field in _FIELDS.items()}
    taken = [fold(name) for name in stated.values() if name]
    if len(set(taken)) < len(taken):
        raise InputError.at("/boom_relay", "must differ from warning_relay")
    found: dict[str, Relay] = {}
    for relay, field in _FIELDS.items():
        if (name := stated[relay]) and fold(name) not in written:
            raise InputError.at(f"/{field}", unknown("relay", name, list(written.values())[:1000]))
        names = (
            [fold(name)]
            if name
            else [each for each in _NAMES[relay] if each in written and each not in taken]
        )
        if len(names) > 1:
            both = " and ".join(f'"{written[each]}"' for each in names)
            raise InputError.at(f"/{field}", f"is required, since the log has {both}")
        found |= dict.fromkeys(names, relay)
    if not found:
        listed = ", ".join(text[:40] for text in list(written.values())[:20])
        raise InputError.at("/warning_relay", f"is required: none of the log's relays is known ({listed})")
    return found


def _misspelt(names: list[str], relays: dict[str, Relay], wiring: Wiring) -> dict[str, str]:
    """A row that was meant for one of the two relays must not pass as some other relay's."""
    return {
        name: f'"{name[:60]}" looks like "{known}"; correct it, or give {_FIELDS[relay]} to leave it out'
        for known, relay in relays.items()
        if not getattr(wiring, _FIELDS[relay])
        for name in names[:1000]
        if name not in relays
        and (
            name.strip(" .,;:") == known or (len(known) > 4 and get_close_matches(name[:60], [known], 1, 0.8))
        )
    }


def _active_when(name: str, relay: Relay, wiring: Wiring, assumptions: list[str]) -> bool:
    stated = wiring.warning_when if relay == "warning" else wiring.booms_down_when
    if stated:
        return stated == "on"
    energised = not (relay == "warning" and name in _DROP_FOR_WARNING)
    meaning = "a warning" if relay == "warning" else "booms down"
    assumptions.append(f"state {int(energised)} of the {relay} relay means {meaning}")
    return energised


def _active(text: str, active_when: bool) -> bool:
    word = fold(text)
    if word in _ACTIVE:
        return _ACTIVE[word]
    try:
        if word[:1].isdigit():
            return {0.0: False, 1.0: True}[parse_number(text)] == active_when
        return (_ENERGISED[word] if word in _ENERGISED else parse_flag(text)) == active_when
    except (KeyError, ValueError):
        raise ValueError(f'"{text[:60]}" is no state of a relay; write 1 or 0, on or off') from None
