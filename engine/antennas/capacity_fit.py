"""What the optimiser minimises, with analytic gradients. Each term takes the beams of a `SearchSpace`.

A beam's field towards a direction is linear in its coordinates b: F = b·f, in a real and an imaginary part. Its gain is
G = F_re² + F_im². So a derivative c by the gains becomes Σ 2·c·F·f by the coordinates, summed over the directions.
"""

import math
from collections.abc import Callable

import numpy as np

from .. import earth
from ..arrays import NEPERS_PER_DB, FloatArray, IntArray
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.outside import outside_bands
from ..footprint.traffic import without_crowd
from ..inputs.scenario import Scenario
from .colours import hears
from .copies import Copies
from .search_space import Reals, SearchSpace, Term

_GAIN_FLOOR = 1e-9  # its inverse square still fits single precision


def _gains(fields: Reals) -> Reals:
    """Returns the gains (beam, direction) of fields (beam, real and imaginary part, direction)."""
    return np.asarray(fields[:, 0] ** 2 + fields[:, 1] ** 2)


class Margins:
    """Each beam's gain over target on a grid across its own cell, borders included."""

    def __init__(self, scenario: Scenario, space: SearchSpace) -> None:
        layout, cells = layout_of(scenario), space.copies.originals
        side = min(7 + 2 * math.ceil(2 * space.array.size_wavelengths * layout.reach_rad.max()), 21)
        directions = layout.grid(cells, side).directions.reshape(len(cells), -1, 3)
        self._fields = np.array([space.fields(points) for points in directions])  # (beam, mode, n)
        self._back = np.ascontiguousarray(self._fields.transpose(0, 2, 1))
        self._target_dbi = target_dbi(scenario, directions[..., 2]).astype(space.precision)
        self._counts = space.copies.counts[:, None].astype(space.precision)

    def __call__(self, beams: Reals) -> tuple[Reals, Callable[[Reals], Reals]]:
        """Returns the margins in dB (beam, direction), and the function that applies the chain rule to them.

        That function turns a derivative by the margins into one by the beams' coordinates.
        """
        fields = beams @ self._fields
        gains = _gains(fields) + _GAIN_FLOOR

        def pull_back(by_margin: Reals) -> Reals:
            return np.asarray((fields * (2 / NEPERS_PER_DB * by_margin / gains)[:, None]) @ self._back)

        return np.log(gains) / NEPERS_PER_DB - self._target_dbi, pull_back

    def worst(self, beams: Reals, sharpness_per_db: float) -> Term:
        """Returns minus the worst margin, summed over the beams, with its gradient.

        The worst is smoothed as ln Σ exp(−k·margin) / k, where k is the sharpness.
        """
        margins_db, pull_back = self(beams)
        lowest_db = margins_db.min(axis=1, keepdims=True)
        shares = np.exp(np.maximum(sharpness_per_db * (lowest_db - margins_db), -30))
        total = shares.sum(axis=1, keepdims=True)
        return float(np.sum(np.log(total) / sharpness_per_db - lowest_db, dtype=float)), pull_back(-shares / total)

    def shortfall(self, beams: Reals, floors_db: Reals, penalty: float) -> Term:
        """Returns a quadratic penalty, with its gradient, on the dB by which each grid point is under its floor."""
        margins_db, pull_back = self(beams)
        short_db = np.maximum(floors_db - margins_db, 0)
        weighted_db = self._counts * short_db
        return penalty * float(np.vdot(weighted_db, short_db)), pull_back(-2 * penalty * weighted_db)


