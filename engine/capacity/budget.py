"""The uplink's budget, which says what a terminal achieves at its maximum EIRP.

With d the slant range, T the system temperature and R the bit rate, a user in the clear has, in dB,

    headroom = EIRP − losses + G_serving − 20 log(4πd/λ) − 10 log(kTR) − the nominal Eb/N0
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..arrays import FloatArray, to_db
from ..inputs.field_lists import LOSS_FIELDS
from ..inputs.scenario import Scenario
from ..printing import brief

BOLTZMANN_DBW = 10 * math.log10(1.380649e-23)  # per kelvin and hertz


def path_loss_db(range_km: ArrayLike, frequency_ghz: ArrayLike) -> FloatArray:
    """Returns the free-space loss, 20 log₁₀(4πd/λ)."""
    return 2 * to_db(4e3 * np.pi * np.multiply(range_km, frequency_ghz) / earth.wavelength_m(1))


def fixed_losses_db(scenario: Scenario) -> float:
    """Returns the sum of the losses that are the same for every user."""
    return float(sum(getattr(scenario, name) for name in LOSS_FIELDS))


def nadir_headroom_db(value: Callable[[str], FloatArray]) -> FloatArray:
    """Returns the headroom at nadir with a gain of 0 dBi. `value` gives a field by name, and may give an array."""
    received_dbw = value("terminal_eirp_dbm") - 30 - sum(map(value, LOSS_FIELDS))
    received_dbw = received_dbw - path_loss_db(value("altitude_km"), value("frequency_ghz"))
    noise_dbw = BOLTZMANN_DBW + to_db(value("system_temperature_k") * value("bit_rate_bps"))
    return np.asarray(received_dbw - noise_dbw - value("ebn0_db"))


def headroom_db(scenario: Scenario, gain_dbi: ArrayLike, cos_off_nadir: ArrayLike) -> FloatArray:
    """Returns by how much a clear user at maximum EIRP would exceed the nominal Eb/η0."""
    at_nadir_db = nadir_headroom_db(lambda name: getattr(scenario, name))
    path_db = to_db(earth.relative_path_gain(cos_off_nadir, scenario.altitude_km))
    return np.asarray(at_nadir_db + np.asarray(gain_dbi) + path_db)


@dataclass(frozen=True)
class Budget:
    """The link budget of a clear user at maximum EIRP, against thermal noise alone."""

    off_nadir_deg: float
    elevation_deg: float
    range_km: float
    eirp_dbw: float
    path_loss_db: float
    link_loss_db: float  # all the fixed losses
    gain_dbi: float
    g_over_t_db_per_k: float
    c_over_n0_dbhz: float
    bit_rate_dbhz: float
    ebn0_db: float
    headroom_db: float  # over the nominal Eb/η0
    shadowed_headroom_db: float  # in a shadow of the mean depth

    __repr__ = brief


def budget_at(scenario: Scenario, gain_dbi: float, cos_off_nadir: float) -> Budget:
    range_km = float(earth.slant_range_km(cos_off_nadir, scenario.altitude_km))
    eirp_dbw, loss_db = scenario.terminal_eirp_dbm - 30, float(path_loss_db(range_km, scenario.frequency_ghz))
    g_over_t = gain_dbi - 10 * math.log10(scenario.system_temperature_k)
    c_over_n0 = eirp_dbw - loss_db - fixed_losses_db(scenario) + g_over_t - BOLTZMANN_DBW
    rate_dbhz = 10 * math.log10(scenario.bit_rate_bps)
    spare_db = c_over_n0 - rate_dbhz - scenario.ebn0_db
    return Budget(
        off_nadir_deg=math.degrees(math.acos(cos_off_nadir)),
        elevation_deg=float(earth.elevation_deg(cos_off_nadir, scenario.altitude_km)),
        range_km=range_km,
        eirp_dbw=eirp_dbw,
        path_loss_db=loss_db,
        link_loss_db=fixed_losses_db(scenario),
        gain_dbi=gain_dbi,
        g_over_t_db_per_k=g_over_t,
        c_over_n0_dbhz=c_over_n0,
        bit_rate_dbhz=rate_dbhz,
        ebn0_db=c_over_n0 - rate_dbhz,
        headroom_db=spare_db,
        shadowed_headroom_db=spare_db - scenario.shadow_loss_db,
    )
