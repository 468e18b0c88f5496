"""What the link makes of an antenna's tables: the moments of the interference, equations (13) to (16)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from ..arrays import NEPERS_PER_DB, FloatArray, from_db
from ..inputs.scenario import Scenario
from .budget import nadir_headroom_db
from .outage import Beams
from .tables import Stack, Tables

_ERROR_SCALE = {"power": NEPERS_PER_DB, "amplitude": NEPERS_PER_DB / 2}  # h
_UNLIMITED_NEPERS = 1e3


def _moments_of_lesser(x: FloatArray, x_spread: FloatArray, y: FloatArray, y_spread: FloatArray) -> FloatArray:
    """E[exp(k·min(X, Y))] for independent Gaussians of means x and y. The first axis is k = 1, 2."""
    apart = np.maximum(np.hypot(x_spread, y_spread), 1e-9)
    k = np.array([1.0, 2.0], ndmin=1 + max(x.ndim, y.ndim, apart.ndim)).T

    def while_lesser(own: FloatArray, spread: FloatArray, other: FloatArray) -> FloatArray:
        shift = k * spread**2
        return np.asarray(np.exp(k * (own + shift / 2) + log_ndtr((other - own - shift) / apart)))

    return while_lesser(x, x_spread, y) + while_lesser(y, y_spread, x)


class Sources(NamedTuple):
    """Each beam's interference for one user per cell. The first axis is its mean, then its variance."""

    one_own_user: FloatArray
    inside: FloatArray  # all users in the footprint, the beam's own included
    outside: FloatArray


@dataclass(frozen=True)
class Link:
    """The link's constants, with levels in nepers. Each may be an array whose last axis has length 1."""

    signal: FloatArray  # B/(R·S)
    noise: FloatArray
    activity: FloatArray
    shadow_scale: FloatArray  # times the shadow profile, this is A
    error_clear: FloatArray  # hσ
    error_shadowed: FloatArray
    headroom: FloatArray  # of a clear user at a reception of 0
    shadow_loss: FloatArray
    shadow_spread: FloatArray
    target: float

    @classmethod
    def of(cls, scenario: Scenario, **varied: ArrayLike) -> "Link":
        """`varied` puts arrays, unchecked, in the place of numeric link fields."""

        def value(name: str) -> FloatArray:
            return np.asarray(varied[name] if name in varied else getattr(scenario, name), dtype=float)

        h, is_limited = _ERROR_SCALE[scenario.pce_convention], scenario.terminal_power == "limited"
        processing_gain = value("carrier_bandwidth_hz") / value("bit_rate_bps")
        return cls(
            signal=processing_gain / from_db(value("sinr_req_db")),
            noise=processing_gain / from_db(value("ebn0_db")),
            activity=value("voice_activity"),
            shadow_scale=value("shadow_probability") ** (scenario.environment == "uniform"),
            error_clear=h * value("pce_clear_db"),
            error_shadowed=h * value("pce_shadowed_db"),
            headroom=NEPERS_PER_DB * nadir_headroom_db(value) if is_limited else np.array(_UNLIMITED_NEPERS),
            shadow_loss=NEPERS_PER_DB * value("shadow_loss_db"),
            shadow_spread=NEPERS_PER_DB * value("shadow_spread_db"),
            target=scenario.outage_target,
        )

    def _inside(self, tables: Tables) -> tuple[FloatArray, FloatArray]:
        """For one own user and for all, by way of g₁ and g₂ as polynomials in the shadow profile."""
        headroom, none = self.headroom[..., None] + tables.receptions, np.zeros(1)
        v, a = self.activity[..., None], self.shadow_scale[..., None]
        clear1, clear2 = _moments_of_lesser(none, self.error_clear[..., None], headroom, none)
        shadowed1, shadowed2 = _moments_of_lesser(
            none, self.error_shadowed[..., None], headroom - self.shadow_loss[..., None], self.shadow_spread[..., None]
        )
        more1, more2 = a * (shadowed1 - clear1), a * (shadowed2 - clear2)
        means = v * clear1, v * more1
        variances = v * (clear2 - v * clear1**2), v * (more2 - 2 * v * clear1 * more1), -((v * more1) ** 2)

        def moments(of_mean: FloatArray, of_variance: FloatArray) -> FloatArray:
            mean, variance = (
                sum(np.einsum("...k,...k->...", term, table[:, power]) for power, term in enumerate(terms))
                for terms, table in ((means, of_mean), (variances, of_variance))
            )
            return np.array([mean, np.maximum(variance, 0)])

        return moments(tables.own, tables.own), moments(tables.leak2, tables.leak4)

    def _outside(self, tables: Tables) -> FloatArray:
        """A user out there makes up for its own shadow as far as it can; its path to us is shadowed independently."""
        if not tables.heard.size:
            return np.zeros((2, 1))
        headroom, none = self.headroom + tables.receptions, np.zeros(1)
        raised = self.shadow_loss, np.hypot(self.error_shadowed, self.shadow_spread)
        here, there = (self.shadow_scale * profile for profile in tables.profiles.T)
        sent = _moments_of_lesser(none, self.error_clear, headroom, none), _moments_of_lesser(*raised, headroom, none)
        arriving = []
        for k in (1, 2):
            clear, shadowed = (each[k - 1] @ tables.mirror[:, k - 1].T for each in sent)
            through_shadow = np.exp((k * self.shadow_spread) ** 2 / 2 - k * self.shadow_loss)
            arriving.append(self.activity * (clear + there * (shadowed - clear)) * (1 + here * (through_shadow - 1)))
        per_circle = arriving[0], arriving[1] - arriving[0] ** 2
        return np.array([np.sum(per_circle[k][..., tables.circle] * tables.heard[:, k], axis=-1) for k in (0, 1)])

    def sources(self, tables: Tables) -> Sources:
        one, inside = self._inside(tables)
        return Sources(
            one, inside, np.array([np.broadcast_to(each, inside.shape[1:]) for each in self._outside(tables)])
        )

    def lowest_capacities(self, stack: Stack) -> FloatArray:
        """The limiting beam's, in each antenna."""
        return self.beams(stack).grouped(stack.members).lowest_capacity()

    def beams(self, tables: Tables, sources: Sources | None = None) -> Beams:
        one, inside, outside = sources or self.sources(tables)
        return Beams(
            self.target,
            tables.shortfall,
            tables.shortfall_axis,
            np.arange(len(tables.share)),
            self.signal,
            self.noise,
            self.shadow_scale * tables.own[:, 1].sum(axis=-1),
            self.error_clear,
            self.error_shadowed,
            self.headroom,
            self.headroom - self.shadow_loss,
            *(inside + outside),
            *one,
        )
