"""Trade-offs: how capacity moves with the antenna and with the link."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..antennas.optimised import flattest_beams
from ..antennas.tapered import TAPERED_FIELDS, tapered_beams, useful_apertures_wavelengths
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import Slow, progress, stage
from ..capacity.analysis import analyse, analysis_of
from ..capacity.evaluation import capacity_fields
from ..capacity.link import Link, end_to_end
from ..inputs.fields import InputError, Number, quoted
from ..inputs.scenario import Scenario

MAP_FIELDS = ("sinr_req_db", "pce_shadowed_db", "shadow_probability")
IMPROVEMENTS = {"sinr_req_db": -1.0, "pce_shadowed_db": -1.0, "shadow_probability": -0.1, "ebn0_db": 1.0}
_FRONTIER_FLOORS_DB = (-10, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3)


def _limits(name: str) -> tuple[float, float]:
    spec = cast(Number, Scenario.specs()[name])
    return spec.low, spec.high


def _check(name: str, value: object, allowed: Collection[object], described: str = "") -> None:
    if value not in allowed:
        raise InputError(
            {name: f"{name} must be {described or 'one of ' + ', '.join(map(str, allowed))}; got {quoted(value)}."}
        )


def _users(scenario: Scenario, design: str, shape: tuple[int, ...] = (), **varied: FloatArray) -> FloatArray:
    """The limiting beam's capacity while link fields take arrays of values, which broadcast to `shape`."""
    analysis = analysis_of(scenario, design)
    if analysis.hole_cell is not None:
        return np.zeros(shape)
    link = Link.of(scenario, **{name: values[..., None] for name, values in varied.items()})
    return np.asarray(link.capacity(*analysis.contending_factors()).min(axis=-1))


@dataclass(frozen=True)
class ApertureSweep:
    aperture_wavelengths: FloatArray
    users: FloatArray  # per cell, unrounded; 0 in a coverage hole
    worst_margin_db: FloatArray
    has_hole: BoolArray


@dataclass(frozen=True)
class _SweptBeams:
    worst_margin_db: FloatArray
    has_hole: BoolArray
    f2: FloatArray  # the contenders at each aperture, one aperture after another
    f4: FloatArray
    starts: IntArray


@stage(
    (*(name for name in TAPERED_FIELDS if name != "aperture_wavelengths"), "serving"),
    Slow("Sweeping the aperture", pool="analysis"),
)
def _swept_beams(scenario: Scenario, apertures: tuple[float, ...]) -> _SweptBeams:
    analyses = []
    for index, aperture in enumerate(apertures):
        with progress.part(index, len(apertures)):
            analyses.append(analyse(scenario, tapered_beams(scenario, aperture)))
    return _SweptBeams(
        np.array([each.margin_db.min() for each in analyses]),
        np.array([each.hole_cell is not None for each in analyses]),
        *end_to_end([each.contending_factors() for each in analyses]),
    )


def _sweep(scenario: Scenario, apertures: FloatArray) -> ApertureSweep:
    beams = _swept_beams(scenario, tuple(apertures.tolist()))
    users = Link.of(scenario).lowest_capacities(beams.f2, beams.f4, beams.starts)
    return ApertureSweep(apertures, np.where(beams.has_hole, 0, users), beams.worst_margin_db, beams.has_hole)


def aperture_sweep(scenario: Scenario, points: int = 40) -> ApertureSweep:
    """The tapered design, from broad beams to a little past the first coverage hole."""
    _check("points", points, range(2, 1001), "from 2 to 1000")
    low, high = useful_apertures_wavelengths(scenario)
    return _sweep(scenario, np.linspace(max(1, low / 2), high, points).round(2))


class TradePoint(NamedTuple):
    setting: float  # the aperture in wavelengths, or the margin floor in dB
    users: float
    worst_margin_db: float


def best_aperture(scenario: Scenario) -> TradePoint | None:
    """The aperture with the most users whose worst margin meets `min_margin_db`; None if none does."""

    def best_of(sweep: ApertureSweep) -> int | None:
        meets = (sweep.worst_margin_db >= scenario.min_margin_db) & ~sweep.has_hole
        return int(np.where(meets, sweep.users, -1).argmax()) if meets.any() else None

    coarse = aperture_sweep(scenario)
    index = best_of(coarse)
    if index is None:  # the floor may still be met between the samples, at the margin's peak
        index = int(coarse.worst_margin_db.argmax())
    around = coarse.aperture_wavelengths.take([index - 1, index, index + 1], mode="clip")
    fine = _sweep(scenario, np.union1d(np.linspace(around[0], around[2], 15).round(2), around))
    if (index := best_of(fine)) is None:
        return None
    return TradePoint(
        float(fine.aperture_wavelengths[index]), float(fine.users[index]), float(fine.worst_margin_db[index])
    )


