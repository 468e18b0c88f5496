"""What the users of a band put into our beams, and whom we serve, for one user per km² on a carrier.

Each user is power-controlled towards their own satellite, at which their beam's gain times their path gain is r. With G
our beam's gain, p the path gain to us, δ the control error, L the shadow's loss and H the headroom, they put into it

    X = G p / r · exp(min(δ, H − L))                    if we serve them
    X = G p / r · exp(min(δ + L, H)) · exp(−L_ours)     if another satellite does

Where diversity has passed us over, our own path is known to be shadowed. For a Poisson field of density ρ and activity
v, the interference has the mean ρ v ∫ E[X] da and the variance ρ v ∫ E[X²] da.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import earth
from ..arrays import BoolArray, FloatArray, IntArray
from ..capacity.link import Link
from ..footprint.shadowing import shadow_profile
from ..inputs.scenario import Scenario
from .sampling import Moment, Resolution, band_moments, places_round
from .serving import LEVEL_NEPERS, LEVELS, OwnGains, Paths
from .sightings import step_cosines

Singles = NDArray[np.float32]  # the sums need no more, and it halves the time
_LEAST_CHANCE = 1e-6  # of being served by us, for a user to count as ours


class OwnUsers(NamedTuple):
    """The places that we serve for some of the time, each at one moment."""

    moments: IntArray
    places: IntArray  # among the places in the footprint, set after set
    beams: IntArray
    receptions: FloatArray
    areas_km2: FloatArray
    chances: FloatArray  # (2, place): that we serve a user there who is clear, and one who is in shadow
    is_strongest: BoolArray  # whether we rank first there


class Load(NamedTuple):
    """A band at a density of one user per km²."""

    moments: list[Moment]
    mean: FloatArray  # (moment, beam): of the interference
    variance: FloatArray
    own: OwnUsers


class _Sent(NamedTuple):
    """What the user at each place of a band does."""

    arriving: Singles  # (k, colour, place): the mean k-th power of what they put into a beam whose gain times path is 1
    served: Singles  # (2, place): the chances that we serve them clear, and in shadow
    is_first: BoolArray  # whether we rank first


def _singles(values: ArrayLike) -> Singles:
    return np.asarray(values, dtype=np.float32)


class Loader:
    """Applies a scenario's link to ranked paths, band by band. Powers k = 1, 2 are on a first axis."""

    def __init__(self, scenario: Scenario, gains: OwnGains) -> None:
        self.scenario, self.gains, self.link = scenario, gains, Link.of(scenario)
        self.resolution = Resolution(*gains.resolution)
        self.places = places_round(scenario, self.resolution)
        self.receptions = gains.best_reception - LEVEL_NEPERS * np.arange(LEVELS)
        # By level: power control divides what a user sends by their reception.
        over_reception = np.exp(-np.array([[1], [2]]) * self.receptions)
        self.sent_clear, self.sent_shadowed = _singles(over_reception * self.link.sent_levels(self.receptions))
        self.received_shadowed = _singles(over_reception * self.link.received_levels(self.receptions)[1])
        self.through_shadow = _singles([[self.link.through_shadow(k)] for k in (1, 2)])
        self.shadowed_by_distance = self._shadowed(step_cosines(scenario))
        ours = self._shadowed(np.cos(earth.off_nadir_rad(self.places.central_rad, scenario.altitude_km)))
        self.through_our_path = 1 - ours + ours * self.through_shadow  # C_k, while that path's state is unknown
        heard = np.square(gains.amplitudes, dtype=np.float32)
        talkers = _singles(self.link.activity * self.places.area_km2)  # at each place, for one user per km²
        self.heard = talkers * heard, talkers * np.square(heard)

    def _shadowed(self, cos_off_nadir: FloatArray) -> Singles:
        elevation_deg = earth.elevation_deg(cos_off_nadir, self.scenario.altitude_km)
        return _singles(self.link.shadow_scale * shadow_profile(self.scenario.environment, elevation_deg))

    def _sent(self, paths: Paths) -> _Sent:
        """Follows each user down their ranking to the first clear path, or back to the first of all if none is."""
        count, colours = len(paths.counts), int(self.gains.beam_colours.max()) + 1
        arriving, served = np.zeros((2, colours * count), dtype=np.float32), np.zeros((2, count), dtype=np.float32)
        # Every place is given a first path, so that the commonest case needs no indexing. It is void if there is none.
        starts = np.minimum(np.cumsum(paths.counts, dtype=np.intp) - paths.counts, len(paths.levels) - 1)
        is_covered, first_levels = paths.counts > 0, paths.levels.take(starts).astype(np.intp)
        is_first = paths.is_ours.take(starts) & is_covered
        first = np.flatnonzero(is_first)
        all_shadowed = self.shadowed_by_distance.take(paths.distances.take(starts)) * is_covered
        through = np.tile(self.through_our_path, count // len(self.places.area_km2))
        through[:, first], served[0, first] = 1, 1 - all_shadowed[first]
        by_first = (is_covered - all_shadowed) * self.sent_clear.take(first_levels, axis=1) * through

        through[:, first] = self.through_shadow  # whoever passes us over is in shadow towards us
        places = np.flatnonzero(paths.counts > 1)
        for rank in range(1, int(paths.counts.max())):
            places = places[paths.counts.take(places) > rank]
            path, reached = starts.take(places) + rank, all_shadowed.take(places)
            shadowed, is_ours = self.shadowed_by_distance.take(paths.distances.take(path)), paths.is_ours.take(path)
            chances, ours, levels = reached * (1 - shadowed), places[is_ours], paths.levels.take(path)
            through[:, ours], served[0, ours] = 1, chances[is_ours]
            where = paths.colours.take(path) * np.intp(count) + places
            for k in (0, 1):
                arriving[k][where] += chances * self.sent_clear[k].take(levels) * through[k].take(places)
            through[:, ours], all_shadowed[places] = self.through_shadow, reached * shadowed

        in_shadow = self.sent_shadowed.take(first_levels, axis=1) * through
        in_shadow[:, first], served[1, first] = (
            self.received_shadowed.take(first_levels[first], axis=1),
            all_shadowed[first],
        )
        by_first += all_shadowed * in_shadow
        by_colour, first_colours = arriving.reshape(2, colours, count), paths.colours.take(starts)
        for colour in range(colours):
            by_colour[:, colour] += by_first * (first_colours == colour)
        return _Sent(by_colour, served, is_first)

    def _part(self, paths: Paths, first_moment: int) -> tuple[FloatArray, OwnUsers]:
        """Returns the interference's mean and variance (2, moment, beam) at some moments, and our users then.

        In a Poisson field of users, the interference's mean is the integral of E[X], and its variance that of E[X²].
        """
        gains, area_km2, sets = self.gains, self.places.area_km2, self.resolution.place_sets
        moments, sent = len(paths.counts) // len(area_km2), self._sent(paths)
        arriving = sent.arriving.reshape(2, -1, moments, len(area_km2))
        sums = np.empty((2, moments, len(gains.beam_colours)))
        for colour in np.unique(gains.beam_colours):
            beams = np.flatnonzero(gains.beam_colours == colour)
            for k, place_set in np.ndindex(2, sets):
                sums[k][place_set::sets, beams] = (
                    arriving[k, colour, place_set::sets] @ self.heard[k][place_set, beams].T
                )
        ours = np.flatnonzero(sent.served[0] + sent.served[1] > _LEAST_CHANCE)
        moment, place = np.divmod(ours, len(area_km2))
        where = moment % sets * self.places.inside + place
        return sums, OwnUsers(
            moments=first_moment + moment,
            places=where.astype(np.int32),
            beams=gains.own_beams.take(where),
            receptions=self.receptions.take(gains.own_levels.take(where)),
            areas_km2=area_km2[place],
            chances=sent.served.take(ours, axis=1).astype(float),
            is_strongest=sent.is_first[ours],
        )

    def load(self, band: int, parts: Iterable[Paths]) -> Load | None:
        """Returns the load of the band with this number from its paths, or None if its satellites serve nobody."""
        moments, done, own_parts = band_moments(self.scenario, band, self.resolution), 0, []
        sums = np.zeros((2, len(moments), len(self.gains.beam_colours)))
        for paths in parts:
            first, done = done, done + len(paths.counts) // len(self.places.area_km2)
            if paths.is_ours.any():
                sums[:, first:done], own = self._part(paths, first)
                own_parts.append(own)
        if not any(len(each.beams) for each in own_parts):
            return None
        own = OwnUsers._make(np.concatenate(arrays, axis=-1) for arrays in zip(*own_parts, strict=True))
        return Load(moments, sums[0], sums[1], own)
