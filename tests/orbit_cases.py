"""The scenarios behind the check values of the constellation's model, which a separate implementation gave."""

from engine import Scenario
from engine.inputs.operating import prepared

DEFAULTS = prepared(Scenario(designs="tapered"))
A = DEFAULTS.replace(rings="5,16", ring_aims_deg="15.65,40.44", aperture_wavelengths=5.79)
HEXAGONS = DEFAULTS.replace(cell_shape="hexagons", hexagons=37, reuse=3, aperture_wavelengths=6.5)
B = DEFAULTS.replace(
    altitude_km=1414, satellites=48, planes=8, phasing=1, inclination_deg=52, served_latitude_deg=55,
    environment="rural", rings="4,12", ring_aims_deg="18,45", aperture_wavelengths=4.2,
).with_min_elevation(10)  # fmt: skip
DEEP_SHADOWS = B.replace(shadow_loss_db=18, shadow_spread_db=9)


def seen_from(altitude_km, elevation_deg, **fields):
    return Scenario(altitude_km=altitude_km, coverage_half_angle_deg=1, **fields).with_min_elevation(elevation_deg)
