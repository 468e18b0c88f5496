"""The probability that a user's power-control error leaves them under the required SINR, for any mix of spreads.

With x and z standard normal, it is Pr[a·exp(t·x) < m + s·z]: a lognormal signal under Gaussian
interference. Integrating over x meets a step when s is small, and over z when t is small. In axes turned
by 45° the boundary z(x) never slopes by more than 1, so one short Gauss-Hermite rule serves every case.
"""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import ndtr, wrightomega

from ..arrays import FloatArray

_NODES, _GAUSS_WEIGHTS = hermegauss(20)
_WIDTH = 0.85  # of the integrand, which lies between 0.7 and 1 in the turned axes
_WEIGHTS = _WIDTH * _GAUSS_WEIGHTS * np.exp(_NODES**2 / 2) / np.sqrt(2 * np.pi)
_STEEP_NODES, _STEEP_WEIGHTS = hermegauss(8)
_LEAST_T = 1e-9  # stands in for zero, with no visible effect
_LEAST_S = 1e-12


def _over_interference(log_ratio: FloatArray, t: FloatArray, s: FloatArray) -> FloatArray:
    """Integrates over z, with the closed form in x.

    Few nodes suffice only if the boundary is steep and nearly straight.

    Dividing by m, the event is x < (ln(1 + s·z) − log_ratio) / t. The rule is shifted to `centre`, where the integrand
    peaks, and exp(centre²/2 − centre·z) is the ratio of the Gaussian densities that undoes that shift.
    """
    centre = (np.maximum(log_ratio, 0) * s / (t**2 + s**2))[:, None]
    z = centre + _STEEP_NODES
    x = (np.log1p(s[:, None] * z) - log_ratio[:, None]) / t[:, None]
    return np.asarray((ndtr(x) * np.exp(centre * (centre / 2 - z))) @ _STEEP_WEIGHTS / np.sqrt(2 * np.pi))


def _turned(log_ratio: FloatArray, t: FloatArray, s: FloatArray) -> FloatArray:
    """Integrates along the axis (x + z)/√2, with the closed form across it.

    The boundary is exp(log_ratio + t·x) = 1 + s·z, and its slope is y = (t/s)·exp(log_ratio + t·x). Putting z =
    √2·along − x in it gives y + ln y = t·(√2·along + 1/s) + ln(t/s) + log_ratio, which Wright's ω function solves. The
    event then has the probability Φ((x − z)/√2) = Φ(√2·x − along).
    """
    # Centre the rule on the boundary's nearest point to the origin: far tails stay accurate.
    x = np.minimum((np.log1p(s * np.abs(log_ratio) / t) - log_ratio) / t, 0)
    for _ in range(4):
        signal = np.exp(log_ratio + t * x)
        z, slope = (signal - 1) / s, signal * t / s
        x = x - (x + z * slope) / (1 + slope**2 + np.abs(z) * slope * t)
    centre = np.where(log_ratio > 0, x + np.expm1(log_ratio + t * x) / s, 0) / np.sqrt(2)
    along = np.clip(centre, -40, 40)[:, None] + _WIDTH * _NODES
    # The boundary's point with x + z = √2·along has a slope y that solves y + ln y = const.
    log_scale = (log_ratio + np.log(t / s))[:, None]
    slopes = wrightomega(t[:, None] * (np.sqrt(2) * along + 1 / s[:, None]) + log_scale)
    xs = (np.log(np.maximum(slopes, 1e-300)) - log_scale) / t[:, None]
    return np.asarray((np.exp(-(along**2) / 2) * ndtr(np.sqrt(2) * xs - along)) @ _WEIGHTS)


def exceedance(a: FloatArray, t: FloatArray, m: FloatArray, s: FloatArray) -> FloatArray:
    """Returns Pr[a·exp(t·x) < m + s·z], for a, m > 0 and t, s ≥ 0. The arguments broadcast."""
    log_ratio, t, s = np.broadcast_arrays(np.log(a / m), np.maximum(t, _LEAST_T), np.maximum(s / m, _LEAST_S))
    steep = (s < 0.15) & (s < 0.6 * t) & (s**2 * log_ratio < 0.4 * t**2) & (log_ratio < 30 * t)
    probability = np.empty(steep.shape)
    for chosen, rule in ((steep, _over_interference), (~steep, _turned)):
        if chosen.any():
            probability[chosen] = rule(log_ratio[chosen], t[chosen], s[chosen])
    return np.minimum(probability, 1)
