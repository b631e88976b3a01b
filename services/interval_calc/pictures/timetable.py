"""The picture of a timetable check, in the view that the request asks for."""

from typing import Any

from interval_calc.pictures.day import day_of
from interval_calc.pictures.time_distance import time_distance
from interval_calc.pictures.track_occupation import track_occupation
from interval_calc.schemas.timetable_checks import kept_traffic
from service_kit.svg.canvas import Canvas


def draw(request: dict[str, Any], result: dict[str, Any]) -> Canvas:
    picture, traffic = request.get("picture", {}), kept_traffic(request)
    stations = [
        traffic.placer.locations.require(name, f"/picture/stations/{index}")
        for index, name in enumerate(picture.get("stations", ()))
    ]
    view = track_occupation if picture.get("view") == "occupation" else time_distance
    return view(request, day_of(traffic, result["conflicts"], picture), stations)
