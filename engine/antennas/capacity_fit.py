"""What the optimiser minimises, with analytic gradients. Each term takes the beams of a `SearchSpace`."""

import math
from collections.abc import Callable

import numpy as np

from .. import earth
from ..arrays import NEPERS_PER_DB, FloatArray
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.outside import outside_bands
from ..inputs.scenario import Scenario
from .search_space import Reals, SearchSpace, Term

_GAIN_FLOOR = 1e-9  # its inverse square still fits single precision


def _gains(fields: Reals) -> Reals:
    """From real and imaginary parts on the second axis."""
    return np.asarray(fields[:, 0] ** 2 + fields[:, 1] ** 2)


class Margins:
    """Each beam's gain over target on a grid across its own cell, borders included."""

    def __init__(self, scenario: Scenario, space: SearchSpace) -> None:
        layout, cells = layout_of(scenario), space.symmetry.originals
        side = min(7 + 2 * math.ceil(2 * space.array.size_wavelengths * layout.reach_rad.max()), 21)
        steps = np.linspace(0, 1, side)
        directions = layout.directions_in(cells[:, None, None], steps[:, None], steps).reshape(len(cells), -1, 3)
        self._fields = np.array([space.fields(points) for points in directions])  # (beam, mode, n)
        self._back = np.ascontiguousarray(self._fields.transpose(0, 2, 1))
        self._target_dbi = target_dbi(scenario, directions[..., 2]).astype(space.precision)
        self._copies = space.symmetry.copies[:, None].astype(space.precision)

    def __call__(self, beams: Reals) -> tuple[Reals, Callable[[Reals], Reals]]:
        """Margins in dB (beam, n), and what turns a derivative by them into one by the beams."""
        fields = beams @ self._fields
        gains = _gains(fields) + _GAIN_FLOOR

        def pull_back(by_margin: Reals) -> Reals:
            return np.asarray((fields * (2 / NEPERS_PER_DB * by_margin / gains)[:, None]) @ self._back)

        return np.log(gains) / NEPERS_PER_DB - self._target_dbi, pull_back

    def worst(self, beams: Reals, sharpness_per_db: float) -> Term:
        """The sum over beams of a smooth version of minus the worst margin."""
        margins_db, pull_back = self(beams)
        lowest_db = margins_db.min(axis=1, keepdims=True)
        shares = np.exp(np.maximum(sharpness_per_db * (lowest_db - margins_db), -30))
        total = shares.sum(axis=1, keepdims=True)
        return float(np.sum(np.log(total) / sharpness_per_db - lowest_db, dtype=float)), pull_back(-shares / total)

    def shortfall(self, beams: Reals, floors_db: Reals, penalty: float) -> Term:
        margins_db, pull_back = self(beams)
        short_db = np.maximum(floors_db - margins_db, 0)
        weighted_db = self._copies * short_db
        return penalty * float(np.vdot(weighted_db, short_db)), pull_back(-2 * penalty * weighted_db)


class Loads:
    """The beams' loads, as the logarithm of their p-norm: a smooth stand-in for the worst.

    A load is 1 + f2, plus the outside users' term with unlimited power and no shadows.
    """

    def __init__(self, scenario: Scenario, space: SearchSpace) -> None:
        layout, symmetry = layout_of(scenario), space.symmetry
        order = min(5 + math.ceil(2 * space.array.size_wavelengths * layout.reach_rad.max()), 16)
        directions, area = layout.quadrature(order, np.arange(layout.count))
        self._copies, self._area = symmetry.copies, area.ravel().astype(space.precision)
        # A node's serving gain is that of its cell's original, at the node which the move takes there.
        nodes = np.arange(order**2).reshape(order, order)
        moved = np.where(symmetry.is_mirrored[:, None, None], nodes[:, ::-1], nodes).reshape(layout.count, -1)
        outside, self._mirroring = _outside_users(scenario, space, directions.reshape(layout.count, order, order, 3))
        self._fields = space.fields(np.concatenate([directions.reshape(-1, 3), outside.reshape(-1, 3)]))
        self._back, self._turns = np.ascontiguousarray(self._fields.T), outside.shape[1]
        firsts = symmetry.kind * self._fields.shape[1] + symmetry.originals[symmetry.kind] * order**2
        self._serving = (firsts[:, None] + moved).ravel()

    def __call__(self, beams: Reals, order: float) -> Term:
        fields = (beams.reshape(-1, beams.shape[-1]) @ self._fields).reshape(len(beams), 2, -1)
        gains, inside = _gains(fields), len(self._area)
        sent = 1 / (gains.take(self._serving) + _GAIN_FLOOR)
        per_gain = np.concatenate([self._area * sent, np.repeat(self._mirroring @ sent, self._turns)])
        loads = (gains @ per_gain).astype(float)
        powers = self._copies * (loads / loads.max()) ** order
        # Without the floor, light beams would give subnormal numbers, on which processors crawl.
        by_load = np.maximum(powers / (powers.sum() * loads), 1e-12).astype(gains.dtype)
        by_user = by_load @ gains
        by_sent = by_user[:inside] * self._area + by_user[inside:].reshape(-1, self._turns).sum(1) @ self._mirroring
        by_gain = np.outer(by_load, per_gain)
        by_gain -= np.bincount(self._serving, by_sent * sent * sent, gains.size).reshape(gains.shape)
        fields *= by_gain[:, None]
        slope = 2 * (fields.reshape(-1, fields.shape[-1]) @ self._back).reshape(beams.shape)
        return math.log(loads.max()) + math.log(powers.sum()) / order, slope


def _outside_users(scenario: Scenario, space: SearchSpace, inside: FloatArray) -> tuple[FloatArray, Reals]:
    """Their directions (circle, azimuth, 3), and the weight of each from what users send at the nodes `inside`."""
    layout, directions, rows = layout_of(scenario), [], []
    around = layout.quadrature(inside.shape[1], np.arange(layout.count))[1].reshape(inside.shape[:3])
    around /= around.sum(axis=2, keepdims=True)
    for band in outside_bands(scenario, space.array.size_wavelengths, fineness=0.6):
        cells = np.unique(band.mirror_cells)
        cosines, mirror_cosines = inside[cells[0], :, 0, 2], band.mirror_directions[:, 0, 2]
        between = np.array([np.interp(-mirror_cosines, -cosines, unit) for unit in np.eye(len(cosines))]).T
        our_path, own_path = (
            earth.relative_path_gain(each, scenario.altitude_km) for each in (band.directions[:, :1, 2], cosines)
        )
        weights = between * band.users[:, None] * our_path / own_path / band.directions.shape[1] / len(cells)
        rows.append(np.zeros((len(weights), *inside.shape[:3])))
        rows[-1][:, cells] = weights[:, None, :, None] * around[cells]
        directions.append(band.directions)
    if not rows:
        return np.empty((0, 1, 3)), np.empty((0, around.size), dtype=space.precision)
    return np.concatenate(directions), np.concatenate(rows).reshape(-1, around.size).astype(space.precision)
