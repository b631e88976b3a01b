"""The figures of claims as rows of arrays, so that millions can be timed at once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count, starmap
from struct import Struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rail_topology.claims import Claim, Movement
from rail_topology.route_needs import Needs

_MOMENT = [("call", "i4"), ("departure", "?"), ("offset_s", "f8"), ("exact", "?")]
_TYPES = (
    np.dtype([*_MOMENT, ("before_s", "f8"), ("throwing_s", "f8"), ("releases", "i4"), ("claims", "i4")]),
    np.dtype([*_MOMENT, ("release_s", "f8")]),
    np.dtype([("resource", "i4"), ("release", "i4"), ("side", "i1"), ("run_over", "?")]),
)
_SIZES = np.array([[kind.itemsize] for kind in _TYPES], dtype=np.int64)
_SETTING, _RELEASE, _CLAIM = Struct("=i?d?ddii"), Struct("=i?d?d"), Struct("=iib?")


class Rows(NamedTuple):
    """The claims of one route share their setting, and those freed at one place their release."""

    settings: NDArray[Any]  # each counts its `releases` and its `claims`
    releases: NDArray[Any]
    claims: NDArray[Any]  # `release` counts from the first of its setting


class ClaimTable:
    """Numbers the resources, and packs each movement once."""

    def __init__(self) -> None:
        self.resources: dict[Hashable, int] = defaultdict(count().__next__)
        self._packed: dict[Movement, tuple[bytes, ...]] = {}
        self._needs: dict[Needs, bytes] = {}

    def rows(self, movements: Iterable[Movement]) -> tuple[Rows, NDArray[np.int64]]:
        """The rows in order, and for each of their three kinds how many each movement has."""
        packed = [self._packed.get(movement) or self._pack(movement) for movement in movements]
        columns = list(zip(*packed, strict=True)) or [(), (), ()]
        rows = Rows(*map(np.frombuffer, map(b"".join, columns), _TYPES))
        sizes = np.array([list(map(len, column)) for column in columns], dtype=np.int64)
        return rows, sizes // _SIZES

    def _pack(self, movement: Movement) -> tuple[bytes, ...]:
        settings, releases, claims = [], [], []
        for part in movement.parts:
            if isinstance(part, Claim):
                counts = (1, 1)
                releases.append(_RELEASE.pack(*part.cleared, part.release_s))
                claims.append(_CLAIM.pack(self.resources[part.resource], 0, part.side, part.run_over))
            else:
                counts = (len(part.releases), len(part.needs.each))
                releases += starmap(_RELEASE.pack, part.releases)
                claims.append(self._needs.get(part.needs) or self._pack_needs(part.needs))
            setting = part.setting
            before_s = setting.lead_s + setting.fixed_s
            settings.append(_SETTING.pack(*setting.needed, before_s, setting.longest_throwing_s, *counts))
        self._packed[movement] = (b"".join(settings), b"".join(releases), b"".join(claims))
        return self._packed[movement]

    def _pack_needs(self, needs: Needs) -> bytes:
        rows = ((self.resources[one.resource], one.release, one.side, one.run_over) for one in needs.each)
        self._needs[needs] = b"".join(starmap(_CLAIM.pack, rows))
        return self._needs[needs]
