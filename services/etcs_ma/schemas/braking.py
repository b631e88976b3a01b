"""`braking-curves`."""

from typing import get_args

from etcs_ma.braking.limits import IndicationRule
from etcs_ma.braking.slopes import Slope
from etcs_ma.braking.stopping import Driver
from etcs_ma.braking.train import BrakingTrain, NationalValues, Odometry
from etcs_ma.meaning import ReleaseSource
from service_kit.schemas import Choice, Flag, ListOf, Number, RecordField, Schema
from service_kit.svg.options import picture_field


class BrakingRequest(Schema):
    train = RecordField(BrakingTrain, "A lambda or a gamma train.", required=True)
    eoa_m = Number(
        "The EoA or other target, on the axis of `gradients`; 0 by default.", minimum=-1e7, maximum=1e7
    )
    danger_point_m = Number("From the EoA to the danger point.", minimum=0, maximum=1e5)
    overlap_m = Number("From the EoA to the end of an overlap that still holds.", minimum=0, maximum=1e5)
    target_speed_kmh = Number(
        "Above 0 for a limit of authority or a speed reduction.", minimum=0, maximum=500
    )
    release_speed_kmh = Number("A fixed release speed; 0 means none.", minimum=0, maximum=200)
    release_speed_source = Choice("`fixed` by default; `national` is V_NVREL.", get_args(ReleaseSource))
    approach_speed_kmh = Number(
        "The speed before braking; the train's highest by default.", minimum=5, maximum=500
    )
    acceleration_ms2 = Number("The train's acceleration; 0 by default.", minimum=-5, maximum=5)
    gradients = ListOf(
        "In the direction of travel; level if there are none.", RecordField(Slope), maximum=1000
    )
    unknown_gradient_permille = Number(
        "For stretches without data. By default a fall of 35 ‰, or as steep as the steepest gradient given.",
        minimum=-200,
        maximum=200,
    )
    reduced_adhesion = Flag("Slippery rail. No by default.")
    indication_rule = Choice(
        "T_indication is max(0.8·T_bs, 5 s) in v3.4.0 and ERA's tool v3.0; later versions, and the default, "
        "add T_driver.",
        get_args(IndicationRule),
    )
    national_values = RecordField(NationalValues, "The standard's defaults stand in for any that is missing.")
    odometry = RecordField(Odometry, "How well the train knows its place and speed.")
    driver = RecordField(Driver, "How the approach is driven, for the time lost.")
    speeds_kmh = ListOf(
        "The speeds of `rows`; every 10 km/h by default.",
        Number(minimum=0, maximum=500),
        minimum=1,
        maximum=2000,
    )
    picture = picture_field()
