"""What an operator can set. Each field is read from the variable `ZHLAVI_<FIELD>`."""

import ipaddress
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

#: Owns everything that is stored while there are no keys.
LOCAL_CLIENT = "local"
KEYED_RATE = 1000
_CLIENT = re.compile(r"[\w.@-]{1,64}")
_KEY = re.compile(r"[!-~]+")


class SettingsError(ValueError):
    """A setting with which the server must not start."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    redis_url: str | None = field(default=None, repr=False)
    #: Each key's client. A client may have several, so that a key can be replaced without a gap.
    api_keys: Mapping[str, str] = field(default_factory=dict, repr=False)
    #: Requests a second for each client; 0 is no limit, and None is `KEYED_RATE` where there are keys.
    rate_limit: int | None = None
    max_body_mb: float = 128
    max_items: int = 1_000_000
    max_open_jobs: int = 10_000
    max_results_mb: float = 2048
    max_stored_mb: float = 2048
    #: Work estimated at half of this is told to use a job, and work that reaches it is stopped.
    request_limit_s: float = 120
    item_limit_s: float = 1800
    lease_s: float = 20
    retention_s: float = 7 * 86400
    cache_mb: float = 512

    @property
    def requests_per_s(self) -> int:
        if self.rate_limit is not None:
            return self.rate_limit
        return KEYED_RATE if self.api_keys else 0

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        values: dict[str, Any] = {"redis_url": _redis_url(environment), "api_keys": _keys(environment)}
        for setting in fields(cls):
            variable = f"ZHLAVI_{setting.name.upper()}"
            if setting.name not in values and environment.get(variable):
                values[setting.name] = _number(variable, environment[variable], setting.type is not float)
        return cls(**values)


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def require_keys_beyond_loopback(host: str, settings: Settings) -> None:
    if not settings.api_keys and not is_loopback(host):
        raise SettingsError(
            f"refusing to listen on {host or 'every address'} with no API keys: "
            "set ZHLAVI_API_KEYS=client:key, or listen on 127.0.0.1"
        )


def _number(variable: str, text: str, whole: bool) -> float:
    try:
        value = int(text) if whole else float(text)
    except ValueError:
        value = -1
    if not math.isfinite(value) or value < 0 or (value == 0 and variable != "ZHLAVI_RATE_LIMIT"):
        raise SettingsError(f"{variable} must be a {'whole ' * whole}number above 0, not {text!r}")
    return value


def _secret(environment: Mapping[str, str], variable: str) -> str:
    """The variable, or the content of the file that `<variable>_FILE` names."""
    path = environment.get(f"{variable}_FILE")
    if not path:
        return environment.get(variable, "").strip()
    if environment.get(variable):
        raise SettingsError(f"set {variable} or {variable}_FILE, not both")
    try:
        text = Path(path).read_text("utf-8-sig").strip()
    except (OSError, UnicodeError) as error:
        raise SettingsError(f"cannot read {variable}_FILE: {error}") from None
    if not text:
        raise SettingsError(f"{variable}_FILE is empty: {path}")
    return text


def _redis_url(environment: Mapping[str, str]) -> str | None:
    url = _secret(environment, "ZHLAVI_REDIS_URL")
    if url and not url.startswith(("redis://", "rediss://", "unix://")):
        raise SettingsError("ZHLAVI_REDIS_URL must start with redis://, rediss:// or unix://")
    return url or None


def _keys(environment: Mapping[str, str]) -> dict[str, str]:
    text = _secret(environment, "ZHLAVI_API_KEYS")
    keys: dict[str, str] = {}
    for number, entry in enumerate(filter(str.strip, re.split(r"[,\n]", text)), 1):
        client, _, key = (part.strip() for part in entry.partition(":"))
        if not _CLIENT.fullmatch(client) or not _KEY.fullmatch(key):
            raise SettingsError(f"entry {number} of ZHLAVI_API_KEYS is not of the form client:key")
        if keys.setdefault(key, client) != client:
            raise SettingsError(f"the clients {keys[key]} and {client} have the same key in ZHLAVI_API_KEYS")
    if text and not keys:
        raise SettingsError("ZHLAVI_API_KEYS is set but holds no client:key")
    return keys
