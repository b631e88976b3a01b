"""The `picture` field of a request, and the renderer that loads a drawing module on first use."""

import re
from importlib import import_module
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from service_kit.fields import described
from service_kit.operation import Renderer
from service_kit.schemas import Choice, Integer, Nested, Schema

EARLIEST_S, LATEST_S = -86_400, 259_200
_CLOCK = r"^([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?$"


class TimeOfDay(fields.Field):
    """`H:MM[:SS]`, or seconds from midnight. It loads as seconds."""

    def __init__(self, description: str) -> None:
        forms = [
            {"type": "string", "pattern": _CLOCK},
            {"type": "number", "minimum": EARLIEST_S, "maximum": LATEST_S},
        ]
        description += " H:MM[:SS], which may pass 24:00, or seconds from midnight."
        super().__init__(**described(description, {"metadata": {"anyOf": forms}}))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> float:
        if isinstance(value, str) and (match := re.fullmatch(_CLOCK, value)):
            hours, minutes, seconds = (int(part or 0) for part in match.groups())
            return hours * 3600.0 + minutes * 60 + seconds
        if type(value) in (int, float) and EARLIEST_S <= value <= LATEST_S:
            return float(value)
        raise ValidationError(f"must be a time such as 6:30, or seconds from {EARLIEST_S} to {LATEST_S}")


class Picture(Schema):
    language = Choice("Of the labels; English without it.", ("en", "cs"))
    width_px = Integer("The width to draw for; it suits the content without it.", minimum=600, maximum=12_000)


class TimedPicture(Picture):
    from_time = TimeOfDay("Where the picture starts.")
    to_time = TimeOfDay("Where it ends.")

    @validates_schema
    def _in_order(self, data: dict[str, Any], **_: Any) -> None:
        if "from_time" in data and "to_time" in data and data["to_time"] <= data["from_time"]:
            raise ValidationError("must be later than `from_time`; write 25:00 for 1:00 next day", "to_time")


def picture_field(schema: type[Picture] = Picture) -> Nested:
    return Nested("How to draw the answer as SVG. Other formats do not use it.", schema)


def drawn_by(module: str) -> dict[str, Renderer]:
    """The `svg` renderer for a module that has `draw(request, result) -> Canvas`."""
    return {"svg": lambda request, result: import_module(module).draw(request, result).document()}
