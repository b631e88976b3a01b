"""At Alfa an Os pulls into track 3 from the east, and an R passes from the west."""

import pytest

from rail_topology.errors import InputError
from rail_topology.samples import alfa_document
from tests.interval_calc.helpers import ask, changed, movement

OS = movement("Os", "E", "T3", None, "arrival")
R = movement("R", "W", "T1", "E", "pass")
# VCO at 100 km/h from L to the tail leaving km 5.05: braking, 663 m, and speeding up again.
LOSS_S = (20 / 3.6) ** 2 / (2 * 120 / 3.6) * (1 / 0.45 + 1 / 0.32) + 663 * 3.6 * (1 / 100 - 1 / 120)


def choices(gap_s, vco_kmh=100, threatening=OS, fast=R, **more):
    alfa = changed(alfa_document(), "signals", "L", vco_speed_kmh=vco_kmh)
    result = ask(
        "route-choices", topology=alfa, station="ALF", threatening=threatening, fast=fast, gap_s=gap_s, **more
    )
    delays = {one["choice"]: (one["threatening_delay_s"], one["fast_delay_s"]) for one in result["choices"]}
    return result, delays


def test_each_choice_has_its_delays():
    result, delays = choices(60)
    assert result["full_speed_wait_s"] == pytest.approx(135.1 - 60, abs=0.06)
    assert delays["threatening_first"] == delays["vco_first"] == (0, pytest.approx(LOSS_S, abs=0.01))
    assert delays["full_speed_first"][0] >= 155.3 + 60
    assert (result["best"], result["vco_routes"]) == ("threatening_first", ["L-L1/O"])


def test_a_short_wait_beats_vco():
    result, delays = choices(132)
    assert (result["choices"][0]["fast_route"], delays["threatening_first"][1]) == (
        "full_speed",
        pytest.approx(3.1, abs=0.06),
    )


def test_trains_far_apart_lose_nothing_in_their_own_order():
    assert choices(600)[1]["threatening_first"] == choices(-600)[1]["full_speed_first"] == (0, 0)


def test_weights_decide_who_waits():
    assert choices(60, weights={"fast": 100})[0]["best"] == "full_speed_first"


def test_a_pair_with_no_protective_distance_is_refused():
    with pytest.raises(InputError, match="wrong way round"):
        choices(60, threatening=R, fast=OS)
