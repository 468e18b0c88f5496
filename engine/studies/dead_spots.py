"""Where the points of a trade-off have a dead spot, each at its own capacity."""

from dataclasses import dataclass, replace

import numpy as np

from ..antennas.base import chunks
from ..arrays import BoolArray, FloatArray
from ..cache import stage
from ..capacity.analysis import tables_of
from ..capacity.limits import capacity_fields, is_drowned
from ..capacity.link import Link
from ..capacity.worst_place import DEAD_OUTAGE, load_at_capacity, weak_outages, worst_place
from ..inputs.scenario import Scenario
from ..jobs import Slow
from .link_sweeps import link_map, link_sweep
from .sweeps import all_but, users_of

_BEAMS_AT_ONCE = 2000
_MAP_STRIDE = 3


@stage(capacity_fields)
def worst_outage_of(scenario: Scenario, design: str) -> float:
    """Returns the peak outage at capacity, without computing the rest of a `DesignResult`."""
    return worst_place(scenario, design, users_of(scenario, design))[0]


def has_dead_spot(scenario: Scenario, design: str) -> bool:
    """Returns whether the peak outage is over one half. A design that serves nobody has no spot to point at."""
    return users_of(scenario, design) >= 1 and worst_outage_of(scenario, design) > DEAD_OUTAGE


def _dead_among(scenario: Scenario, design: str, users: FloatArray, varied: dict[str, FloatArray]) -> BoolArray:
    """Returns whether each point has a dead spot. `users`, the arrays in `varied` and the result are all (point,)."""
    is_dead, serving = np.zeros(len(users), dtype=bool), np.flatnonzero(users >= 1)
    if is_drowned(scenario, design):
        return is_dead
    tables = tables_of(scenario, design)
    for part in chunks(len(serving), _BEAMS_AT_ONCE // len(tables.share)):
        points = serving[part]
        link = Link.of(scenario, **{name: values[points, None] for name, values in varied.items()})
        by_place = replace(link, shadow_scale=link.shadow_scale[..., None])  # outages are (point, beam, place)
        outages = weak_outages(by_place, link.beams(tables), tables, load_at_capacity(users[points, None]))
        is_dead[points] = outages.max(axis=(1, 2)) > DEAD_OUTAGE
    return is_dead


@stage(lambda design, field, _: all_but(capacity_fields(design), field))
def dead_along_sweep(scenario: Scenario, design: str, field: str, points: int) -> BoolArray:
    """Returns whether the design has a dead spot at each value of the `link_sweep` with these arguments."""
    values, users = link_sweep(scenario, design, field, points)
    return _dead_among(scenario, design, users, {field: values})


@dataclass(frozen=True)
class MapPoints:
    x: FloatArray
    y: FloatArray


@stage(
    lambda design, x, y: all_but(capacity_fields(design), x, y),
    Slow("Looking for dead spots", pool="analysis"),
)
def dead_on_map(scenario: Scenario, design: str, x: str, y: str) -> MapPoints:
    """Returns the points with a dead spot, out of every third row and column of the `link_map` over `x` and `y`."""
    found, every = link_map(scenario, design, x, y), slice(1, None, _MAP_STRIDE)
    xs, ys = (each.ravel() for each in np.meshgrid(found.x[every], found.y[every]))
    is_dead = _dead_among(scenario, design, found.users[every, every].ravel(), {x: xs, y: ys})
    return MapPoints(xs[is_dead], ys[is_dead])
