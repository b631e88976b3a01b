"""The signalling table (tabulka návěstění) of one run over consecutive routes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from interlocking_rules.aspects import (
    LINE,
    STOP,
    Aspect,
    aspects,
    distant_signals,
    route_braking_m,
    too_short,
)
from interlocking_rules.references import References
from rail_topology.layout import Layout
from rail_topology.model import Signal
from rail_topology.routes import Route

Document = dict[str, Any]


def signal_aspects(layout: Layout, names: list[str], given: Document) -> Document:
    """`given` holds `end_speed_kmh` if the caller knows what the last signal shows."""
    routes = _consecutive(layout, names, given)
    end = routes[-1].end
    stated = given.get("end_speed_kmh", STOP)
    beyond_kmh = LINE if stated is None else stated
    shown = aspects(routes, beyond_kmh)
    full = aspects(
        [(route.vco and layout.routes.get(route.id[:-2])) or route for route in routes], beyond_kmh
    )
    ahead = [min(one.speed_kmh, one.announced_kmh) if one.white_light else one.speed_kmh for one in shown[1:]]
    rows = []
    for aspect, unlimited, next_kmh in zip(shown, full, [*ahead, beyond_kmh], strict=True):
        rows.append(_main(aspect, unlimited))
        rows += [_other(signal, LINE, next_kmh) for _, signal in distant_signals(aspect.route)]
    if isinstance(end, Signal):
        rows.append(_other(end, beyond_kmh, None))
    return {
        "signals": rows,
        "warnings": list(_warnings(shown)),
        "assumptions": list(_assumptions(routes, given)),
    }


def _consecutive(layout: Layout, names: list[str], given: Document) -> list[Route]:
    references = References(layout)
    found = [references.route(f"/routes/{n}", name) for n, name in enumerate(names)]
    for n, route in enumerate(found):
        if route and route.kind != "train":
            references.fault(f"/routes/{n}", f'"{route.id}" is a shunting route, which has no speed aspect')
    for n, (before, route) in enumerate(pairwise(found), 1):
        if before and before.end and route and route.start is not before.end:
            references.fault(
                f"/routes/{n}", f'"{route.id}" does not start where "{before.id}" ends, at {before.end.id}'
            )
    end = found[-1] and found[-1].end
    if (
        end
        and end.kind in ("buffer_stop", "dynamic_buffer_stop")
        and given.get("end_speed_kmh", STOP) != STOP
    ):
        references.fault("/end_speed_kmh", f"the last route ends at the buffer stop {end.id}")
    references.check()
    return [route for route in found if route]


def _kmh(speed: float | None) -> float | None:
    return None if speed == LINE else speed


def _words(signal: Signal, own: float, announced: float | None, white_light: bool = False) -> str:
    if signal.kind == "board":
        return "a board, which shows no aspect"
    if own == STOP:
        return "Stop"
    parts = [] if signal.kind == "distant" else ["line speed" if own == LINE else f"{own:g} km/h"]
    if announced is not None:
        expected = (
            "Stop" if announced == STOP else "line speed" if announced == LINE else f"{announced:g} km/h"
        )
        parts.append(f"expect {expected}" + (" (repeated, with a white light)" if white_light else ""))
    return ", ".join(parts)


def _main(aspect: Aspect, unlimited: Aspect) -> Document:
    route, signal = aspect.route, aspect.route.start
    assert signal
    white_light = aspect.white_light and signal.kind != "board"
    return {
        "signal": signal.id,
        "kind": signal.kind,
        "aspect": _words(signal, aspect.speed_kmh, aspect.announced_kmh, white_light),
        "speed_kmh": _kmh(aspect.speed_kmh),
        "announced_speed_kmh": _kmh(aspect.announced_kmh),
        "white_light": white_light,
        "route": route.id,
        "route_speed_kmh": route.speed_kmh,
        "length_m": round(route.length_m, 3),
        "braking_distance_m": route_braking_m(route),
        "short": too_short(route),
        "lowered_by": aspect.lowered_by,
        "speed_without_vco_kmh": _kmh(unlimited.speed_kmh),
        "dragged_by_vco": aspect.lowered_by is not None and aspect.speed_kmh < unlimited.speed_kmh,
    }


def _other(signal: Signal, own: float, announced: float | None) -> Document:
    """A distant signal, or the last signal, whose own route is not known."""
    row = {"signal": signal.id, "kind": signal.kind, "aspect": _words(signal, own, announced)}
    return row | {"speed_kmh": _kmh(own), "announced_speed_kmh": _kmh(announced), "white_light": False}


def _warnings(shown: list[Aspect]) -> Iterator[str]:
    first = shown[0]
    if first.white_light and first.route.start and first.route.start.kind != "board":
        yield (
            f"{first.route.start.id} repeats an announcement, so the signal before it must give it first. "
            "Add the route before it to see that aspect."
        )


def _assumptions(routes: list[Route], given: Document) -> Iterator[str]:
    end = routes[-1].end
    if "end_speed_kmh" not in given and end and "buffer_stop" not in end.kind:
        yield f"No end_speed_kmh is given, so the train must stop at {end.id}."
    for route in routes:
        if route.vco and not route.stated_vco_speed_kmh:
            yield f"No vco_speed_kmh is stated, so {route.id} takes its throat's highest diverging speed."
