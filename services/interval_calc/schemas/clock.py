"""A time of day in a request."""

from typing import Any

from marshmallow import ValidationError

from rail_topology.formats.cells import parse_clock
from service_kit.schemas import Text

_LATEST_S = 30 * 3600


class ClockTime(Text):
    """`H:MM` or `H:MM:SS`, up to 30:00 for the night after; it loads as seconds."""

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        try:
            time_s = parse_clock(super()._deserialize(value, attr, data)[:40], "clock")
        except ValueError as error:
            raise ValidationError(str(error)) from None
        if not 0 <= time_s <= _LATEST_S:
            raise ValidationError("must lie between 0:00 and 30:00")
        return time_s
