from interval_calc.app import SERVICE
from rail_topology.samples import alfa_document
from service_kit.offline import call

WEST, ALFA, EAST = "99000", "99001", "99002"


def ask(operation, **request):
    return call(SERVICE, operation, request, verify=True)


def movement(train, origin, track, destination, event, **more):
    found = {"train": train, "from": origin, "track": track, "to": destination, "event": event, **more}
    return {key: value for key, value in found.items() if value is not None}


def interval(first, second, topology=None, station="ALF", **more):
    return ask(
        "intervals", topology=topology or alfa_document(), station=station, first=first, second=second, **more
    )


def hms(seconds):
    return f"{int(seconds // 3600)}:{int(seconds // 60 % 60):02}:{int(seconds % 60):02}"


def at(text):
    hours, minutes, seconds = (*map(int, text.split(":")), 0)[:3]
    return hours * 3600 + minutes * 60 + seconds


def rows(number, kind, *calls, **more):
    """A call is (location, track, arrival, departure); a time is text or seconds."""
    found = []
    for location, track, *times in calls:
        times = [hms(time) if isinstance(time, int | float) else time for time in times]
        row = dict(zip(("location", "track", "arrival", "departure"), (location, track, *times), strict=True))
        found.append(
            {"train": number, "type": kind, **{k: v for k, v in row.items() if v is not None}, **more}
        )
    return found


def through(number, kind, track, arrival, departure=None, ends=(WEST, EAST), station=ALFA, **more):
    """A train from beyond one end to beyond another. An end of None: it starts or ends in the station."""
    arrival, departure = (
        at(time) if isinstance(time, str) else time for time in (arrival, departure or arrival)
    )
    calls = [(station, track, arrival if ends[0] else None, departure if ends[1] else None)]
    calls = [(ends[0], None, None, max(arrival - 300, 0))] * bool(ends[0]) + calls
    return rows(number, kind, *calls, *[(ends[1], None, departure + 300, None)] * bool(ends[1]), **more)


def check(*trains, topology=None, **more):
    calls = [row for train in trains for row in train]
    return ask("timetable-checks", topology=topology or alfa_document(), timetable={"calls": calls}, **more)


def kinds(items):
    return sorted(item["kind"] for item in items)


def only(items, kind):
    (found,) = (item for item in items if item["kind"] == kind)
    return found


def changed(document, collection, name, /, **values):
    next(item for item in document[collection] if item["id"] == name).update(values)
    return document
