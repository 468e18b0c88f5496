"""The scenarios of 3GPP's calibration for LEO satellites in S band, TR 38.821."""

import math

from ..earth import slant_range_km
from .scenario import Scenario

COUNTED_BEAMS = 19  # the statistics are of the first two tiers; the others only interfere
_STATED_GAIN_DBI = {1: 30, 2: 24}
_APERTURE_WAVELENGTHS = {1: 13.34, 2: 6.67}  # 2 m and 1 m at 2 GHz
# By set and number of hexagons. These space the beams by 0.0668 and 0.1334 in u-v.
_HALF_ANGLE_DEG = {(1, 61): 15.9, (1, 127): 23.28, (2, 61): 33.16, (2, 127): 52.12}


def calibration_scenario(antenna_set: int, altitude_km: float = 600, reuse: int = 1) -> Scenario:
    """Returns the scenario of 3GPP's antenna set 1 or 2.

    The gain target is not 3GPP's and enters no C/I: it starts at the stated gain, to suit the maps.
    """
    hexagons = 61 if reuse == 1 else 127
    half_angle_deg, gain_dbi = _HALF_ANGLE_DEG[antenna_set, hexagons], _STATED_GAIN_DBI[antenna_set]
    rise_db = 20 * math.log10(slant_range_km(math.cos(math.radians(half_angle_deg)), altitude_km) / altitude_km)
    return Scenario(
        designs=("tapered",),
        altitude_km=altitude_km,
        coverage_half_angle_deg=half_angle_deg,
        cell_shape="hexagons",
        hexagons=hexagons,
        reuse=reuse,
        cell_sizing="uv",
        frequency_ghz=2,
        aperture_wavelengths=_APERTURE_WAVELENGTHS[antenna_set],
        edge_taper_db=0,
        ring_gain="aperture",
        nadir_gain_dbi=gain_dbi,
        edge_gain_dbi=round(gain_dbi + rise_db, 1),
        terminal_power="limited",
        terminal_eirp_dbm=23,
        carrier_bandwidth_hz=360e3,
        system_temperature_k=776,  # gives the stated G/T
        link_loss_db=2.5,  # the stated gain's shortfall from (πD)², and gases
        pce_clear_db=0.72,  # 3GPP's shadow fading near the zenith
    )
