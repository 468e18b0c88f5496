"""Ways to split a number of cells into rings."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..inputs.scenario import Scenario
from .disc import Disc

_PAPERS_RINGS = (1, 6, 9)
_AS_ROUND = 0.07  # splits whose RMS log aspects differ by less count as equally round


class Split(NamedTuple):
    rings: tuple[int, ...]
    rms_log_aspect: float  # over the cells


def _log_aspects(inner_rad: FloatArray, outer_rad: FloatArray, cells: FloatArray) -> FloatArray:
    """Returns the logarithm of a cell's width over its depth, as the satellite sees it. A central disc has 0."""
    width_rad = 2 * np.pi / cells * np.sin((inner_rad + outer_rad) / 2)
    return np.where(cells == 1, 0, np.log(width_rad / (outer_rad - inner_rad)))


def worst_aspect(scenario: Scenario) -> float:
    """Returns the longer side over the shorter, in the scenario's least round sector."""
    borders = Disc.of(scenario).off_nadir_rad(np.cumsum([0, *scenario.rings]) / sum(scenario.rings))
    return float(np.exp(np.abs(_log_aspects(borders[:-1], borders[1:], np.array(scenario.rings))).max()))


def splits(scenario: Scenario, cells: int, count: int, fold: int = 1) -> list[Split]:
    """Returns up to `count` splits of `cells` into rings that are multiples of `fold`, the roundest first."""
    borders = Disc.of(scenario).off_nadir_rad(np.arange(cells + 1) / cells)
    # Dynamic programming: best[n] holds the cheapest ways, as (cost, rings), to fill the innermost n cells.
    best: dict[int, list[tuple[float, tuple[int, ...]]]] = {0: [(0.0, ())]}
    for inside in range(1, cells + 1):
        starts = np.array(
            [start for start in best if inside == 1 or (inside - start >= 3 and (inside - start) % fold == 0)],
            dtype=int,
        )
        if len(starts):
            sizes = inside - starts
            costs = sizes * _log_aspects(borders[starts], borders[[inside]], sizes.astype(float)) ** 2
            best[inside] = sorted(
                (before + cost, (*rings, inside - start))
                for start, cost in zip(starts.tolist(), costs.tolist(), strict=True)
                for before, rings in best[start]
            )[:count]
    return [Split(rings, math.sqrt(cost / cells)) for cost, rings in best.get(cells, [])]


def roundest_rings(scenario: Scenario, cells: int) -> tuple[int, ...]:
    """Returns the roundest split, or one about as round that has more of the hexagonal lattice's symmetry.

    Sixteen cells always keep the paper's split.
    """
    if cells == sum(_PAPERS_RINGS):
        return _PAPERS_RINGS
    found = [split for fold in (6, 3, 1) for split in splits(scenario, cells, 1, fold)]
    return next(split.rings for split in found if split.rms_log_aspect <= found[-1].rms_log_aspect + _AS_ROUND)
