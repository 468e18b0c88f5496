"""A satellite over a spherical Earth. +z points to nadir; azimuth runs from +x towards +y."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .arrays import FloatArray

EARTH_RADIUS_KM = 6371.0
_LIGHT_M_PER_NS = 0.299792458


def wavelength_m(frequency_ghz: float) -> float:
    return _LIGHT_M_PER_NS / frequency_ghz


def limb_angle_deg(altitude_km: float) -> float:
    """Returns the off-nadir angle of the horizon."""
    return math.degrees(math.asin(EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km)))


def central_angle_rad(off_nadir_rad: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns the angle at the Earth's centre between nadir and where a ray lands."""
    sine = (1 + altitude_km / EARTH_RADIUS_KM) * np.sin(off_nadir_rad)
    return np.asarray(np.arcsin(np.minimum(sine, 1)) - off_nadir_rad)


def off_nadir_rad(central_rad: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns the off-nadir angle of the ray that lands at a central angle: the inverse of `central_angle_rad`."""
    return np.asarray(np.arctan2(np.sin(central_rad), 1 + altitude_km / EARTH_RADIUS_KM - np.cos(central_rad)))


def slant_range_km(cos_off_nadir: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns the distance from the satellite to where a ray first meets the Earth."""
    orbit_km = EARTH_RADIUS_KM + altitude_km
    along_km = np.multiply(orbit_km, cos_off_nadir)
    return np.asarray(along_km - np.sqrt(np.maximum(along_km**2 + EARTH_RADIUS_KM**2 - orbit_km**2, 0)))


def relative_path_gain(cos_off_nadir: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns the free-space path gain over that at nadir."""
    return (altitude_km / slant_range_km(cos_off_nadir, altitude_km)) ** 2


def elevation_deg(cos_off_nadir: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns the satellite's elevation, seen from where a ray lands."""
    sine = np.sqrt(np.maximum(1 - np.square(cos_off_nadir), 0))
    return np.asarray(np.degrees(np.arccos(np.minimum((1 + altitude_km / EARTH_RADIUS_KM) * sine, 1))))


def central_angle_at_elevation_rad(elevation_deg: float, altitude_km: float) -> float:
    elevation_rad = math.radians(elevation_deg)
    return math.acos(EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km) * math.cos(elevation_rad)) - elevation_rad


def off_nadir_at_elevation_deg(elevation_deg: float, altitude_km: float) -> float:
    """Returns the off-nadir angle of a place that sees the satellite at that elevation, by the sine rule."""
    sine = EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km) * math.cos(math.radians(elevation_deg))
    return math.degrees(math.asin(sine))


def angles_rad(directions: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Returns the off-nadir angle and the azimuth of unit vectors: the inverse of `unit_directions`."""
    u, v, w = np.moveaxis(directions, -1, 0)
    return np.arctan2(np.hypot(u, v), w), np.arctan2(v, u)


def unit_directions(off_nadir_rad: ArrayLike, azimuth_rad: ArrayLike) -> FloatArray:
    """Returns the direction cosines (u, v, w) on a new last axis."""
    sine = np.sin(off_nadir_rad)
    parts = sine * np.cos(azimuth_rad), sine * np.sin(azimuth_rad), np.cos(off_nadir_rad)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)
