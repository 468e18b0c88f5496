"""One user per channel: how an FDMA or OFDMA system sees an antenna. There is no power control or spreading.

A beam's wanted level and its interference come from different users, so they are independent, and the distribution of
their ratio is a convolution. Only the interference, a sum over the other beams' users, needs trials.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours
from ..antennas.designs import antenna_of
from ..antennas.isolation import isolation_at
from ..antennas.symmetry import Symmetry, symmetry_of
from ..arrays import BoolArray, FloatArray, IntArray, from_db, to_db
from ..cache import stage
from ..capacity.analysis import analysis_fields
from ..capacity.budget import BOLTZMANN_DBW, fixed_losses_db, path_loss_db
from ..footprint.traffic import traffic_of
from ..inputs.field_lists import LOSS_FIELDS
from ..inputs.fields import InputError, Number, quoted
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from ..printing import listing
from .histogram import Histogram
from .scatter import scatter

SHARES = np.arange(1, 200) / 200  # of users, at which the distributions are given
CHANNEL_FIELDS = (
    *("terminal_eirp_dbm", "pce_clear_db", *LOSS_FIELDS),
    *("frequency_ghz", "system_temperature_k", "carrier_bandwidth_hz", "carriers"),
)
# SHARC's uplink: this share of Shannon's rate, nothing under the first SINR, and no more above the second.
_SHANNON_SHARE, _LOWEST_SINR_DB, _HIGHEST_SINR_DB = 0.4, -10, 22
_WANTED_PLACES, _WANTED_GAINS = (2**15, 2**17), 3_000_000  # in one wedge: as many as that many gains allow
# In the whole footprint. Where few beams count, their errors cancel less, and there are as many times more places.
_INTERFERING_PLACES, _MOST_PER_CELL = 2**17, 8_000
_DRAWS = 5_000_000  # of users, over all distinct beams. A sum over many varies little, so it needs fewer trials
_TRIAL_POWERS = 14, 17  # of 2, for each beam
_POINTS_AT_A_TIME = 2**11  # all at once, they and their copy can take 70 MB


class Percentiles(NamedTuple):
    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, quantiles_db: FloatArray) -> "Percentiles":
        return cls(*quantiles_db[np.searchsorted(SHARES, [0.05, 0.5, 0.95])].tolist())


@dataclass(frozen=True)
class ChannelResult:
    """One design's distributions over its users. A ratio is infinite for the users of a beam that hears no other."""

    shares: FloatArray
    curves_db: dict[str, FloatArray]  # by the names of the next four: the level that each of `shares` of users is under
    pattern_ci_db: Percentiles
    coupling_loss_db: Percentiles
    sir_db: Percentiles
    sinr_db: Percentiles
    bits_per_hz: float  # per beam, over the whole band that the colours share
    # A program written for version 1.0 can build a result without these two.
    mbit_per_s_per_beam: float = math.nan  # the mean, with a user on each of its carriers
    kbit_per_s_per_km2: float = math.nan  # of the beams that count, over their cells' ground

    def __repr__(self) -> str:
        return (
            f"<ChannelResult: {self.mbit_per_s_per_beam:.3g} Mbit/s per beam, {self.kbit_per_s_per_km2:.3g} "
            f"kbit/s/km²; median SINR {self.sinr_db.p50:.1f} dB, pattern C/I {self.pattern_ci_db.p50:.1f} dB>"
        )

    def to_dict(self) -> dict[str, Any]:
        """Returns the percentiles and the throughput as plain values, with None for infinity, which JSON lacks."""
        points = {name: [each if math.isfinite(each) else None for each in vars(self)[name]] for name in self.curves_db}
        rates = {name: value for name, value in vars(self).items() if isinstance(value, float)}
        return points | {name: value for name, value in rates.items() if not math.isnan(value)}


@dataclass(frozen=True)
class ChannelEvaluation:
    scenario: Scenario
    inner: int | None
    designs: dict[str, ChannelResult]
    candidates: dict[str, ChannelResult]  # by name, hidden ones included

    def __repr__(self) -> str:
        return listing("ChannelEvaluation with one user per channel", self.designs, self.candidates)

    def to_dict(self) -> dict[str, Any]:
        """Returns what `beamcap sinr --json` prints."""
        designs, candidates = (
            {name: result.to_dict() for name, result in each.items()} for each in (self.designs, self.candidates)
        )
        scenario = self.scenario.model_dump(mode="json")
        return {"scenario": scenario, "inner": self.inner, "designs": designs, "candidates": candidates}


