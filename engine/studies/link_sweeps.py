"""How capacity moves with the link, while the antenna stays as it is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..cache import stage
from ..capacity.limits import capacity_fields, is_drowned
from ..inputs.fields import InputError, quoted
from ..inputs.relevance import idle_reason
from ..inputs.scenario import Scenario, range_for
from ..jobs import Slow
from ..printing import brief
from .sweeps import all_but, check_argument, checked_points, field_range, limiting_beams, lowest_users

MAP_FIELDS = ("sinr_req_db", "pce_shadowed_db", "shadow_probability")
IMPROVEMENTS = {  # field: the step that improves it
    "sinr_req_db": -1.0,
    "pce_shadowed_db": -1.0,
    "shadow_probability": -0.1,
    "ebn0_db": 1.0,
    "terminal_eirp_dbm": 1.0,
}


@dataclass(frozen=True)
class LinkMap:
    x: FloatArray
    y: FloatArray
    users: FloatArray  # (y, x)

    __repr__ = brief


@stage(
    lambda design, x, y, _: all_but(capacity_fields(design), x, y),
    Slow("Mapping capacity over the link", pool="analysis"),
)
def _link_map(scenario: Scenario, design: str, x: str, y: str, points: int) -> LinkMap:
    xs, ys = (np.linspace(*field_range(name), points) for name in (x, y))
    return LinkMap(xs, ys, lowest_users(scenario, design, **{x: xs, y: ys[:, None]}))


def link_map(scenario: Scenario, design: str, x: str, y: str, points: int = 40) -> LinkMap:
    """Maps the users per beam per carrier over the ranges of two of `MAP_FIELDS`.

    Parameters
    ----------
    x, y: two of sinr_req_db, pce_shadowed_db and shadow_probability.

    Returns
    -------
    A `LinkMap`: `points` values of each field, and the users (y, x).

    Examples
    --------
    >>> link_map(Scenario(), "tapered", "sinr_req_db", "pce_shadowed_db", points=5).x.tolist()
    [-2.0, 1.5, 5.0, 8.5, 12.0]
    """
    if x == y or not {x, y} <= set(MAP_FIELDS):
        raise InputError({"x": f"x and y must be two different names out of {', '.join(MAP_FIELDS)}."})
    return _link_map(scenario, design, x, y, checked_points(points, 500))


@stage(lambda design, field, _: all_but(capacity_fields(design), field))
def _link_sweep(scenario: Scenario, design: str, field: str, points: int) -> tuple[FloatArray, FloatArray]:
    values = np.linspace(*field_range(field), points).round(6)
    return values, lowest_users(scenario, design, **{field: values})


def link_sweep(scenario: Scenario, design: str, field: str, points: int = 141) -> tuple[FloatArray, FloatArray]:
    """Sweeps one link field over its usual range.

    Parameters
    ----------
    field: sinr_req_db, pce_shadowed_db, shadow_probability, ebn0_db or terminal_eirp_dbm.

    Returns
    -------
    Two arrays of `points` entries: the field's values, and the users per beam per carrier at each.

    Examples
    --------
    >>> sinr_db, users = link_sweep(Scenario(), "tapered", "sinr_req_db", points=15)
    >>> float(sinr_db[6]), int(users[6])
    (4.0, 156)
    """
    check_argument("field", field, IMPROVEMENTS)
    values, users = _link_sweep(scenario, design, field, checked_points(points, 10_000))
    return values.copy(), users.copy()  # the caller's own, to change at will


class Improvement(NamedTuple):
    field: str
    value: float  # after the step, which stops at the field's limit
    users_gained: dict[str, float]  # per beam per carrier, by design


def improvements(scenario: Scenario) -> list[Improvement]:
    """Ranks small improvements of the link by the users that they add. Fields with no effect are left out.

    Returns
    -------
    For each step, the field, its value after the step, and the users per beam per carrier that each design gains.

    Examples
    --------
    >>> improvements(Scenario())[0][:2]
    ('sinr_req_db', 3.0)
    """
    bounds = {name: range_for(scenario, name) for name in IMPROVEMENTS}
    improved = {
        name: round(float(np.clip(getattr(scenario, name) + step, bounds[name].low, bounds[name].high)), 10)
        for name, step in IMPROVEMENTS.items()
        if not idle_reason(scenario, name)
    }
    # One row for the scenario as it is, then one for each step.
    rows = {
        name: np.array([value if name == moved else getattr(scenario, name) for moved in ("", *improved)])
        for name, value in improved.items()
    }
    users = {design: lowest_users(scenario, design, **rows) for design in scenario.designs}
    found = [
        Improvement(name, value, {design: float(n[row] - n[0]) for design, n in users.items()})
        for row, (name, value) in enumerate(improved.items(), start=1)
    ]
    return sorted(found, key=lambda each: -sum(each.users_gained.values()))


def highest_allowed(scenario: Scenario, design: str, field: str, users: int) -> float | None:
    """Finds the highest `sinr_req_db` or `pce_shadowed_db`, to 0.01 dB, that carries `users` per beam per carrier.

    Returns
    -------
    The value in dB, or None if even the field's lowest does not.

    Examples
    --------
    >>> highest_allowed(Scenario(), "tapered", "sinr_req_db", users=120)
    4.87
    """
    check_argument("field", field, MAP_FIELDS[:2])
    if not users >= 1:
        raise InputError({"users": f"users must be 1 or more; got {quoted(users)}."})
    if is_drowned(scenario, design):
        return None

    def highest(values: FloatArray) -> float | None:
        outages = limiting_beams(scenario, design, **{field: values}).outage(users)
        allowed = values[outages.max(axis=1) <= scenario.outage_target]
        return float(allowed.max()) if len(allowed) else None

    low, high = field_range(field)
    coarse = highest(np.arange(low, high + 0.01, 0.25))
    return None if coarse is None else highest(np.minimum(coarse + np.arange(25) / 100, high).round(2))
