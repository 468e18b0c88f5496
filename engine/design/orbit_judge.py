"""The judge of a design in its constellation.

A full evaluation covers every band of latitude, as `evaluate_orbit` does. A quick one covers only the bands that have
decided a figure so far: the one that limits the density, the busiest, and the one with the highest peak outage.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import earth
from ..antennas.designs import pattern_fields
from ..arrays import FloatArray
from ..cache import stage
from ..footprint.shadowing import shadow_probability_at
from ..inputs.field_lists import CONSTELLATION_FIELDS, LINK_FIELDS, SURROUNDING_FIELDS
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..orbit.band import LoadedBand, loaded_bands
from ..orbit.constellation import footprint_km2, mean_overlap
from ..orbit.coverage import latitude_coverage
from ..orbit.evaluation import constellation_figures
from ..orbit.model import ORBIT
from ..orbit.sampling import bands_of
from .goal import Goal
from .judge_model import JudgeModel
from .judges import Assessment, Judge, scaled_antenna
from .margins import LADDER_DB, LOSSES_DB, RESERVE, RESERVE_DB, at_every_loss
from .ring_design import RingDesign
from .splits import Rings
from .surrogate import Estimate, Model, Surrogate

_SAMPLING_NOISE_DB = 0.15  # the peak outage is a quantile of sampled places, so it is a little rough in the size
_HIGHER_PEAK = 0.02  # by which another band's peak outage must pass the limiting band's to be worth watching
_RESTORABLE_DB = 3.0  # about what a few steps of tuning can add to a corner
# With deeper ones the surrogate, which has no second satellite, would carry nobody.
_SOFT_SHADOW_DB = {"shadow_loss_db": 6.0, "shadow_spread_db": 2.0}
_NOBODY_SERVED = "No satellite of this constellation ever serves a user in the served latitudes, whatever its antenna."


def _users_by_beam(scenario: Scenario, bands: Sequence[LoadedBand], is_density: bool) -> FloatArray:
    """Returns each beam's capacity, in the users per cell whose total is the figure that the goal counts."""
    area_km2 = footprint_km2(scenario) if is_density else max(band.served_km2 for band in bands)
    densities = np.min([band.beam_densities for band in bands], axis=0)
    return np.asarray(densities * area_km2 / 1000 / scenario.cell_carriers)


def _fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), *CONSTELLATION_FIELDS, *LINK_FIELDS, *SURROUNDING_FIELDS, "carriers")


@stage(_fields, Slow("Evaluating a design in orbit", pool="analysis"))
def _assess_in_orbit(
    scenario: Scenario, design: str, size_factor: float, numbers: tuple[int, ...] | None, is_density: bool
) -> Assessment:
    """Evaluates a design in the bands of latitude with those `numbers`, or in all for None."""
    bands = loaded_bands(scenario, scaled_antenna(scenario, design, size_factor), numbers)
    if not bands:
        raise InputError({"inclination_deg": _NOBODY_SERVED})
    density, users = constellation_figures(bands)
    limiting, busiest = min(bands, key=lambda band: band.density), max(bands, key=lambda band: band.served_km2)
    peaks = np.array([band.peak_outages(density, [0, RESERVE_DB]) for band in bands])  # (band, loss)
    highest = list(dict.fromkeys(bands[index] for index in peaks.argmax(axis=0)))
    deciding = [limiting, busiest]
    if peaks[:, 0].max() > peaks[bands.index(limiting), 0] + _HIGHER_PEAK:
        deciding.append(highest[0])
    outages = at_every_loss(np.max([band.peak_outages(density, LADDER_DB) for band in highest], axis=0))
    by_beam = _users_by_beam(scenario, [limiting, busiest], is_density)
    return Assessment(
        users_by_beam=by_beam,
        outage_by_loss=outages,
        outage_bound_by_loss=np.interp(LOSSES_DB + _SAMPLING_NOISE_DB, LOSSES_DB, outages),
        calls=users,
        users_per_1000_km2=density,
        deciding_bands=list(dict.fromkeys(band.number for band in deciding)),
    )


def _band_cost(scenario: Scenario, beams: int) -> float:
    """Returns what one band takes from the budget.

    The places sampled grow with the beams beyond 32, and each costs more with more beams and more overlap.
    """
    return float(max(beams / 32, 1) * (0.6 + beams / 50) * max(mean_overlap(scenario) / 2, 1) ** 0.7)


