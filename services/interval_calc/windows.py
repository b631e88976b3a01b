"""The delays of one train at which it clashes with another, as open ranges."""

from collections.abc import Iterable

from interval_calc.clashes import Clash

Window = tuple[float, float]

_TOLERANCE_S = 1e-4


def window(clash: Clash) -> Window:
    """For the clash's second train."""
    return -clash.reverse.shortfall_s, clash.shortfall_s


def first_free(windows: Iterable[Window], from_s: float = 0.0) -> float:
    """The least delay from `from_s` on that lies in no window."""
    for low, high in sorted(windows):
        if low + _TOLERANCE_S < from_s < high - _TOLERANCE_S:
            from_s = high
    return from_s