class Loads:
    """The beams' loads, as the logarithm of their p-norm: a smooth stand-in for the worst.

    A load is 1 + f2, plus the outside users' term with unlimited power and no shadows. With G_in the gain of beam i
    towards node n, and s_n = 1/G_serving what a user at an inside node sends:

        L_i = Σ_n G_in·u_n      u_n = w_n·s_n inside, for w_n users; (M·s)_n outside, M being the mirror's weights
        C   = ln (Σ_i c_i·L_i^p) / p                          c_i counts the copies of beam i

    A gain enters twice: as what a beam hears, and through s as what its own users send. So with λ_i = ∂C/∂L_i:

        λ_i       = c_i·L_i^(p−1) / Σ_k c_k·L_k^p
        ∂C/∂u_n   = Σ_i λ_i·G_in
        ∂C/∂s     = w·∂C/∂u inside + Mᵀ·∂C/∂u outside
        ∂C/∂G_in  = λ_i·u_n − Σ s_m²·∂C/∂s_m, over the nodes m whose serving gain is G_in

    With colours, G_in counts only where beam i hears the users at n.
    """

    def __init__(self, scenario: Scenario, space: SearchSpace) -> None:
        layout, copies = layout_of(scenario), space.copies
        order = min(5 + math.ceil(2 * space.array.size_wavelengths * layout.reach_rad.max()), 16)
        inside, area = layout.quadrature(order, layout.cells)
        # A satellite moves, so no antenna is fitted to one crowd.
        self._users = without_crowd(scenario).users_at(layout.cells, inside, area).ravel().astype(space.precision)
        outside, mirroring = _outside_users(scenario, space.array.size_wavelengths, order, inside)
        self._mirroring, self._turns, self._counts = mirroring.astype(space.precision), outside.shape[1], copies.counts
        self._fields = space.fields(np.concatenate([inside.reshape(-1, 3), outside.reshape(-1, 3)]))
        self._back = np.ascontiguousarray(self._fields.T)
        # Flat indices into the gains (original, node).
        self._serving = (copies.kind[:, None] * self._fields.shape[1] + _original_nodes(copies, inside)).ravel()
        self._hears = None
        if scenario.reuse > 1:
            self._hears = np.ones((len(copies.originals), self._fields.shape[1]), dtype=space.precision)
            self._hears[:, : area.size] = hears(layout.colours, layout.cells.repeat(area.shape[1]))[copies.originals]

    def __call__(self, beams: Reals, order: float) -> Term:
        """Returns the cost C for the norm of order p = `order`, with its gradient."""
        fields = (beams.reshape(-1, beams.shape[-1]) @ self._fields).reshape(len(beams), 2, -1)
        gains, inside = _gains(fields), len(self._users)
        heard = gains if self._hears is None else gains * self._hears
        sent = 1 / (gains.take(self._serving) + _GAIN_FLOOR)
        per_gain = np.concatenate([self._users * sent, np.repeat(self._mirroring @ sent, self._turns)])  # u
        loads = (heard @ per_gain).astype(float)
        powers = self._counts * (loads / loads.max()) ** order
        # Without the floor, light beams would give subnormal numbers, on which processors crawl.
        by_load = np.maximum(powers / (powers.sum() * loads), 1e-12).astype(gains.dtype)  # λ
        by_user = by_load @ heard
        by_sent = by_user[:inside] * self._users + by_user[inside:].reshape(-1, self._turns).sum(1) @ self._mirroring
        by_gain = np.outer(by_load, per_gain)
        if self._hears is not None:
            by_gain *= self._hears
        by_gain -= np.bincount(self._serving, by_sent * sent * sent, gains.size).reshape(gains.shape)
        fields *= by_gain[:, None]
        slope = 2 * (fields.reshape(-1, fields.shape[-1]) @ self._back).reshape(beams.shape)
        return math.log(loads.max()) + math.log(powers.sum()) / order, slope


def _original_nodes(copies: Copies, nodes: FloatArray) -> IntArray:
    """Returns, for each of `nodes` (cell, node, xyz), the flat index of the original cell's node that it copies."""
    originals = copies.originals[copies.kind]
    return np.array(
        [
            original * len(own) + np.argmax(own @ (nodes[original] @ move.matrix).T, axis=1)
            for own, original, move in zip(nodes, originals, copies.moves, strict=True)
        ]
    )


def _outside_users(
    scenario: Scenario, size_wavelengths: float, order: int, inside: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Returns the outside users' directions (circle, azimuth, xyz), and the mirror's weights M (circle, inside node).

    A row of M holds for each direction on its circle.

    One who sends like a user at a node must make up for that node's path, and reaches us over their own.
    """
    layout, own_path = layout_of(scenario), earth.relative_path_gain(inside[..., 2], scenario.altitude_km).ravel()
    directions, rows = [], []
    for band in outside_bands(scenario, size_wavelengths, fineness=0.6):
        our_path = earth.relative_path_gain(band.directions[:, 0, 2], scenario.altitude_km)
        means = layout.circle_weights(band.mirror_rad, order).reshape(len(our_path), -1)
        rows.append((band.users * our_path / band.directions.shape[1])[:, None] * means / own_path)
        directions.append(band.directions)
    if not rows:
        return np.empty((0, 1, 3)), np.empty((0, len(own_path)))
    return np.concatenate(directions), np.concatenate(rows)
