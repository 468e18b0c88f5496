"""How far the study of the constellation can be trusted: published geometries, and a simulation of the capacity."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..inputs.walker import with_constellation
from ..jobs import Slow, progress
from .constellation import Constellation, constellation_of, mean_overlap, proposed_constellation
from .coverage import farthest_rad, latitude_coverage
from .deltas import Deltas
from .evaluation import BandResult, orbit_result
from .simulation import Simulated, simulate, talkers_per_trial
from .zone import Zone

AGREEMENT = 0.10  # of the outage target, on top of the sampling error
_MOST_TRIALS, _FEWEST_TRIALS = 1000, 100
_MOST_GAINS = 3e8  # in all trials: some five seconds
_AMPLE_OVERLAP = 2.2  # the search starts from footprints that cover the Earth so many times; the best need under 2
# Ballard's best rosettes, and the farthest that any place is from a satellite (IEEE Trans. AES, 1980, Table I).
_ROSETTES = {
    "43.66:5/5/1": 69.15, "53.13:6/6/4": 66.42, "55.69:7/7/5": 60.26,
    "47.93:10/10/7": 51.53, "50.73:12/3/1": 47.90, "53.98:14/7/4": 41.96,
}  # fmt: skip


class Comparison(NamedTuple):
    """One published figure beside ours."""

    case: str
    figure: str
    unit: str
    published: float
    computed: float


@dataclass(frozen=True)
class _Computed:
    rows: list[tuple[str, str, str, float, float]]


def _covered_up_to_deg(shares: FloatArray) -> float:
    return float(np.flatnonzero(shares == 1).max())


def _best_rosette(satellites: int) -> Constellation:
    """Returns the delta that our search finds nearest to the whole Earth, given only its satellites."""
    # A footprint of radius ψ covers (1 − cos ψ) / 2 of the Earth.
    best, radius_rad = [], math.acos(1 - 2 * _AMPLE_OVERLAP / satellites)
    for planes in (each for each in range(satellites, 0, -1) if satellites % each == 0):
        if found := Deltas(planes, Zone(0, 90), radius_rad).best(satellites // planes):
            best.append(found.constellation)
            radius_rad = found.farthest_rad
    return best[-1]


def _farthest_anywhere_deg(constellation: Constellation) -> float:
    """Returns the largest central angle to the nearest satellite, which lies between whole degrees of latitude."""
    whole_deg = np.arange(91.0)
    peaks_deg = whole_deg[farthest_rad(constellation, np.radians(whole_deg)).argsort()[-4:]]
    finer_deg = np.clip(peaks_deg[:, None] + np.linspace(-0.5, 0.5, 21), 0, 90).ravel()
    return math.degrees(farthest_rad(constellation, np.radians(finer_deg)).max())


@stage((), Slow("Checking the published constellations", pool="analysis"))
def _published(_: Scenario) -> _Computed:
    iridium, globalstar = (with_constellation(Scenario(), name) for name in ("iridium", "globalstar"))
    deligo = Scenario(altitude_km=1626, coverage_half_angle_deg=10).with_min_elevation(14)
    coverages = []
    for index, scenario in enumerate((iridium, globalstar, with_constellation(deligo, "54:64/8/1"))):
        with progress.part(index, 4):
            coverages.append(latitude_coverage(scenario))
    of_iridium, of_globalstar, of_deligo = coverages
    proposal, proposed = proposed_constellation(iridium), "Iridium, against our proposal for 780 km and 8.2°"
    rows = [
        (proposed, "Satellites", "", 66, proposal.satellites),
        (proposed, "Planes", "", 6, proposal.planes),
        (proposed, "Plane spacing", "°", 31.6, proposal.plane_spacing_deg),
        ("Iridium, 86.4°: 66/6/3 at 780 km", "Lowest elevation", "°", 8.2, of_iridium.lowest_elevation_deg.min()),
        (
            "Globalstar, 52°: 48/8/1 at 1414 km",
            "One satellite up to",
            "°",
            70,
            _covered_up_to_deg(of_globalstar.single),
        ),
        ("Deligo, 54°: 64/8/1 at 1626 km", "One satellite up to", "°", 74, _covered_up_to_deg(of_deligo.single)),
        ("Deligo, 54°: 64/8/1 at 1626 km", "Two satellites up to", "°", 62, _covered_up_to_deg(of_deligo.double)),
    ]
    for notation, angle_deg in _ROSETTES.items():
        progress.report(0.9)
        ours = _best_rosette(constellation_of(with_constellation(Scenario(), notation)).satellites)
        case = f"Ballard's best, {notation}; our search finds {ours.notation}".replace(":", "°: ")
        rows.append((case, "Farthest from a satellite", "°", angle_deg, _farthest_anywhere_deg(ours)))
    return _Computed([(case, figure, unit, float(theirs), float(ours)) for case, figure, unit, theirs, ours in rows])


def published_geometries() -> list[Comparison]:
    """Returns the published figures of some constellations beside those that we compute for them."""
    return [Comparison(*row) for row in _published(Scenario()).rows]


class SimulationCheck(NamedTuple):
    """The limiting beam of the limiting band, simulated at the density at which the formula gives `formula`."""

    band: BandResult
    formula: float
    simulated: Simulated

    @property
    def agrees(self) -> bool:
        return abs(self.simulated.outage - self.formula) <= AGREEMENT * self.formula + self.simulated.margin


def simulation_check(scenario: Scenario, design: str, most_trials: int = _MOST_TRIALS) -> SimulationCheck | str:
    """Simulates a design at its capacity in the constellation, or says why that cannot be done."""
    band = orbit_result(scenario, design).limiting_band
    if band is None or not band.users_per_1000_km2:
        return "There is no capacity to check."
    talkers = talkers_per_trial(scenario, band.users_per_1000_km2)
    gains_per_trial = max(talkers, 1) * (scenario.cell_count + 20) * max(mean_overlap(scenario), 1)
    trials = min(most_trials, int(_MOST_GAINS / gains_per_trial))
    if trials < _FEWEST_TRIALS // 10:
        return f"{talkers:,.0f} active users in each trial are too many to draw one by one."
    span_deg, trials = (band.from_deg, band.to_deg), max(trials, _FEWEST_TRIALS)
    simulated = simulate(scenario, design, band.limiting_beam, span_deg, band.users_per_1000_km2, trials)
    return SimulationCheck(band, scenario.outage_target, simulated)
