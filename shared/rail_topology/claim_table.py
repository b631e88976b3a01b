"""The figures of claims as rows of an array, so that millions can be timed at once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import count
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rail_topology.claims import Movement

_MOMENT = [("call", "i4"), ("departure", "?"), ("offset_s", "f8"), ("exact", "?")]
_ROW = np.dtype(
    [
        ("needed", _MOMENT),
        ("before_s", "f8"),
        ("throwing_s", "f8"),
        ("resource", "i4"),
        ("side", "i1"),
        ("run_over", "?"),
        ("release_s", "f8"),
        ("cleared", _MOMENT),
    ]
)
#: The same row in two parts; the claims of one route share the first.
_SETTING, _RELEASE = Struct("=i?d?dd"), Struct("=ib?di?d?")


class ClaimTable:
    """Numbers the resources, and packs each movement once."""

    def __init__(self) -> None:
        self.resources: dict[Hashable, int] = defaultdict(count().__next__)
        self._packed: dict[Movement, bytes] = {}

    def rows(self, movements: Iterable[Movement]) -> NDArray[Any]:
        """One for each claim, in order."""
        parts = []
        for movement in movements:
            if movement not in self._packed:
                self._packed[movement] = b"".join(self._pack(movement))
            parts.append(self._packed[movement])
        return np.frombuffer(b"".join(parts), _ROW)

    def _pack(self, movement: Movement) -> Iterator[bytes]:
        setting, start = None, b""
        for claim in movement.claims:
            if claim.setting is not setting:
                setting = claim.setting
                before_s = setting.lead_s + setting.fixed_s
                start = _SETTING.pack(*setting.needed, before_s, setting.longest_throwing_s)
            resource = self.resources[claim.resource]
            yield start + _RELEASE.pack(resource, claim.side, claim.run_over, claim.release_s, *claim.cleared)
