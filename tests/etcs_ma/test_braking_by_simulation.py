"""What ERA's workbooks do not cover is checked by driving a train forwards in small steps of time.

The service integrates backwards over distance, in closed form. Nothing here is taken from its code, but
both follow the same reading of the standard.
"""

from dataclasses import dataclass

import pytest
from pytest import approx

from tests.etcs_ma.calls import ask

EOA_M, STEP_S = 6000, 0.005
HILLS = [(-9000, 3), (4000, -12), (5100, 8), (5500, -6), (5900, 0), (6050, -15)]


@dataclass
class Vehicle:
    train: dict
    safe: object  # km/h -> m/s², worked out by hand below
    build_up_s: float
    request: dict
    kto: float = 1.2

    def gravity(self, front_m):
        ends = [at_m for at_m, _ in HILLS[1:]] + [1e9]
        tail_m = front_m - self.train["length_m"]
        lowest = min(
            g for (start, g), end in zip(HILLS, ends, strict=True) if start <= front_m and end >= tail_m
        )
        return 9.81 * lowest / (1150 if lowest > 0 else 1020)

    def brake(self, at_m, speed_ms, until_m=1e9):
        """The place and speed at a stop, or at `until_m`."""
        while speed_ms > 0 and at_m < until_m:
            at_m, speed_ms = coast(at_m, speed_ms, -self.safe(speed_ms * 3.6) - self.gravity(at_m), STEP_S)
        return at_m, speed_ms

    def curves(self, **more):
        gradients = [{"from_m": at_m, "gradient_permille": permille} for at_m, permille in HILLS]
        return ask(
            "braking-curves", train=self.train, eoa_m=EOA_M, gradients=gradients, **self.request, **more
        )


def coast(at_m, speed_ms, ms2, time_s):
    return at_m + speed_ms * time_s + ms2 * time_s**2 / 2, speed_ms + ms2 * time_s


def train(position, length_m, **more):
    common = {"max_speed_kmh": 130, "traction_cut_off_s": 1.5}
    return {"brake_position": position, "length_m": length_m, **common, **more}


def lambda_50(kmh):
    """V_lim is 89.9 km/h; then come the first four rows of the polynomial."""
    rows = ((89.9, 0.451), (100, 0.37605), (120, 0.409775), (150, 0.328475), (180, 0.318125))
    return next(ms2 for up_to_kmh, ms2 in rows if kmh <= up_to_kmh)


GAMMA = {
    "steps": [
        {"emergency_ms2": 1.2, "service_ms2": 0.9, "kdry": 0.9, "kwet": 0.8},
        {"from_kmh": 70, "emergency_ms2": 0.9, "service_ms2": 0.8, "kdry": 0.8, "kwet": 0.6},
    ],
    "emergency_build_up_s": 3,
    "service_build_up_s": 4,
}
VEHICLES = {
    "long weak freight": Vehicle(
        train("freight_G", 1000, lambda_pct=50),
        lambda kmh: 0.95 * 0.9 * lambda_50(kmh),
        1.1 * 18.6,
        {"national_values": {"kv_int": 0.95}},
        kto=1.16,
    ),
    "passenger on slippery rail": Vehicle(
        train("passenger_P", 300, lambda_pct=200), lambda kmh: 0.7, 1.1 * 5.02, {"reduced_adhesion": True}
    ),
    "gamma in the wet": Vehicle(
        train("passenger_P", 150, gamma=GAMMA),
        lambda kmh: 1.2 * 0.9 * 0.9 if kmh <= 70 else 0.9 * 0.8 * 0.8,
        3,
        {"national_values": {"m_nvavadh": 0.5}},
        kto=1,
    ),
}
each_vehicle = pytest.mark.parametrize("vehicle", VEHICLES.values(), ids=VEHICLES)


def true_speed(kmh):
    return (kmh + 2 + max(0, kmh - 30) / 47) / 3.6