def frontier_floors_db(scenario: Scenario) -> list[float]:
    """Margin floors from the lowest valid one up to the highest that the array can meet."""
    low_db, high_db = _limits("min_margin_db")
    highest_db = min(max(math.floor(10 * flattest_beams(scenario).margin_db) / 10, low_db), high_db)
    return [*(float(floor) for floor in _FRONTIER_FLOORS_DB if floor < highest_db - 0.2), float(highest_db)]


def frontier(scenario: Scenario) -> Iterator[TradePoint]:
    """The optimised design over its margin floor, highest floor first, each point as it is found."""
    for floor_db in reversed(frontier_floors_db(scenario)):
        point = scenario.replace(min_margin_db=floor_db)
        worst_db = analysis_of(point, "optimised").margin_db.min()
        yield TradePoint(floor_db, float(_users(point, "optimised")), float(worst_db))


@dataclass(frozen=True)
class LinkMap:
    x: FloatArray
    y: FloatArray
    users: FloatArray  # (y, x)


@stage(lambda design, x, y, _: [name for name in capacity_fields(design) if name not in (x, y)])
def _link_map(scenario: Scenario, design: str, x: str, y: str, points: int) -> LinkMap:
    xs, ys = (np.linspace(*_limits(name), points) for name in (x, y))
    return LinkMap(xs, ys, _users(scenario, design, (points, points), **{x: xs, y: ys[:, None]}))


def link_map(scenario: Scenario, design: str, x: str, y: str, points: int = 40) -> LinkMap:
    """Users per cell over the whole ranges of two of `MAP_FIELDS`."""
    if x == y or not {x, y} <= set(MAP_FIELDS):
        raise InputError({"x": f"x and y must be two different names out of {', '.join(MAP_FIELDS)}."})
    _check("points", points, range(2, 501), "from 2 to 500")
    return _link_map(scenario, design, x, y, points)


def link_sweep(scenario: Scenario, design: str, field: str, points: int = 141) -> tuple[FloatArray, FloatArray]:
    """Values over the whole range of one of `IMPROVEMENTS`, and the users per cell at each."""
    _check("field", field, IMPROVEMENTS)
    _check("points", points, range(2, 10_001), "from 2 to 10000")
    low, high = _limits(field)
    values = np.linspace(low, high, points).round(6)
    return values, _users(scenario, design, values.shape, **{field: values})


class Improvement(NamedTuple):
    field: str
    value: float  # after the step, which stops at the field's limit
    users_gained: dict[str, float]  # per cell, by design


def improvements(scenario: Scenario) -> list[Improvement]:
    """What each of `IMPROVEMENTS` buys, the best first."""
    improved = {
        name: round(float(np.clip(getattr(scenario, name) + step, *_limits(name))), 10)
        for name, step in IMPROVEMENTS.items()
    }
    # One row for the scenario as it is, then one for each step.
    rows = {
        name: np.array([value if name == moved else getattr(scenario, name) for moved in ("", *improved)])
        for name, value in improved.items()
    }
    users = {design: _users(scenario, design, (len(rows) + 1,), **rows) for design in scenario.designs}
    found = [
        Improvement(name, value, {design: float(n[row] - n[0]) for design, n in users.items()})
        for row, (name, value) in enumerate(improved.items(), start=1)
    ]
    return sorted(found, key=lambda each: -sum(each.users_gained.values()))


def highest_allowed(scenario: Scenario, design: str, field: str, users: int) -> float | None:
    """The highest `sinr_req_db` or `pce_shadowed_db`, to 0.01 dB, that carries `users` per cell; else None."""
    _check("field", field, MAP_FIELDS[:2])
    if not users >= 1:
        raise InputError({"users": f"users must be 1 or more; got {quoted(users)}."})
    analysis = analysis_of(scenario, design)
    if analysis.hole_cell is not None:
        return None

    def highest(values: FloatArray) -> float | None:
        link = Link.of(scenario, **{field: values[:, None]})
        allowed = values[link.outage(users, *analysis.contending_factors()).max(axis=1) <= link.target]
        return float(allowed.max()) if len(allowed) else None

    low, high = _limits(field)
    coarse = highest(np.arange(low, high + 0.01, 0.25))
    return None if coarse is None else highest(np.minimum(coarse + np.arange(25) / 100, high).round(2))
