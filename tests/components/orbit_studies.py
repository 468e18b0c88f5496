"""Small studies of a constellation, and the engine's own results for them."""

from functools import cache

from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import evaluate_orbit

# Three bands and seven beams, with a gap at the higher latitudes.
SMALL = (
    "?v=4&tab=orbit&designs=tapered&rings=1,6&aperture_wavelengths=2.6&terminal_eirp_dbm=33&altitude_km=1400"
    "&satellites=40&planes=8&phasing=1&inclination_deg=30&served_latitude_deg=60&latitude_deg=-20&longitude_deg=178"
    "&c1=Wide&c1.design=tapered&c1.aperture_wavelengths=2"
)


def study_at(address=SMALL):
    document, notices = Document.at(address)
    assert notices == []
    return Study(document)


@cache
def expected(**changes):
    return evaluate_orbit(study_at().scenario.replace(**changes))
