"""What the studies that sweep a field have in common."""

from collections.abc import Collection
from typing import NamedTuple, cast

import numpy as np

from ..arrays import FloatArray
from ..cache import stage
from ..capacity.analysis import tables_of
from ..capacity.limits import capacity_fields, is_drowned
from ..capacity.link import Link
from ..capacity.outage import Beams
from ..inputs.fields import InputError, Number, quoted
from ..inputs.scenario import Scenario


class TradePoint(NamedTuple):
    """One antenna on a curve of capacity against coverage."""

    setting: float  # the aperture in wavelengths, or the margin floor in dB
    users: float  # per beam per carrier, unrounded
    worst_margin_db: float


def field_range(name: str) -> tuple[float, float]:
    """Returns the lowest and highest value over which a numeric field is swept, which is its usual range."""
    spec = cast(Number, Scenario.specs()[name]).usual_range
    return spec.low, spec.high


def check_argument(name: str, value: object, allowed: Collection[object], described: str = "") -> None:
    """Raises `InputError` unless `value` is allowed. The message lists what is, unless that is `described`."""
    if value not in allowed:
        described = described or "one of " + ", ".join(map(str, allowed))
        raise InputError({name: f"{name} must be {described}; got {quoted(value)}."})


def checked_points(points: int, most: int) -> int:
    """Returns a caller's number of points as an int, or raises `InputError`."""
    check_argument("points", points, range(2, most + 1), f"from 2 to {most}")
    return int(points)


def all_but(fields: tuple[str, ...], *swept: str) -> list[str]:
    """Returns `fields` without those that are `swept`, since a sweep is not cached on what it sets itself."""
    return [name for name in fields if name not in swept]


def limiting_beams(scenario: Scenario, design: str, **varied: FloatArray) -> Beams:
    """Returns the beams that can limit capacity, with each link field in `varied` taking an array of values."""
    tables = tables_of(scenario, design)
    link = Link.of(scenario, **{name: values[..., None] for name, values in varied.items()})
    return link.beams(tables.of_beams(tables.contenders))


def lowest_users(scenario: Scenario, design: str, **varied: FloatArray) -> FloatArray:
    """Returns the limiting beam's capacity, in the shape that the arrays in `varied` broadcast to."""
    shape = np.broadcast_shapes(*(values.shape for values in varied.values()))
    if is_drowned(scenario, design):
        return np.zeros(shape)
    return np.broadcast_to(limiting_beams(scenario, design, **varied).lowest_capacity(), shape).copy()


@stage(capacity_fields)
def users_of(scenario: Scenario, design: str) -> float:
    """Returns the users per beam per carrier, unrounded, without computing the rest of a `DesignResult`."""
    return float(lowest_users(scenario, design))