class InConstellation(Judge):
    """Counts the users per satellite, or with `is_density` the users that its density would put in one footprint."""

    model = ORBIT
    has_own_models = may_hide_dead_spots = True

    def __init__(self, is_density: bool) -> None:
        self.is_density = is_density
        self.watched_bands: tuple[int, ...] = ()

    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        numbers = None if is_full or not self.watched_bands else self.watched_bands
        found = _assess_in_orbit(scenario, scenario.designs[0], size_factor, numbers, self.is_density)
        if numbers is None:
            self.watched_bands = tuple(sorted({*self.watched_bands, *found.deciding_bands}))
        return found

    def cost(self, scenario: Scenario, is_full: bool) -> float:
        bands = len(bands_of(scenario)) if is_full or not self.watched_bands else len(self.watched_bands)
        return (0.5 + bands) * _band_cost(scenario, scenario.cell_count)

    def figures(self, scenario: Scenario, by_size: Mapping[float, Assessment]) -> dict[str, Any]:
        nominal, sizes = by_size[1.0], by_size.values()
        return {
            "users": nominal.calls / scenario.cell_carriers,
            "users_per_satellite": int(nominal.calls),
            "lowest_users_total": int(min(each.calls for each in sizes)),
            "users_per_1000_km2": nominal.users_per_1000_km2,
            "lowest_users_per_1000_km2": min(each.users_per_1000_km2 for each in sizes),
        }

    def surrogate_scenario(self, goal: Goal) -> Scenario:
        """Keeps only the part of the footprint that the satellite ever has to serve, among fully loaded neighbours."""
        scenario = goal.scenario.replace(outside_load=1)
        if scenario.satellites is not None and goal.min_gain_dbi is None:
            coverage = latitude_coverage(scenario)
            needed_deg = coverage.lowest_elevation_deg[coverage.latitudes_deg <= scenario.served_latitude_deg].min()
            if needed_deg > scenario.min_elevation_deg + 1:
                half_angle_deg = earth.off_nadir_at_elevation_deg(float(needed_deg), scenario.altitude_km)
                scenario, _ = scenario.salvage({"coverage_half_angle_deg": round(half_angle_deg, 2)})
        return _with_softer_shadows(scenario) if scenario.diversity == "on" else scenario

    def tuning_models(self, goal: Goal, start: RingDesign) -> list[Model]:
        free, with_live_corners = _WatchedBands(self, goal), _WithLiveCorners(self, goal)
        return [with_live_corners, free] if with_live_corners.has_live_corners(start, goal) else [free]


def _with_softer_shadows(scenario: Scenario) -> Scenario:
    """Returns the scenario with fewer and shallower shadows, since with diversity most only hand a call over."""
    middle_deg = scenario.min_elevation_deg + (90 - scenario.min_elevation_deg) / 4
    shadowed = shadow_probability_at(scenario, middle_deg)
    depths = {name: min(getattr(scenario, name), most_db) for name, most_db in _SOFT_SHADOW_DB.items()}
    return scenario.replace(environment="uniform", shadow_probability=shadowed * (1 + shadowed) / 2, **depths)


class _WatchedBands(JudgeModel):
    """The model of tapered rings in orbit.

    Half as many moments and places would do for the users, but the slopes of the peak outage would then be noise.
    """

    difference_step = 0.04  # wide enough to step over the roughness of sampling
    first_trust_radius = 0.1
    least_gain = 3e-3
    most_steps = 6
    near_enough_db = 0.2


class _WithLiveCorners(_WatchedBands):
    """The same model, in which the corners between the beams must also not be dead for a satellite alone.

    The peak outage in orbit leaves out the worst 0.1% of users. On that alone, the optimiser would open a small dead
    spot at nadir for a fraction of a per cent more users.
    """

    def __init__(self, judge: InConstellation, goal: Goal) -> None:
        super().__init__(judge, goal)
        self._surrogates: dict[int, Surrogate] = {}  # by the number of beams

    def estimate(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray, goal: Goal) -> Estimate:
        in_orbit = super().estimate(rings, aims_rad, apertures, goal)
        return in_orbit._replace(own_margins_db=self._corner_margins_db(rings, aims_rad, apertures, goal))

    def has_live_corners(self, design: RingDesign, goal: Goal) -> bool:
        """Returns whether a design keeps this model's own constraint, or so nearly that tuning will restore it."""
        aims_rad, apertures = np.array([design.aims_rad]), np.array([design.aperture_wavelengths])
        return bool(self._corner_margins_db(design.rings, aims_rad, apertures, goal).min() > -_RESTORABLE_DB)

    def _corner_margins_db(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray, goal: Goal) -> FloatArray:
        """Returns how far the corners inside the outermost ring are from being dead (design, corner)."""
        beams = sum(rings)
        if beams not in self._surrogates:
            scenario = self._judge.surrogate_scenario(goal)
            self._surrogates[beams] = Surrogate(scenario, beams, 1.1 * float(apertures.max()), has_rim=False)
        return self._surrogates[beams].estimate(rings, aims_rad, apertures, goal).margins_db[:, RESERVE] + RESERVE_DB
