"""How a timetable check is drawn."""

from service_kit.schemas import Choice, Flag, Integer, ListOf, Name
from service_kit.svg.options import TimedPicture


class TimetablePicture(TimedPicture):
    view = Choice(
        "The time-distance diagram (nákresný jízdní řád; the default), or station track occupation.",
        ("diagram", "occupation"),
    )
    stations = ListOf("The stations to show; a diagram runs through them in this order.", Name(), maximum=60)
    conflict = Integer("Show this conflict close up: its index in `conflicts`, from 0.", minimum=0)
    height_px = Integer(
        "The height of the diagram's plot; many stations need more.", minimum=200, maximum=3000
    )
    stairs = Flag("Whether the diagram shows blocking times; without it, where they can be read.")
