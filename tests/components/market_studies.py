"""Small studies of a market, and the engine's own results for them."""

from engine import evaluate_market
from tests.components.orbit_studies import study_at

# It lies across 180°, and has a gap.
FIJI = (
    "?v=4&tab=market&market=Fiji&designs=tapered&rings=1,6&aperture_wavelengths=2.6&terminal_eirp_dbm=33"
    "&altitude_km=1400&satellites=12&planes=4&phasing=1&inclination_deg=25"
    "&c1=Wide&c1.design=tapered&c1.aperture_wavelengths=2"
)


def fiji(more=""):
    return study_at(FIJI + more)


def expected():
    return evaluate_market(fiji().scenario)
