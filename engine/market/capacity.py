"""The outage at each place of a market, and the load at which the places meet the target."""

import numpy as np
from numpy.typing import ArrayLike

from ..antennas.base import Antenna
from ..arrays import GAIN_FLOOR, FloatArray, IntArray
from ..cache import cached_property
from ..capacity.solver import Solver
from ..earth import EARTH_RADIUS_KM
from ..inputs.scenario import Scenario
from ..jobs import progress
from ..orbit.band import WORST_LEFT_OUT
from .loading import Load, Loader
from .outage import outage_table
from .places import Places, places_of
from .sampling import Resolution, full_resolution
from .sightings import covered_shares, even_sightings

USERS_LEFT_OUT = 0.05  # the share of the users, at the worst places, who may miss the target
_NEARBY_KM = 400
_PEAK_BINS = 4000
_GROUPS = 16  # of moments, whose scatter gives the sampling error


def offered_shares(scenario: Scenario, resolution: Resolution) -> FloatArray:
    """Returns each place's share of the traffic while it is covered. A device keeps its messages until then."""
    shares = places_of(scenario, resolution.places).shares
    if scenario.service == "calls":
        return shares
    with progress.part(0, 10**6):  # its own progress would run ahead of the work that follows
        return np.asarray(shares / np.maximum(covered_shares(scenario, resolution), 1 / resolution.moments))


