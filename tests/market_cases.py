"""The scenarios behind the check values of the market's model, and a small market for tests that need any result."""

import csv
import gzip
from functools import cache
from pathlib import Path

import numpy as np

from engine import with_constellation
from engine.demand import Demand
from tests.orbit_cases import DEFAULTS

D = DEFAULTS.replace(rings="5,18", ring_aims_deg="15.03,39.24", aperture_wavelengths=6.16, market="India")
INCLINED = with_constellation(D, "31:143/11/8")
HEXAGONS = INCLINED.replace(cell_shape="hexagons", hexagons=37, reuse=3, aperture_wavelengths=6.5, ring_aims_deg=())
MESSAGES = D.replace(
    satellites=24, planes=4, phasing=1, inclination_deg=97.6, plane_spacing_deg=45, altitude_km=550,
    rings="1,6", ring_aims_deg="0,45", aperture_wavelengths=2,
    service="messages", bit_rate_bps=300, carriers=1, carrier_bandwidth_hz=200e3,
).with_min_elevation(10)  # fmt: skip
SMALL = D.replace(market="Sri Lanka")

CENSUS = Path(__file__).parents[2] / "shared/population/population.csv.gz"
_CODES = {"India": "IND", "Indonesia": "IDN"}


@cache
def _census_rows():
    with gzip.open(CENSUS, "rt") as stream:
        return list(csv.reader(stream))[1:]


def census_demand(scenario):
    """The Gridded Population of the World for India, Indonesia or the world, in cells of 0.5°."""
    code = _CODES.get(scenario.market[0])
    rows = [(lat, lon, people, km2) for lat, lon, country, people, km2 in _census_rows() if code in (None, country)]
    latitudes, longitudes, people, areas = np.array(rows, dtype=float).T
    people = np.minimum(people, (scenario.most_people_per_km2 or 1e12) * areas)
    return Demand(latitudes, longitudes, people, areas).where(people > 0)
