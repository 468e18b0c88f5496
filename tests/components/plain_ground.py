"""The ground under a satellite, from plain trigonometry, and an antenna's gains there. Angles are in radians."""

import numpy as np

from engine.antennas.designs import antenna_of
from engine.footprint.cells import layout_of

EARTH_KM = 6371


def db(ratio):
    return 10 * np.log10(ratio)


def ground_km(scenario, theta):
    """From nadir, by the sine rule."""
    return EARTH_KM * (np.arcsin((1 + scenario.altitude_km / EARTH_KM) * np.sin(theta)) - theta)


def off_nadir(scenario, distance_km):
    psi = distance_km / EARTH_KM
    return np.arctan(EARTH_KM * np.sin(psi) / (EARTH_KM * (1 - np.cos(psi)) + scenario.altitude_km))


def range_km(scenario, theta):
    """By the cosine rule."""
    orbit_km, psi = EARTH_KM + scenario.altitude_km, ground_km(scenario, theta) / EARTH_KM
    return np.sqrt(EARTH_KM**2 + orbit_km**2 - 2 * EARTH_KM * orbit_km * np.cos(psi))


def extra_loss_db(scenario, theta):
    return 2 * db(range_km(scenario, theta) / scenario.altitude_km)


def target_dbi(scenario, theta):
    """The path loss's shape, through the gains at nadir and at the edge."""
    share = extra_loss_db(scenario, theta) / extra_loss_db(scenario, np.radians(scenario.coverage_half_angle_deg))
    return scenario.nadir_gain_dbi + share * (scenario.edge_gain_dbi - scenario.nadir_gain_dbi)


def free_space_loss_db(scenario, theta):
    """Friis, in km and GHz."""
    return 92.4478 + 2 * db(range_km(scenario, theta) * scenario.frequency_ghz)


def headroom_db(scenario, theta, gain_dbi):
    """Eb/N0 at full power over the nominal one."""
    s = scenario
    received_dbw = s.terminal_eirp_dbm - 30 - s.link_loss_db - free_space_loss_db(s, theta) + gain_dbi
    return received_dbw - db(1.380649e-23 * s.system_temperature_k * s.bit_rate_bps) - s.ebn0_db


def gains_dbi(scenario, theta, phi):
    """(beam, place), straight from the scenario's only antenna."""
    theta, phi = np.broadcast_arrays(theta, phi)
    directions = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    return db(antenna_of(scenario, scenario.designs[0]).gains(directions))


def serving_beams(scenario, theta, phi):
    if scenario.serving == "strongest":
        return gains_dbi(scenario, theta, phi).argmax(axis=0)
    return layout_of(scenario).cell_at(*np.broadcast_arrays(np.atleast_1d(theta), phi))


def serving_dbi(scenario, theta, phi):
    return np.take_along_axis(gains_dbi(scenario, theta, phi), serving_beams(scenario, theta, phi)[None], 0)[0]
