"""The command, the client and the examples."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from zhlavi.client import ApiError, Client, Job

__all__ = ["ApiError", "Client", "Job"]


def __getattr__(name: str) -> Any:
    """The client is imported on first use, so that the command does not wait for `requests`."""
    if name not in __all__:
        raise AttributeError(f"module 'zhlavi' has no attribute {name!r}")
    from zhlavi import client

    return getattr(client, name)
