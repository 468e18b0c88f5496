"""The outage and the capacity of a satellite in one band of latitude."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import toeplitz
from scipy.special import ndtr, ndtri

from ..antennas.base import Antenna
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..cache import cached_property, progress
from ..capacity.link import Link, Sources
from ..capacity.reach import Shortfall
from ..capacity.tabulating import histograms
from ..inputs.scenario import Scenario
from .constellation import footprint_km2
from .loading import Load, Loader, OwnUsers
from .sampling import NORMAL, bands_of
from .serving import Rankings, rank_satellites, ranking_depth

LEAST_BEAM_SHARE = 1 / 20  # of the mean beam's users; a beam with fewer does not limit the band
WORST_LEFT_OUT = 1e-3  # the share of users that the peak outage leaves out
_SCREENED, _FEWEST_SCREENED = 4e-3, 20  # of the places, those whose outage is computed in full to find that peak
_STEP_NEPERS = 0.25 * NEPERS_PER_DB
_TAIL = 4.5  # standard deviations of a shadow's loss
_LEAST_LOAD = 1e-6  # of the load at which the mean interference alone equals the signal
_TOLERANCE = 1e-4  # of a capacity, relative
_LAST_STEP = 30 * _TOLERANCE  # a secant step's error is of the order of its square
_USUAL_LOAD, _USUAL_SLOPE = -0.9, 2.5  # where a search starts: the log of that share, and the slope of `_excess`


def _blur(points: int, spread: float) -> FloatArray:
    """Returns one side of a Gaussian of this spread in steps, unscaled, and cut off where it no longer counts."""
    steps = np.arange(points) / spread
    return np.where(steps <= _TAIL, np.exp(-(np.minimum(steps, _TAIL) ** 2) / 2), 0)


def _shortfall(own: OwnUsers, rows: IntArray, count: int, shadow_spread: float) -> Shortfall:
    """Returns how the users of each row are received, clear and in shadow. Both states have the same length of axis."""
    low, high = own.receptions.min(), own.receptions.max()
    steps = _STEP_NEPERS, max(_STEP_NEPERS, shadow_spread / 12)
    starts = [
        step * math.floor((low - tail) / step - 1) for step, tail in zip(steps, (0, _TAIL * shadow_spread), strict=True)
    ]
    points = 4 + math.ceil(max((high - low) / steps[0], (high - low + 2 * _TAIL * shadow_spread) / steps[1]))
    areas, axes = np.empty((count, 2, points)), np.empty((count, 2, 2))
    for state, (start, step, spread) in enumerate(zip(starts, steps, (0, shadow_spread), strict=True)):
        users = histograms(rows, (own.receptions - start) / step, own.areas_km2 * own.chances[state], (count, points))
        if spread > 1e-6:
            users = users @ toeplitz(_blur(points, spread / step))
        below = np.cumsum(users, axis=1) / np.maximum(users.sum(axis=1, keepdims=True), GAIN_FLOOR)
        areas[:, state], axes[:, state] = np.cumsum(below, axis=1) - below, (start, step)
    return Shortfall(areas, axes)


class LoadedBand:
    """One band of one antenna on one link. Densities are in users per 1,000 km², on all the carriers.

    A *row* is one beam at one moment at which it has users. A beam's outage is the mean of its rows' by their users.
    """

    def __init__(self, scenario: Scenario, link: Link, band: int, load: Load) -> None:
        self.number, self.span, self._link, own = band, bands_of(scenario)[band], link, load.own
        self._footprint_km2, self._beam_count = footprint_km2(scenario), load.mean.shape[1]
        pairs = own.moments * self._beam_count + own.beams
        has_users = np.bincount(pairs) > 0
        used, rows = np.flatnonzero(has_users), (np.cumsum(has_users) - 1).take(pairs)
        self._own, self._own_rows, self._row_beams = own, rows, used % self._beam_count
        self._own_km2 = own.areas_km2 * load.moment_weights[own.moments]
        clear_km2, shadowed_km2 = (np.bincount(rows, self._own_km2 * each) for each in own.chances)
        self._row_km2 = clear_km2 + shadowed_km2
        self.beam_km2 = np.bincount(self._row_beams, self._row_km2, self._beam_count).astype(float)
        self.served_km2 = float(self.beam_km2.sum())

        per_density = np.array([load.mean.ravel()[used], load.variance.ravel()[used]]) / (
            1000 * scenario.carriers_per_beam
        )
        nobody = np.zeros(per_density.shape)  # the other users of a Poisson field are the same field
        # The rows' share in shadow is known outright, so it is given as a profile with a scale of 1.
        self._rows = replace(link, shadow_scale=np.array(1.0)).beams_under(
            Sources(one_own_user=nobody, inside=per_density, outside=nobody),
            shadowed_km2 / self._row_km2,
            _shortfall(own, rows, len(used), float(link.shadow_spread)),
        )
        self._counted = np.flatnonzero(self.beam_km2 >= LEAST_BEAM_SHARE * self.beam_km2.mean())

    @property
    def served_share(self) -> float:
        """The mean area that the satellite serves, over its footprint's."""
        return self.served_km2 / self._footprint_km2

    def users_at(self, density: float) -> float:
        """Returns the users that the satellite carries at this density."""
        return density * self.served_km2 / 1000

    def beam_outages(self, densities: ArrayLike, beams: IntArray) -> FloatArray:
        """Returns the mean outage of each of `beams`, which must have users, at one density or at one for each."""
        by_beam = np.full(self._beam_count, np.nan)
        by_beam[beams] = densities
        rows = np.flatnonzero(~np.isnan(by_beam[self._row_beams]))
        failing_km2 = self._row_km2[rows] * self._rows.picked(rows).outage(by_beam[self._row_beams[rows]])
        by_beam_km2 = np.bincount(self._row_beams[rows], failing_km2, self._beam_count)
        return np.asarray(by_beam_km2[beams] / self.beam_km2[beams])

    def _excess(self, log_densities: ArrayLike, beams: IntArray) -> FloatArray:
        """Returns the outage less the target, on scales on which it is close to a straight line."""
        outages = np.clip(self.beam_outages(np.exp(log_densities), beams), 1e-300, 1 - 1e-16)
        return np.asarray(ndtri(outages) - ndtri(self._link.target))

    def _log_saturation(self, beams: IntArray) -> FloatArray:
        """Returns the logarithm of the density at which each beam's mean interference equals the signal."""
        mean = np.bincount(self._row_beams, self._row_km2 * self._rows.each.mean, self._beam_count)[beams]
        return np.asarray(np.log(self._link.signal * self.beam_km2[beams] / np.maximum(mean, GAIN_FLOOR)))

    def _capacities(self, beams: IntArray, log_guesses: FloatArray) -> FloatArray:
        """Returns the density at which each of `beams` meets the target, by a secant search inside a bracket."""
        saturation = self._log_saturation(beams)
        least = saturation + math.log(_LEAST_LOAD)
        low, high = least.copy(), saturation + math.log(1000)
        current = np.clip(log_guesses, low, high)
        previous, previous_excess = np.full((2, len(beams)), np.nan)
        unsettled = np.arange(len(beams))
        for step in range(60):
            if not len(unsettled):
                break
            at, excess = current[unsettled], self._excess(current[unsettled], beams[unsettled])
            low[unsettled], high[unsettled] = (
                np.where(excess <= 0, at, low[unsettled]),
                np.where(excess > 0, at, high[unsettled]),
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                slope = (excess - previous_excess[unsettled]) / (at - previous[unsettled]) if step else _USUAL_SLOPE
                secant = at - excess / slope
            is_trusted = (secant >= low[unsettled]) & (secant <= high[unsettled]) & (step < 8 or step % 2 == 1)
            previous[unsettled], previous_excess[unsettled] = at, excess
            current[unsettled] = np.where(is_trusted, secant, (low[unsettled] + high[unsettled]) / 2)
            is_close = is_trusted & (step > 0) & (np.abs(secant - at) < _LAST_STEP)
            unsettled = unsettled[~is_close & (high[unsettled] - low[unsettled] > _TOLERANCE)]
        return np.where(current < least + 2 * _TOLERANCE, 0, np.exp(current))

    @cached_property
    def beam_densities(self) -> FloatArray:
        """Each beam's own capacity; infinite for a beam with too few users to count."""
        densities = np.full(self._beam_count, np.inf)
        densities[self._counted] = self._capacities(self._counted, self._log_saturation(self._counted) + _USUAL_LOAD)
        return densities

    @cached_property
    def _limit(self) -> tuple[int, float]:
        """The limiting beam and its capacity. Only the beams that fail at the lowest capacity so far are solved."""
        saturations = self._log_saturation(self._counted)
        first = self._counted[[saturations.argmin()]]
        (density,) = self._capacities(first, saturations.min(keepdims=True) + _USUAL_LOAD)
        others = self._counted[self._counted != first[0]]
        if density == 0 or not len(others):
            return int(first[0]), float(density)
        failing = others[self.beam_outages(density, others) > self._link.target]
        beams = np.append(first, failing)
        densities = np.append(density, self._capacities(failing, np.full(len(failing), math.log(density))))
        return int(beams[densities.argmin()]), float(densities.min())

    @property
    def limiting_beam(self) -> int:
        return self._limit[0]

    @property
    def density(self) -> float:
        """The band's capacity: the highest density at which every beam that counts meets the outage target."""
        return self._limit[1]

    @cached_property
    def _strongest(self) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
        """Where we rank first: each place's row, area and reception, and the shares of its calls in each state."""
        first = np.flatnonzero(self._own.is_strongest)
        chances = self._own.chances.take(first, axis=1)
        return (
            self._own_rows[first],
            self._own_km2[first],
            self._own.receptions[first],
            chances / (chances[0] + chances[1]),
        )

    def peak_outage(self, density: float, loss_db: float = 0) -> float:
        """Returns the highest outage of the users for whom we are the strongest, leaving out the worst 0.1%.

        With `loss_db`, each of them is received so much weaker while the interference stays as it is. With diversity,
        a user's outage is that of the calls which we carry.
        """
        rows, areas_km2, receptions, chances = self._strongest
        if not len(rows):
            return 0.0
        receptions = receptions - NEPERS_PER_DB * loss_db
        clear, shadowed = self._rough_outages(density, rows, receptions)
        count = min(_FEWEST_SCREENED + int(_SCREENED * len(rows)), len(rows))
        worst = np.argpartition(chances[0] * clear + chances[1] * shadowed, -count)[-count:]
        spread = float(self._link.shadow_spread)
        by_state = self._rows.picked(rows[worst]).outage_by_reception(density, receptions[worst, None], spread)
        outages = np.sum(chances[:, worst] * by_state[..., 0], axis=0)
        order = np.argsort(-outages)
        shares = areas_km2[worst][order] / areas_km2.sum()
        return min(float(np.interp(WORST_LEFT_OUT, np.cumsum(shares) - shares / 2, outages[order])), 1)

    def peak_outages(self, density: float, losses_db: ArrayLike) -> FloatArray:
        """Returns `peak_outage` for each of a ladder of losses."""
        return np.array([self.peak_outage(density, loss_db) for loss_db in np.ravel(losses_db)])

    def _rough_outages(self, density: float, rows: IntArray, receptions: FloatArray) -> list[FloatArray]:
        """Returns each user's outage clear and in shadow, roughly, which serves only to put the users in order.

        The level that a user needs is taken as Gaussian, and a hyperbolic tangent stands for its distribution function.
        """
        link, (mean, deviation) = self._link, self._rows.interference(density)
        level, wobble = np.log((mean + link.noise) / link.signal), np.maximum(deviation / (mean + link.noise), 1e-3)
        states = (link.error_clear, 0, 0), (link.error_shadowed, link.shadow_loss, link.shadow_spread)
        outages, singles = [], receptions.astype(np.float32)
        for error, loss, spread in states:
            by_row = ndtr(-level / np.hypot(error, wobble)), level - link.headroom + loss, np.hypot(spread, wobble)
            error_will_do, needed, deviations = (each.astype(np.float32).take(rows) for each in by_row)
            outages.append(1 - error_will_do * (0.5 + 0.5 * np.tanh(0.85 * (singles - needed) / deviations)))
        return outages


def bands_from(scenario: Scenario, rankings: Rankings) -> Iterator[LoadedBand]:
    """Yields the ranked bands on the scenario's link, leaving out those whose satellites serve nobody."""
    loader = Loader(scenario, rankings)
    for band in rankings.bands:
        progress.report(rankings.bands.index(band) / len(rankings.bands))
        if load := loader.load(band):
            yield LoadedBand(scenario, loader.link, band, load)


def loaded_bands(
    scenario: Scenario, antenna: Antenna, bands: Sequence[int] | None = None, fineness: float = NORMAL
) -> list[LoadedBand]:
    """Returns the bands with these numbers, or all, for any antenna that goes with the scenario's cells.

    Only the geometry is cached. The scenario is taken as it is, and not moved to the real system. A band whose
    satellites serve nobody is left out.
    """
    numbers = range(len(bands_of(scenario))) if bands is None else bands
    return list(bands_from(scenario, rank_satellites(scenario, antenna, numbers, ranking_depth(scenario), fineness)))
