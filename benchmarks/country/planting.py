"""Conflicts that hold whatever the exact intervals are: a second train is put right on top of a first."""

from random import Random

from benchmarks.country.diary import Train, Visit, running_ticks, section_between, usable_tracks

KINDS = ("headway", "opposing", "track_occupied", "protective_distance")


def intruder(victim: Train, kind: str, random: Random) -> Train | None:
    """A short run that has this kind of conflict with the victim; None where the place does not allow it."""
    if len(victim.visits) < 3:
        return None
    index = random.randrange(1, len(victim.visits) - 1)
    before, here, after = victim.visits[index - 1 : index + 2]
    eastbound, station = victim.eastbound, here.station
    if kind == "headway":  # it leaves half a minute behind
        visits = [_beside(here, eastbound, here.departure + 1), _beside(after, eastbound)]
        return _timed(victim, visits, 0)
    if kind == "opposing" and not section_between(station, after.station, eastbound).double:
        # It enters the single track from the far end at the same time.
        visits = [_beside(after, not eastbound, here.departure), _beside(here, not eastbound)]
        return _timed(victim._replace(eastbound=not eastbound), visits, 0)
    if kind == "track_occupied" and here.stop:  # it stops on the same track at the same time
        return _timed(victim, [_beside(before, eastbound), here, _beside(after, eastbound)], 1)
    fast = victim.type == "express" and not (before.stop or here.stop or station.junction)
    if kind == "protective_distance" and fast and station.speed_kmh > 120 and not station.trapped:
        # It pulls into a loop with no trap just before the express passes.
        return _timed(victim, [_beside(before, eastbound), _beside(here, eastbound, here.arrival - 1)], 1)
    return None


def _beside(visit: Visit, eastbound: bool, time: int = 0) -> Visit:
    track = next(track for track in usable_tracks(visit.station, eastbound) if track != visit.track)
    return Visit(visit.station, track, time, time, True)


def _timed(like: Train, visits: list[Visit], fixed: int) -> Train:
    """The visit `fixed`, which is the first or the second, keeps its times."""
    train = like._replace(at_halts=False, visits=visits)
    for index in range(1, len(visits)):
        origin, target = visits[index - 1 : index + 1]
        ticks = running_ticks(train, origin, target)
        if index <= fixed:
            visits[0] = origin._replace(arrival=target.arrival - ticks, departure=target.arrival - ticks)
        else:
            visits[index] = target._replace(
                arrival=origin.departure + ticks, departure=origin.departure + ticks
            )
    return train