@dataclass(frozen=True)
class _Levels:
    """Histograms of gain times path gain relative to nadir, with a row for each distinct beam that counts."""

    pattern_ci_db: FloatArray  # at SHARES
    wanted_first_db: float
    wanted: FloatArray  # without the spread; each row adds up to that beam's share of the statistics
    interference_first_db: float
    interference: FloatArray  # with the spread; each row adds up to 1, or to 0 if the beam hears nobody
    km2_per_beam: float  # the ground of the beams that count, over those of them that have users


class _Interferers:
    """The users of every beam, at places in one wedge of the symmetry, and what they put into each beam."""

    def __init__(self, scenario: Scenario, antenna: Antenna, symmetry: Symmetry, is_counted: BoolArray) -> None:
        traffic, self.counted = traffic_of(scenario), np.flatnonzero(is_counted)
        count = max(min(_INTERFERING_PLACES / is_counted.mean(), _MOST_PER_CELL * len(is_counted)), _INTERFERING_PLACES)
        places = scatter(traffic, symmetry, int(count) // len(symmetry.moves))
        self.symmetry, self.colours = symmetry, beam_colours(traffic.layout, antenna)
        self.users, self.owners = places.users, places.cells.copy()
        self.levels = np.empty((len(self.counted), len(self.users)), dtype=np.float32)
        path = earth.relative_path_gain(places.directions[:, 2], scenario.altitude_km)
        for part in chunks(len(path), CHUNK_GAINS // antenna.beam_count):
            gains = antenna.gains(places.directions[part])
            self.levels[:, part] = gains[self.counted] * path[part]
            if scenario.serving == "strongest":
                self.owners[part] = gains.argmax(axis=0)
        # A share of the disc that holds all the users of the beams that count, with some to spare.
        furthest_rad = np.arccos(places.directions[is_counted[self.owners], 2].min(initial=1))
        self.reach = min(1.05 * float(traffic.layout.disc.share_inside(furthest_rad)) + 0.002, 1)

    def quantiles(self, beam: int, count: int) -> FloatArray:
        """Returns the quantiles of what each other beam's user puts into `beam`, as (other beam, quantile).

        Only beams of its colour count, and the `count` quantiles lie at even steps of probability.

        A move takes `beam` to one of its images. So what that image hears from the wedge is what `beam` hears from the
        wedge moved back, where the users belong to the beams moved back. All moves together give the whole footprint.
        """
        levels = self.levels[np.searchsorted(self.counted, self.symmetry.beams[:, beam])]
        owners = np.argsort(self.symmetry.beams, axis=1).astype(np.int16)[:, self.owners]
        is_heard = ((self.colours == self.colours[beam]) & (np.arange(len(self.colours)) != beam))[owners]
        levels, owners, users = (each[is_heard] for each in np.broadcast_arrays(levels, owners, self.users))
        users /= np.bincount(owners, users)[owners]
        order = np.argsort(levels).astype(np.int32)
        order = order[np.argsort(owners[order], kind="stable")]  # by beam, and within it by level
        # Each beam's users add up to 1, so the k-th beam's span the running sum from k to k + 1.
        steps_below = np.rint(count * np.cumsum(users[order])).astype(np.int32)
        return np.asarray(np.repeat(levels[order], np.diff(steps_below, prepend=0)).reshape(-1, count))


def _interference(interferers: _Interferers, beams: IntArray, spread_db: float) -> Histogram:
    """Returns the distribution of the summed interference in each of `beams`, by quasi-Monte Carlo trials.

    The trials are Sobol's points, so each user takes every step of their level, and of their spread, once.

    The loudest users get the first dimensions, which fill their space most evenly.
    """
    from scipy.stats import qmc  # it takes longer to load than a capacity takes to compute

    most = int(np.bincount(interferers.colours).max())
    power = int(np.clip(math.log2(_DRAWS / (most * (len(beams) + 4))), *_TRIAL_POWERS))  # the points cost four beams
    trials, points = 2**power, qmc.Sobol(2 * most, scramble=False)
    steps = np.empty((2 * most, trials), dtype=np.int32)
    for part in chunks(trials, _POINTS_AT_A_TIME):
        steps[:, part] = trials * points.random(_POINTS_AT_A_TIME).T
    spreads = from_db(spread_db * ndtri((np.arange(trials) + 0.5) / trials)).astype(np.float32)[steps[1::2]]
    sums = np.zeros((len(beams), trials))
    for row, beam in enumerate(beams):
        progress.report(row / len(beams))
        levels = interferers.quantiles(beam, trials)
        for rank, user in enumerate(np.argsort(-levels.mean(axis=1), kind="stable")):
            sums[row] += levels[user].take(steps[2 * rank]) * spreads[rank]
    rows = np.flatnonzero(sums.any(axis=1))
    return Histogram.of(to_db(sums[rows]), 1 / trials, rows[:, None], len(beams))


def _level_fields(design: str, *_: object) -> tuple[str, ...]:
    return (*analysis_fields(design), "pce_clear_db")


@stage(_level_fields, Slow("Placing one user in each beam", pool="analysis"))
def _levels(scenario: Scenario, design: str, inner: int) -> _Levels:
    antenna, traffic = antenna_of(scenario, design), traffic_of(scenario)
    symmetry = symmetry_of(traffic, antenna)
    kind = symmetry.beams.min(axis=0)  # per beam, the first of those alike
    counted = np.bincount(kind[:inner], minlength=antenna.beam_count).astype(float)  # beams of each kind
    interferers = _Interferers(scenario, antenna, symmetry, counted[kind] > 0)
    count = int(np.clip(_WANTED_GAINS // antenna.beam_count, *_WANTED_PLACES))
    places = scatter(traffic, symmetry, count, interferers.reach)
    found = isolation_at(scenario, antenna, places.cells, places.directions)
    is_counted = counted[kind[found.beams]] > 0
    if not is_counted.any():
        raise InputError({"inner": f"None of the first {inner} beams (inner) serves anybody: count more of them."})
    beams, rows = np.unique(kind[found.beams[is_counted]], return_inverse=True)
    users, ci_db = places.users[is_counted], found.pattern_ci_db[is_counted]
    weights = users * (counted[beams] / counted[beams].sum() / np.bincount(rows, users))[rows]  # each beam alike
    path = earth.relative_path_gain(places.directions[:, 2], scenario.altitude_km)
    wanted = Histogram.of(to_db(found.gains * path)[is_counted], weights, rows, len(beams))
    interference, is_finite = _interference(interferers, beams, scenario.pce_clear_db), np.isfinite(ci_db)
    is_by_cell = antenna.is_aimed_at_cells  # otherwise the beams are taken to share the footprint equally
    share = traffic.layout.area_shares[:inner].sum() if is_by_cell else inner / antenna.beam_count
    edge_rad = scenario.footprint_radius_km / earth.EARTH_RADIUS_KM
    footprint_km2 = np.pi * (2 * earth.EARTH_RADIUS_KM * np.sin(edge_rad / 2)) ** 2
    return _Levels(
        pattern_ci_db=Histogram.of(ci_db[is_finite], weights[is_finite]).quantiles_db(SHARES),
        wanted_first_db=wanted.first_db,
        wanted=wanted.weights,
        interference_first_db=interference.first_db,
        interference=interference.weights,
        km2_per_beam=float(share * footprint_km2 / counted[beams].sum()),
    )


def _with_noise(interference: Histogram, noise_db: float) -> Histogram:
    """Returns the distribution of interference plus noise. A beam that hears nobody has the noise alone."""
    levels_db = np.append(to_db(from_db(interference.levels_db - noise_db) + 1), 0) + noise_db
    weights = np.column_stack([interference.weights, 1 - interference.weights.sum(axis=1)])
    return Histogram.of(levels_db, weights, np.arange(len(weights))[:, None], len(weights))


def _bits_per_hz(sinr: Histogram) -> float:
    """Returns the mean spectral efficiency over a distribution of SINR."""
    rates = _SHANNON_SHARE * np.log2(1 + from_db(np.minimum(sinr.levels_db, _HIGHEST_SINR_DB)))
    return float(sinr.weights[0] @ (np.where(sinr.levels_db >= _LOWEST_SINR_DB, rates, 0)))


@stage(lambda design, *_: (*analysis_fields(design), *CHANNEL_FIELDS))
def _result(scenario: Scenario, design: str, inner: int) -> ChannelResult:
    levels, spread_db = _levels(scenario, design, inner), scenario.pce_clear_db
    wanted = Histogram(levels.wanted_first_db, levels.wanted)
    interference = Histogram(levels.interference_first_db, levels.interference)
    nadir_loss_db = float(path_loss_db(scenario.altitude_km, scenario.frequency_ghz)) + fixed_losses_db(scenario)
    noise_dbw = BOLTZMANN_DBW + float(to_db(scenario.system_temperature_k * scenario.carrier_bandwidth_hz))
    noise_db = noise_dbw - (scenario.terminal_eirp_dbm - 30 - nadir_loss_db)  # on the scale of the levels
    sinr = wanted.plus(_with_noise(interference, noise_db).negated()).spread(spread_db)
    curves_db = {
        "pattern_ci_db": levels.pattern_ci_db,
        "coupling_loss_db": nadir_loss_db + wanted.negated().spread(spread_db).quantiles_db(SHARES),
        "sir_db": wanted.plus(interference.negated()).spread(spread_db).quantiles_db(SHARES),
        "sinr_db": sinr.quantiles_db(SHARES),
    }
    points = {name: Percentiles.of(curve) for name, curve in curves_db.items()}
    efficiency = _bits_per_hz(sinr)
    beam_bps = efficiency * scenario.carrier_bandwidth_hz * scenario.carriers_per_beam
    return ChannelResult(
        SHARES,
        curves_db,
        bits_per_hz=efficiency / scenario.reuse,
        mbit_per_s_per_beam=beam_bps / 1e6,
        kbit_per_s_per_km2=beam_bps / 1e3 / levels.km2_per_beam,
        **points,
    )


def channel_result(scenario: Scenario, design: str, inner: int | None = None) -> ChannelResult:
    """Returns one design's distributions, over the users of its first `inner` beams or of all."""
    beams = antenna_of(scenario, design).beam_count
    result = _result(scenario, design, min(inner or beams, beams))
    return replace(result, curves_db=dict(result.curves_db))  # the caller may change this dict, but not the cached one


def sinr(scenario: Scenario | None = None, inner: int | None = None) -> ChannelEvaluation:
    """Computes the C/I and SINR of each design and candidate with one user per channel, as in an FDMA or OFDMA system.

    Each beam has one user, drawn from those that it serves, who sends `terminal_eirp_dbm` over a path with a Gaussian
    spread of `pce_clear_db`. There are no shadows or outside users. Each beam counts alike. Results repeat exactly.

    Parameters
    ----------
    scenario
        The default one if None.
    inner
        Counts only the users of the first so many beams, or of all if there are fewer. All still interfere.

    Returns
    -------
    A `ChannelEvaluation`, whose `designs` and `candidates` map names to a `ChannelResult` each: `pattern_ci_db`,
    `coupling_loss_db`, `sir_db` and `sinr_db` at 5, 50 and 95% of users, and their whole `curves_db`.
    Its throughput is `bits_per_hz`, `mbit_per_s_per_beam` and `kbit_per_s_per_km2`: 0.4 of Shannon's rate, with every
    carrier of every beam always in use.

    Examples
    --------
    >>> cells = Scenario(designs="tapered", cell_shape="hexagons", hexagons=37, reuse=3, aperture_wavelengths=6.5)
    >>> result = sinr(cells.replace(carrier_bandwidth_hz=180e3), inner=7).designs["tapered"]
    >>> round(result.pattern_ci_db.p5), round(result.sinr_db.p50), round(result.bits_per_hz, 1)
    (25, 0, 0.1)
    """
    scenario = scenario or Scenario()
    try:
        count = None if inner is None else int(Number(label="", low=1, high=math.inf, whole=True).parse(inner))
    except (ValueError, OverflowError):
        raise InputError({"inner": f"inner must be a whole number of beams, 1 or more; got {quoted(inner)}."}) from None
    return ChannelEvaluation(
        scenario,
        count,
        {design: channel_result(scenario, design, count) for design in scenario.designs},
        {each.name: channel_result(scenario.alone(each), each.design, count) for each in scenario.candidates},
    )
