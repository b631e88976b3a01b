"""The kinds of conflict, in English and Czech."""

KINDS = {
    "route": ("route conflict", "kolize cest"),
    "protective_distance": ("protective distance", "ochranná vzdálenost"),
    "track_occupied": ("track occupied", "obsazená kolej"),
    "headway": ("headway", "následné mezidobí"),
    "opposing": ("opposing trains", "protisměrná jízda"),
}
