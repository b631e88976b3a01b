"""Exclusions in words, so that every service gives the same reason."""

from rail_topology.exclusions import Exclusion
from rail_topology.shunting_areas import AreaExclusion

_EXCLUSIONS = {
    "opposing": "{a} and {b} lead from opposite sides onto track {at}.",
    "overlap": "{a} and {b} share zone {at}.",
    "short_gap": "{a} and {b} oppose, and their end signals {a_end} and {b_end} are under 20 m apart.",
    "uncovered_continuation": (
        "Past {a_end}, {a} would meet {b} at {at}, and {a_end} is no signal of its own on the regular side, "
        "beside or above the track."
    ),
    "group_signal": "{a} and {b} both follow group signal {at}.",
    "switch_position": "{a} and {b} need {at} in different positions.",
    "protective_distance": (
        "Past {a_end}, {a} would reach {at}, where {b} is fast, with no direct flank protection between."
    ),
}

_AREAS = {
    "through_switches": "{route} needs switch {at}, which shunting in {area} may use.",
    "onto_tracks": "{route} runs on track {at}, which shunting in {area} may use.",
    "short_gap": "{route} ends under 20 m from {at}, which shunting in {area} may use.",
    "not_separated": (
        "{route} is fast at {at}, and no trap switch or derailer over 30 m away keeps it from {area}."
    ),
}


def explain_exclusion(exclusion: Exclusion) -> str:
    a, b = exclusion.routes
    return _EXCLUSIONS[exclusion.rule].format(
        a=a.id, b=b.id, a_end=a.end and a.end.id, b_end=b.end and b.end.id, at=", ".join(exclusion.elements)
    )


def explain_area_exclusion(exclusion: AreaExclusion) -> str:
    return _AREAS[exclusion.rule].format(
        route=exclusion.route.id, area=exclusion.area.id, at=", ".join(exclusion.elements)
    )