def intervention(row, ms2, build_up_s):
    """The worst train at the EBI, 27 m further on than it thinks, until its brake acts."""
    state = coast(EOA_M - row["ebi_m"] + 27, true_speed(row["speed_kmh"]), ms2, 1.5)
    return coast(*state, min(ms2, 0.4), build_up_s - 1.5)


@each_vehicle
@pytest.mark.parametrize("ms2", [0, 0.6])
def test_train_braked_at_the_ebi_stops_at_the_danger_point(vehicle, ms2):
    for row in vehicle.curves(danger_point_m=120, acceleration_ms2=ms2, speeds_kmh=[15, 75, 125])["rows"]:
        stop_m, _ = vehicle.brake(*intervention(row, ms2, vehicle.build_up_s))
        assert stop_m == approx(EOA_M + 120, abs=0.3)


@each_vehicle
def test_train_braked_at_the_ebi_passes_a_speed_reduction_within_its_margin(vehicle):
    result = vehicle.curves(target_speed_kmh=60, speeds_kmh=[60, 80, 125])
    for row in result["rows"][1:]:
        _, speed_ms = vehicle.brake(*intervention(row, 0, vehicle.kto * vehicle.build_up_s), until_m=EOA_M)
        assert speed_ms * 3.6 == approx(67.5, abs=0.05)
    _, speed_ms = vehicle.brake(EOA_M, 67.5 / 3.6, until_m=EOA_M - result["rows"][0]["ebd_m"])
    assert speed_ms * 3.6 == approx(60, abs=0.05)
    assert (result["release"], result["rows"][0]["sbd_m"]) == (None, None)


@each_vehicle
def test_train_tripped_at_the_calculated_release_speed_stops_at_the_danger_point(vehicle):
    speed_kmh = vehicle.curves(danger_point_m=250)["release"]["calculated_release_speed_kmh"]
    stop_m, _ = vehicle.brake(*coast(EOA_M + 54, true_speed(speed_kmh), 0, vehicle.build_up_s))
    assert stop_m == approx(EOA_M + 250, abs=0.3)


@each_vehicle
def test_tripped_train_gains_speed_on_the_fall_before_its_brake_acts(vehicle):
    tripped = vehicle.curves(release_speed_kmh=20)["release"]["tripped"]
    state = coast(EOA_M + 54, true_speed(20), 9.81 * 15 / 1020, vehicle.build_up_s)
    assert vehicle.brake(*state)[0] - EOA_M == approx(tripped["past_eoa_m"], abs=0.3)


@pytest.mark.parametrize(("release_kmh", "name"), [(20, "approach_with"), (5, "approach_without")])
def test_time_lost_by_driving_along_the_permitted_speed(release_kmh, name):
    """On the level, at one deceleration, P is a parabola: d = u²/2A + u·T + V·4 s + 27 m, u = V + 2 km/h."""
    request = {"odometry": {"speed_inaccuracy_kmh": 2}, "approach_speed_kmh": 90, "release_speed_kmh": 20}
    result = ask("braking-curves", train=train("passenger_P", 300, lambda_pct=100), **request)["release"][
        name
    ]
    a, t, delta, floor_ms = 0.63 * 0.826, 1.1 * 5.02, 2 / 3.6, release_kmh / 3.6
    left_m, time_s, stop_m = 3000.0, 0.0, result["stops_short_m"]
    while left_m > stop_m + 1e-6:
        room_m = max(0, left_m - 27 + 4 * delta)
        permitted_ms = a * (((t + 4) ** 2 + 2 * room_m / a) ** 0.5 - t - 4) - delta
        left_m -= STEP_S * min(25, max(permitted_ms, floor_ms), (left_m - stop_m) ** 0.5)
        time_s += STEP_S
    assert result["time_lost_s"] == approx(time_s - (3000 - stop_m) / 25 - 25, abs=0.1)
    creep_from_m = (floor_ms + delta) ** 2 / (2 * a) + (floor_ms + delta) * t + 4 * floor_ms + 27
    assert stop_m == approx(0 if name == "approach_with" else creep_from_m - floor_ms**2, abs=0.01)
