"""How a timetable check is drawn."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from service_kit.schemas import Choice, Flag, Integer, ListOf, Name
from service_kit.svg.options import Picture, TimeOfDay


class TimetablePicture(Picture):
    view = Choice(
        "The time-distance diagram (nákresný jízdní řád; the default), or station track occupation.",
        ("diagram", "occupation"),
    )
    from_time = TimeOfDay("Where the picture starts.")
    to_time = TimeOfDay("Where it ends.")
    stations = ListOf("The stations to show; a diagram runs through them in this order.", Name(), maximum=60)
    conflict = Integer("Show this conflict close up: its index in `conflicts`, from 0.", minimum=0)
    stairs = Flag("Whether the diagram shows blocking times; without it, where they can be read.")

    @validates_schema
    def _in_order(self, data: dict[str, Any], **_: Any) -> None:
        if "from_time" in data and "to_time" in data and data["to_time"] <= data["from_time"]:
            raise ValidationError("must be later than `from_time`; write 25:00 for 1:00 next day", "to_time")
