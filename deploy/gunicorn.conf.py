"""gunicorn in a container behind nginx: the services' own settings, and what differs there."""

import math
from contextlib import suppress
from typing import Any

from service_kit.gunicorn_config import *  # noqa: F403
from service_kit.settings import Settings

# A rollout or a scale-down is routine, so it lets the longest allowed calculation finish.
graceful_timeout = math.ceil(Settings.from_environment().request_limit_s) + 10

# As long as the longest line that nginx lets through, or gunicorn would refuse it with a page of HTML.
limit_request_line = 8190
limit_request_field_size = 8192


def post_request(worker: Any, request: Any) -> None:
    """Read what a refusal left of the body, until nginx stops sending it.

    Closing on unread data resets the connection, and nginx would report an outage in place of the 401 or 429.
    """
    with suppress(OSError):
        while request.body.read(65536):
            pass