class LoadedMarket:
    """A market with one antenna on one link. `users` are simultaneous calls in the whole market, in erlangs."""

    def __init__(self, scenario: Scenario, places: Places, offered: FloatArray, moments: int, load: Load) -> None:
        self.places, self._offered, self._moments, self._load = places, offered, moments, load
        self._table, self._target = outage_table(scenario), scenario.outage_target
        self._columns, self._call_places = self._table.columns(load), (load.samples % len(offered)).astype(np.intp)
        self._firsts = np.flatnonzero(np.diff(load.samples, prepend=-1))  # the first call of each covered sample
        self._times_covered = np.bincount(self._call_places[self._firsts], minlength=len(offered))
        self._covered = np.flatnonzero(self._times_covered)
        self._outages_by_load: dict[float, FloatArray] = {}

    @property
    def covered_shares(self) -> FloatArray:
        """The share of the time for which each place is covered."""
        return self._times_covered / self._moments

    @property
    def covered_share(self) -> float:
        return min(float(self.places.shares @ self.covered_shares), 1)

    def place_outages(self, users: float) -> FloatArray:
        """Returns each place's mean outage over the moments at which it is covered; NaN if it never is."""
        if users not in self._outages_by_load:
            progress.report(1)
            failing = self._table.failing(self._load, users, self._columns)
            times = np.where(self._times_covered, self._times_covered, np.nan)
            self._outages_by_load[users] = np.minimum(np.bincount(self._call_places, failing, len(times)) / times, 1)
        return self._outages_by_load[users]

    def _from_worst(self, outages: FloatArray) -> tuple[IntArray, FloatArray]:
        """Returns the covered places from the worst to the best, and the share of the users up to each one's end."""
        order = self._covered[np.argsort(-outages[self._covered])]
        ends = np.cumsum(self.places.shares[order])
        return order, ends / ends[-1]

    def judged_outage(self, users: float) -> float:
        """Returns the highest outage of any place, leaving out the worst 5% of the users who are ever covered."""
        if not len(self._covered):
            return 1.0
        outages = self.place_outages(users)
        order, ends = self._from_worst(outages)
        return float(outages[order[np.searchsorted(ends, USERS_LEFT_OUT, side="right")]])

    @cached_property
    def saturation(self) -> float:
        """The load at which the interference that the users meet, on average, equals their signal."""
        if not len(self._covered):
            return 1.0
        users = self._row_users
        return self._table.signal * float(users.sum() / max(users @ self._load.mean, GAIN_FLOOR))

    @cached_property
    def _row_users(self) -> FloatArray:
        load = self._load
        return np.bincount(load.rows, self._offered.take(self._call_places) * (load.clear + load.shadowed)).astype(
            float
        )

    @cached_property
    def users(self) -> float:
        """The market's capacity: the highest load at which `judged_outage` meets the target."""

        def outage(loads: FloatArray, _: object) -> FloatArray:
            return np.array([self.judged_outage(float(loads[0]))])

        return float(Solver.from_saturation(outage, self._target, 0.6 * self.saturation).capacities()[0])

    def limiting_place(self, users: float) -> tuple[float, float] | None:
        """Returns the latitude and longitude of the place with the highest outage; None if none is ever covered.

        A few users on the fringe of the coverage can fare worst without setting the limit. So of the places that hold
        the worst 5% of the users, only those count that have at least half as many of them nearby as any has.
        """
        if not len(self._covered):
            return None
        order, ends = self._from_worst(self.place_outages(users))
        worst = order[: np.searchsorted(ends, USERS_LEFT_OUT, side="right") + 1]
        points = self.places.points[worst]
        nearby = (points @ points.T > np.cos(_NEARBY_KM / EARTH_RADIUS_KM)) @ self.places.shares[worst]
        place, (latitudes_deg, longitudes_deg) = (
            worst[np.argmax(nearby >= nearby.max() / 2)],
            self.places.coordinates_deg,
        )
        return float(latitudes_deg[place]), float(longitudes_deg[place])

    def mean_outage(self, users: float) -> float:
        """Returns the share of all calls or messages that fail."""
        traffic = (self._offered * self._times_covered)[self._covered]
        return float(traffic @ self.place_outages(users)[self._covered] / traffic.sum()) if len(traffic) else 1.0

    def peak_outages(self, users: float, losses_db: ArrayLike = 0) -> FloatArray:
        """Returns the highest outage at any place and moment, leaving out the worst 0.1% of the users' time.

        It is given for each of `losses_db`, by which every user is received weaker while the interference stays.
        """
        if not len(self._covered):
            return np.ones(np.size(losses_db))
        weights, peaks = self.places.shares.take(self._call_places.take(self._firsts)), []
        for loss_db in np.ravel(losses_db):
            outages = self._table.failing(self._load, users, self._table.columns(self._load, loss_db))
            if len(self._firsts) < len(outages):
                outages = np.add.reduceat(outages, self._firsts)
            # A histogram is several times quicker than a sort.
            above = np.cumsum(np.bincount((outages * _PEAK_BINS).astype(np.intp), weights)[::-1])
            peaks.append((len(above) - 0.5 - np.searchsorted(above, WORST_LEFT_OUT * above[-1])) / _PEAK_BINS)
        return np.minimum(peaks, 1)

    def busiest_satellite_users(self, users: float) -> float:
        """Returns the most users that one satellite serves at any moment sampled."""
        load = self._load
        is_new = (np.diff(load.row_moments, prepend=-1) != 0) | (np.diff(load.row_satellites, prepend=-1) != 0)
        return users * float(np.bincount(np.cumsum(is_new), self._row_users).max()) if len(is_new) else 0.0

    def sampling_error(self) -> float:
        """Returns the relative error in `users` from sampling the moments, as two standard errors.

        The moments are dealt into groups. In each, the outage is averaged over the places that rank near the judged
        one. Its scatter between the groups, over its slope against the load, is the scatter of the capacity.
        """
        if not self.users:
            return 0.0
        outages = self.place_outages(self.users)
        order, ends = self._from_worst(outages)
        low, high = np.clip([np.append(0, ends[:-1]), ends], 0.5 * USERS_LEFT_OUT, 1.5 * USERS_LEFT_OUT)
        weights = np.zeros(len(outages))
        weights[order] = (high - low) / USERS_LEFT_OUT
        failing = self._table.failing(self._load, self.users, self._columns)
        residuals = failing - outages.take(self._call_places) * (self._load.clear + self._load.shadowed)
        residuals *= (weights / np.maximum(self._times_covered, 1)).take(self._call_places)
        by_group = np.bincount(self._load.samples // len(outages) % _GROUPS, residuals, _GROUPS)
        rise = weights[order] @ (self.place_outages(1.05 * self.users) - outages)[order] / np.log(1.05)
        return min(float(2 * np.sqrt(np.sum(by_group**2) * _GROUPS / (_GROUPS - 1)) / max(rise, GAIN_FLOOR)), 1)


def loaded_market(scenario: Scenario, antenna: Antenna, resolution: Resolution | None = None) -> LoadedMarket:
    """Returns the market with any antenna that goes with the scenario's cells, by default at the `full_resolution`.

    Only the geometry and the link's table are cached. The scenario is taken as it is, and not moved to the real system.
    """
    resolution = resolution or full_resolution(scenario)
    offered = offered_shares(scenario, resolution)
    load = Loader(scenario, antenna, resolution.grid_side).load(even_sightings(scenario, resolution), offered)
    return LoadedMarket(scenario, places_of(scenario, resolution.places), offered, resolution.moments, load)
