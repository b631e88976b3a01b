"""The phases of a warning: their names and looks, in the order of a timeline's rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from service_kit.svg.palette import AMBER, BLUE, GREEN, INK, MUTED, RED
from service_kit.svg.timeline import Bar, Row
from service_kit.svg.words import Words

_PHASES = {
    "reaction": ("Reaction of the equipment", "Doba reakce", MUTED),
    "lights": ("Lights flash", "Světelná výstraha", RED),
    "clearing": ("Road users clear", "Vyklizovací doba", GREEN),
    "pre_ringing": ("Pre-ringing", "Předzváněcí doba", AMBER),
    "lowering": ("Booms fall", "Sklápění břeven", AMBER),
    "down": ("Booms down", "Břevna sklopena", INK),
    "safety": ("Safety margin", "Bezpečnostní doba", GREEN),
    "passage": ("Train on the crossing", "Vlak na přejezdu", BLUE),
    "rising": ("Booms rise", "Zvedání břeven", AMBER),
}


def phase_rows(phases: Sequence[dict[str, Any]], say: Words) -> Iterator[Row]:
    for name, (english, czech, colour) in _PHASES.items():
        spans = [(phase["start_s"], phase["end_s"]) for phase in phases if phase["name"] == name]
        if spans:
            yield Row(
                say(english, czech), [Bar(*span, colour, say.seconds(span[1] - span[0])) for span in spans]
            )
