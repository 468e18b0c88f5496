"""Turns an antenna's tables into the moments of the interference on a given link.

A user transmits with the probability v, and arrives in their own beam at the level ℓ = min(δ, M − L): their error in
power control, unless the headroom less their shadow is lower. With g_k = E[exp(k·ℓ)] and N users in each cell j,

    mean     = N Σ_j E_j[β² v g₁]            − the wanted user's own part + N · outside mean
    variance = N Σ_j E_j[β⁴ v (g₂ − v g₁²)]  − the wanted user's own part + N · outside variance

With unlimited power and no outside users, these are equations (13) to (16) of Xu et al., 2011.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from ..arrays import NEPERS_PER_DB, FloatArray, from_db
from ..inputs.scenario import Scenario
from .budget import nadir_headroom_db
from .outage import Beams, Conditions
from .reach import Shortfall
from .tables import Stack, Tables

_ERROR_SCALE = {"power": NEPERS_PER_DB, "amplitude": NEPERS_PER_DB / 2}  # h
_UNLIMITED_DB = 4e3  # of headroom
_NONE = np.zeros(1)


def _moments_of_lesser(x: FloatArray, x_spread: FloatArray, y: FloatArray, y_spread: FloatArray) -> FloatArray:
    """Returns E[exp(k·min(X, Y))] (k, ...) for k = 1, 2 and independent Gaussians of means x and y.

    Weighting X's density by exp(k·X) scales it by exp(k·x + k²σ²/2) and shifts its mean by k·σ². What is left is the
    chance that the shifted X is under Y. The case of Y being the lesser is the same.
    """
    apart = np.maximum(np.hypot(x_spread, y_spread), 1e-9)
    k = np.array([1.0, 2.0], ndmin=1 + max(x.ndim, y.ndim, apart.ndim)).T

    def while_lesser(own: FloatArray, spread: FloatArray, other: FloatArray) -> FloatArray:
        shift = k * spread**2
        return np.asarray(np.exp(k * (own + shift / 2) + log_ndtr((other - own - shift) / apart)))

    return while_lesser(x, x_spread, y) + while_lesser(y, y_spread, x)


class Sources(NamedTuple):
    """The interference (moment, ..., beam) at one user per cell. The moments are its mean and its variance."""

    one_own_user: FloatArray
    inside: FloatArray  # all users in the footprint, the beam's own included
    outside: FloatArray


class UserTerms(NamedTuple):
    """What one user puts into their own beam, as polynomials in the shadow profile: the lowest power first."""

    mean: tuple[FloatArray, ...]  # v·g₁
    variance: tuple[FloatArray, ...]  # v·(g₂ − v·g₁²)


@dataclass(frozen=True)
class Link:
    """The link's constants. Each may be an array whose last axis has length 1."""

    signal: FloatArray  # B/(R·S)
    noise: FloatArray  # B/(R·Eb/N0)
    activity: FloatArray
    shadow_scale: FloatArray  # times the shadow profile, this is A
    error_clear_nepers: FloatArray  # hσ
    error_shadowed_nepers: FloatArray
    headroom_nepers: FloatArray  # of a clear user at a reception of 0
    shadow_loss_nepers: FloatArray
    shadow_spread_nepers: FloatArray
    target: float

    @classmethod
    def of(cls, scenario: Scenario, **varied: ArrayLike) -> "Link":
        """Builds a scenario's link. `varied` puts arrays, unchecked, in the place of its numeric link fields."""

        def value(name: str) -> FloatArray:
            return np.asarray(varied[name] if name in varied else getattr(scenario, name), dtype=float)

        h = _ERROR_SCALE[scenario.pce_convention]
        headroom_db = nadir_headroom_db(value) if scenario.is_limited else np.array(_UNLIMITED_DB)
        processing_gain = value("carrier_bandwidth_hz") / value("bit_rate_bps")
        probability = value("shadow_probability")
        return cls(
            signal=processing_gain / from_db(value("sinr_req_db")),
            noise=processing_gain / from_db(value("ebn0_db")),
            activity=value("voice_activity"),
            shadow_scale=probability if scenario.environment == "uniform" else np.ones_like(probability),
            error_clear_nepers=h * value("pce_clear_db"),
            error_shadowed_nepers=h * value("pce_shadowed_db"),
            headroom_nepers=NEPERS_PER_DB * headroom_db,
            shadow_loss_nepers=NEPERS_PER_DB * value("shadow_loss_db"),
            shadow_spread_nepers=NEPERS_PER_DB * value("shadow_spread_db"),
            target=scenario.outage_target,
        )

    def with_more_power(self, extra_db: ArrayLike) -> "Link":
        """Returns the link with terminals of so much more EIRP."""
        return replace(self, headroom_nepers=self.headroom_nepers + np.multiply(NEPERS_PER_DB, extra_db))

    def received_levels(self, receptions: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Returns the mean k-th power of a user's level in their own beam, over the nominal.

        The two arrays are for a clear and a shadowed user, with the axes (k, ..., reception) and k = 1, 2.
        """
        headroom = self.headroom_nepers[..., None] + receptions
        in_shadow = headroom - self.shadow_loss_nepers[..., None]
        return (
            _moments_of_lesser(_NONE, self.error_clear_nepers[..., None], headroom, _NONE),
            _moments_of_lesser(
                _NONE, self.error_shadowed_nepers[..., None], in_shadow, self.shadow_spread_nepers[..., None]
            ),
        )

    def through_shadow(self, k: int) -> FloatArray:
        """Returns the mean k-th power of the share that gets through a shadow: the lognormal's E[exp(−k·L)]."""
        return np.asarray(np.exp((k * self.shadow_spread_nepers) ** 2 / 2 - k * self.shadow_loss_nepers))

    def user_terms(self, receptions: FloatArray) -> UserTerms:
        """Returns the mean and variance (..., reception) of what one user puts into their own beam.

        Each g_k is its value in the clear plus A times what a shadow adds. A is `shadow_scale` times the shadow
        profile, so the mean v·g₁ is linear in the profile and the variance v·(g₂ − v·g₁²) is quadratic.
        """
        v, a = self.activity[..., None], self.shadow_scale[..., None]
        (clear1, clear2), (shadowed1, shadowed2) = self.received_levels(receptions)
        more1, more2 = a * (shadowed1 - clear1), a * (shadowed2 - clear2)
        return UserTerms(
            mean=(v * clear1, v * more1),
            variance=(v * (clear2 - v * clear1**2), v * (more2 - 2 * v * clear1 * more1), -((v * more1) ** 2)),
        )

    def sent_levels(self, receptions: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Returns the mean k-th power of what a user sends, over the nominal.

        The two arrays are for a clear and a shadowed user, with the axes (k, ..., reception) and k = 1, 2. A user makes
        up for their own shadow as far as their terminal can.
        """
        headroom = self.headroom_nepers + receptions
        raised_spread = np.hypot(self.error_shadowed_nepers, self.shadow_spread_nepers)
        return (
            _moments_of_lesser(_NONE, self.error_clear_nepers, headroom, _NONE),
            _moments_of_lesser(self.shadow_loss_nepers, raised_spread, headroom, _NONE),
        )

    def arriving(self, clear: FloatArray, shadowed: FloatArray, profiles: FloatArray) -> list[FloatArray]:
        """Returns the mean and the variance (..., circle) of what one outside user puts into a beam whose G·p is 1.

        `clear` and `shadowed` are T₁ and T₂ in each state (k, ..., circle), and `profiles` are as in `Tables`. The path
        to us has its own shadow, which gives C_k.
        """
        here, there = (self.shadow_scale * profile for profile in profiles.T)
        moments = []
        for k, in_clear, in_shadow in zip((1, 2), clear, shadowed, strict=True):
            sent = in_clear + there * (in_shadow - in_clear)
            moments.append(self.activity * sent * (1 + here * (self.through_shadow(k) - 1)))
        return [moments[0], moments[1] - moments[0] ** 2]

    def _outside(self, tables: Tables) -> FloatArray:
        """Returns the interference (moment, ..., beam) from all outside users."""
        if not tables.has_outside_users:
            return np.zeros((2, 1))
        clear, shadowed = (
            np.array([levels[k] @ tables.mirror[:, k].T for k in (0, 1)])
            for levels in self.sent_levels(tables.receptions)
        )
        per_circle = self.arriving(clear, shadowed, tables.profiles)
        return np.array([np.sum(per_circle[k][..., tables.circle] * tables.heard[:, k], axis=-1) for k in (0, 1)])

    def sources(self, tables: Tables) -> Sources:
        """Weights the tables by this link's terms, which gives each beam's interference at one user per cell."""
        terms = self.user_terms(tables.receptions)

        def summed(polynomial: tuple[FloatArray, ...], table: FloatArray) -> FloatArray:
            parts = (np.einsum("...k,...k->...", term, table[:, power]) for power, term in enumerate(polynomial))
            return np.asarray(np.maximum(sum(parts), 0))

        inside = np.array([summed(terms.mean, tables.leak2), summed(terms.variance, tables.leak4)])
        return Sources(
            one_own_user=np.array([summed(terms.mean, tables.own), summed(terms.variance, tables.own)]),
            inside=inside,
            outside=np.array([np.broadcast_to(each, inside.shape[1:]) for each in self._outside(tables)]),
        )

    def beams_under(self, sources: Sources, own_profile: FloatArray, shortfall: Shortfall | None = None) -> Beams:
        """Returns the beams under this interference.

        `own_profile` is the mean shadow profile of each one's own users.
        """
        (mean, variance), (own_mean, own_variance) = sources.inside + sources.outside, sources.one_own_user
        conditions = Conditions(
            row=np.arange(len(own_profile)),
            signal=self.signal,
            noise=self.noise,
            shadowed=self.shadow_scale * own_profile,
            error_clear_nepers=self.error_clear_nepers,
            error_shadowed_nepers=self.error_shadowed_nepers,
            headroom_clear_nepers=self.headroom_nepers,
            headroom_shadowed_nepers=self.headroom_nepers - self.shadow_loss_nepers,
            mean=mean,
            variance=variance,
            own_mean=own_mean,
            own_variance=own_variance,
        )
        return Beams(self.target, shortfall, conditions)

    def poisson_beams(
        self, mean: FloatArray, variance: FloatArray, shadowed: ArrayLike = 0, shortfall: Shortfall | None = None
    ) -> Beams:
        """Returns beams in a Poisson field of users, whose interference has this mean and variance at a load of 1.

        No user is taken out, since the other users of a Poisson field are the same field. `shadowed` is the share of
        each beam's own users who are in shadow. `Beams.outage_by_reception` needs neither that nor `shortfall`.
        """
        inside = np.array([mean, variance])
        sources = Sources(one_own_user=np.zeros((2, 1)), inside=inside, outside=np.zeros((2, 1)))
        shares = np.broadcast_to(np.asarray(shadowed, dtype=float), mean.shape)
        return replace(self, shadow_scale=np.array(1.0)).beams_under(sources, shares, shortfall)

    def beams(self, tables: Tables, sources: Sources | None = None) -> Beams:
        shortfall = Shortfall(tables.shortfall, tables.shortfall_axis) if tables.is_limited else None
        return self.beams_under(sources or self.sources(tables), tables.own[:, 1].sum(axis=-1), shortfall)

    def lowest_capacities(self, stack: Stack) -> FloatArray:
        """Returns the capacity (..., antenna) of each antenna's limiting beam."""
        return self.beams(stack).grouped(stack.members).lowest_capacity()

    def outage_at(self, beams: Beams, users: ArrayLike, receptions: FloatArray, profiles: ArrayLike) -> FloatArray:
        """Returns the outage (..., beam, place) at places with these receptions and shadow profiles."""
        clear, shadowed = beams.outage_by_reception(users, receptions, float(self.shadow_spread_nepers))
        return np.asarray(clear + self.shadow_scale * np.asarray(profiles) * (shadowed - clear))
