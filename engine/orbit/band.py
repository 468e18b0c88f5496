"""The outage and the capacity of a satellite in one band of latitude."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ..antennas.base import Antenna, chunks
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..cache import cached_property
from ..capacity.link import Link
from ..capacity.reach import Grid, Shortfall
from ..capacity.solver import Solver
from ..inputs.scenario import Scenario
from ..jobs import progress
from .constellation import footprint_km2
from .loading import Load, Loader
from .sampling import NORMAL, bands_of
from .serving import OwnGains, Paths, Ranker, ranking_depth

LEAST_BEAM_SHARE = 1 / 20  # of the mean beam's users; a beam with fewer does not limit the band
WORST_LEFT_OUT = 1e-3  # the share of users that the peak outage leaves out
_SCREENED, _FEWEST_SCREENED = 4e-3, 20  # of the places, those whose outage is computed in full to find that peak
_PLACES_AT_ONCE = 20_000  # each takes about 1 kB while its outage is computed
_STEP_NEPERS = 0.25 * NEPERS_PER_DB
_TAIL = 4.5  # standard deviations of a shadow's loss


def _grid(receptions: FloatArray, rows: int, shadow_spread: float) -> Grid:
    """Returns one grid for all the rows. It stays put as the gains change, so that results are smooth in those."""
    low, high, tails = receptions.min(), receptions.max(), np.array([0, _TAIL * shadow_spread])
    steps = np.array([_STEP_NEPERS, max(_STEP_NEPERS, shadow_spread / 12)])
    axes = np.transpose([steps * np.floor((low - tails) / steps - 1), steps])
    return Grid(np.tile(axes, (rows, 1, 1)), 4 + math.ceil(np.max((high - low + 2 * tails) / steps)), _TAIL)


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
        self._row_beams = used % self._beam_count
        own_km2 = own.areas_km2 * np.array([each.weight for each in load.moments])[own.moments]
        clear_km2, shadowed_km2 = (np.bincount(rows, own_km2 * each) for each in own.chances)
        self._row_km2 = clear_km2 + shadowed_km2
        self.beam_km2 = np.bincount(self._row_beams, self._row_km2, self._beam_count).astype(float)
        # The slivers that are served from beyond the band's first 10° would hide how busy its satellites are.
        is_beyond = np.array([each.is_beyond for each in load.moments])[used // self._beam_count]
        self.served_km2 = float(self._row_km2[~is_beyond].sum())

        per_density, spread = 1000 * scenario.carriers_per_beam, float(link.shadow_spread_nepers)
        grid = _grid(own.receptions, len(used), spread)
        self._rows = link.poisson_beams(
            mean=load.mean.take(used) / per_density,
            variance=load.variance.take(used) / per_density,
            shadowed=shadowed_km2 / self._row_km2,
            shortfall=Shortfall.of(rows, own.receptions, own.areas_km2 * own.chances, spread, grid),
        )
        self._counted = np.flatnonzero(self.beam_km2 >= LEAST_BEAM_SHARE * self.beam_km2.mean())
        # The peak outage needs only the places where we rank first, with the shares of their calls in each state.
        first = np.flatnonzero(own.is_strongest)
        chances = own.chances.take(first, axis=1)
        self._strongest = rows[first], own_km2[first], own.receptions[first], chances / (chances[0] + chances[1])
        self._strongest_places = own.places[first]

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

    def _solver(self) -> Solver:
        """Returns the solver whose cases are the beams."""
        mean_km2 = np.bincount(self._row_beams, self._row_km2 * self._rows.each.mean, self._beam_count)
        saturation = self._link.signal * self.beam_km2 / np.maximum(mean_km2, GAIN_FLOOR)
        return Solver.from_saturation(self.beam_outages, self._link.target, saturation)

    @cached_property
    def beam_densities(self) -> FloatArray:
        """Each beam's own capacity; infinite for a beam with too few users to count."""
        densities = np.full(self._beam_count, np.inf)
        densities[self._counted] = self._solver().capacities(self._counted)
        return densities

    @cached_property
    def _limit(self) -> tuple[int, float]:
        (beam,), (density,) = self._solver().limiting(self._counted[None])
        return int(beam), float(density)

    @property
    def limiting_beam(self) -> int:
        return self._limit[0]

    @property
    def density(self) -> float:
        """The band's capacity: the highest density at which every beam that counts meets the outage target."""
        return self._limit[1]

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
        outages = self._outages(density, rows[worst], receptions[worst], chances[:, worst])
        order = np.argsort(-outages)
        shares = areas_km2[worst][order] / areas_km2.sum()
        return min(float(np.interp(WORST_LEFT_OUT, np.cumsum(shares) - shares / 2, outages[order])), 1)

    def _outages(self, density: float, rows: IntArray, receptions: FloatArray, chances: FloatArray) -> FloatArray:
        spread = float(self._link.shadow_spread_nepers)
        by_state = self._rows.picked(rows).outage_by_reception(density, receptions[:, None], spread)
        return np.asarray(np.sum(chances * by_state[..., 0], axis=0))

    def place_outages(self, density: float) -> Iterator[tuple[IntArray, FloatArray]]:
        """Yields, in parts, the places at which we are the strongest and their outages. Each recurs for each moment."""
        rows, _, receptions, chances = self._strongest
        for part in chunks(len(rows), _PLACES_AT_ONCE):
            yield self._strongest_places[part], self._outages(density, rows[part], receptions[part], chances[:, part])

    def peak_outages(self, density: float, losses_db: ArrayLike) -> FloatArray:
        """Returns `peak_outage` for each of a ladder of losses."""
        return np.array([self.peak_outage(density, loss_db) for loss_db in np.ravel(losses_db)])

    def _rough_outages(self, density: float, rows: IntArray, receptions: FloatArray) -> list[FloatArray]:
        """Returns each user's outage clear and in shadow, roughly, which serves only to put the users in order.

        The level that a user needs is taken as Gaussian, and a hyperbolic tangent stands for its distribution function.
        """
        link, (mean, deviation) = self._link, self._rows.interference(density)
        level, wobble = np.log((mean + link.noise) / link.signal), np.maximum(deviation / (mean + link.noise), 1e-3)
        states = (
            (link.error_clear_nepers, 0, 0),
            (link.error_shadowed_nepers, link.shadow_loss_nepers, link.shadow_spread_nepers),
        )
        outages, singles = [], receptions.astype(np.float32)
        for error, loss, spread in states:
            reception_needed = level - link.headroom_nepers + loss
            by_row = ndtr(-level / np.hypot(error, wobble)), reception_needed, np.hypot(spread, wobble)
            error_will_do, needed, deviations = (each.astype(np.float32).take(rows) for each in by_row)
            outages.append(1 - error_will_do * (0.5 + 0.5 * np.tanh(0.85 * (singles - needed) / deviations)))
        return outages


def bands_from(
    scenario: Scenario, gains: OwnGains, parts: Callable[[int], Iterable[Paths]], numbers: Sequence[int] | None = None
) -> list[LoadedBand]:
    """Puts the bands with these numbers, or all, on the scenario's link. `parts` gives the paths of each."""
    loader, bands = Loader(scenario, gains), []
    numbers = range(len(bands_of(scenario))) if numbers is None else numbers
    for done, band in enumerate(numbers):
        with progress.part(done, len(numbers)):
            if load := loader.load(band, parts(band)):
                bands.append(LoadedBand(scenario, loader.link, band, load))
    return bands


def loaded_bands(
    scenario: Scenario, antenna: Antenna, bands: Sequence[int] | None = None, fineness: float = NORMAL
) -> list[LoadedBand]:
    """Returns the bands with these numbers, or all, for any antenna that goes with the scenario's cells.

    Only the geometry is cached. The scenario is taken as it is, and not moved to the real system. A band whose
    satellites serve nobody is left out.
    """
    ranker = Ranker(scenario, antenna, ranking_depth(scenario), fineness)
    return bands_from(scenario, ranker.gains, ranker.parts, bands)
