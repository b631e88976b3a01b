"""The check written plainly: no movement is shared, no array is built, and all pairs are compared."""

from collections import defaultdict
from itertools import combinations, product
from typing import NamedTuple

from interval_calc.clashes import _kind, place_of
from rail_topology.blocking import movement
from rail_topology.claims import Claim
from rail_topology.days import later
from rail_topology.timetable import DAY_S


class Held(NamedTuple):
    claim: Claim
    begin_s: float
    end_s: float


def held(placer, working, planned):
    """Each claim of a trip with its times. The trip must pass no halt that its timetable times."""
    assert not planned.passed_halts
    course = planned.trip.course(placer.layout)
    legs = [movement(course, leg, placer.method, placer.berths) for leg in range(len(course.calls) + 1)]
    arrival = [working.arrival[row] for row in planned.arrival_rows]
    departure = [working.departure[row] for row in planned.departure_rows]
    if planned.begins:
        arrival[0] = min(arrival[0], departure[0] - placer.method.terminal_hold_s)
    if planned.terminates:
        departure[-1] = max(departure[-1], arrival[-1] + placer.method.terminal_hold_s)

    def time_s(leg, moment):
        call = leg + moment.call
        if moment.exact:
            return (departure if moment.departure else arrival)[call] + moment.offset_s
        ahead = call + moment.departure
        run = legs[ahead]
        run_s = moment.offset_s + (0 if moment.departure else run.run_s)
        slack_s = arrival[ahead] - departure[ahead - 1] - run.run_s
        from_s, to_s = run.slack_from_s, run.slack_to_s
        if slack_s < (from_s - to_s) / 2:
            from_s, to_s = 0, run.run_s
        return departure[ahead - 1] + run_s + slack_s * min(max((run_s - from_s) / (to_s - from_s), 0), 1)

    found = []
    for leg, run in enumerate(legs):
        for claim in run.claims:
            begin_s = time_s(leg, claim.setting.needed) - claim.setting.lead_s - claim.setting.fixed_s
            found.append(Held(claim, begin_s, max(time_s(leg, claim.cleared) + claim.release_s, begin_s)))
    return found


def shortfall_s(first, second, later_s):
    setting = second.claim.setting
    throwing_s = setting.switch_s * len(setting.switches_thrown(first.claim.setting))
    return first.end_s - (second.begin_s + later_s - throwing_s)


def conflicts(traffic):
    """The two trains, the kind and the place of each."""
    trips = []
    for working, planned in traffic.occupation.trips:
        by_resource = defaultdict(list)
        for one in held(traffic.placer, working, planned):
            by_resource[one.claim.resource].append(one)
        trips.append((working.train, by_resource))
    found = set()
    for ((one, mine), (other, theirs)), days in product(combinations(trips, 2), (-1, 0, 1)):
        if one == other or not traffic.masks[one] & later(traffic.masks[other], -days):
            continue
        for resource in mine.keys() & theirs.keys():
            for a, b in product(mine[resource], theirs[resource]):
                overlap_s = min(shortfall_s(a, b, days * DAY_S), shortfall_s(b, a, -days * DAY_S))
                if overlap_s > 1e-3 and (kind := _kind(a.claim, b.claim)):
                    place = place_of(a.claim, b.claim, kind, traffic.placer.layout)
                    found.add((frozenset((one, other)), kind, place))
    return found
