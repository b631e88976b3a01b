"""The five services by name. Each is imported only where it is used."""

import pkgutil
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from service_kit.operation import Service

NAMES = ("interlocking-rules", "interval-calc", "crossing-timing", "etcs-ma", "asvc-trigger")


def load(name: str) -> "Service":
    if name not in NAMES:
        raise ValueError(f"unknown service {name!r} (valid: {', '.join(NAMES)})")
    return pkgutil.resolve_name(f"{name.replace('-', '_')}.app:SERVICE")


def load_all(names: Iterable[str] = ()) -> list["Service"]:
    """The named services, or all five."""
    return [load(name) for name in dict.fromkeys(names) or NAMES]
