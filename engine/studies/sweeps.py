"""Trade-offs: how capacity moves with the antenna and with the link."""

import dataclasses
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..antennas.optimised import flattest_beams
from ..antennas.tapered import tapered_beams, useful_apertures_wavelengths
from ..arrays import BoolArray, FloatArray
from ..cache import Slow, progress, stage
from ..capacity.analysis import analyse, analysis_of, has_unbounded_leak, table_fields, tables_of, tabulate
from ..capacity.limits import capacity_fields, is_drowned
from ..capacity.link import Link
from ..capacity.outage import Beams
from ..capacity.tables import Stack, stacked
from ..capacity.worst_place import DEAD_OUTAGE, worst_outages
from ..inputs.fields import InputError, Number, quoted
from ..inputs.relevance import idle_reason
from ..inputs.scenario import PAPER_SYSTEM, REAL_SYSTEM, Scenario

MAP_FIELDS = ("sinr_req_db", "pce_shadowed_db", "shadow_probability")
IMPROVEMENTS = {
    "sinr_req_db": -1.0,
    "pce_shadowed_db": -1.0,
    "shadow_probability": -0.1,
    "ebn0_db": 1.0,
    "terminal_eirp_dbm": 1.0,
}
_FRONTIER_FLOORS_DB = (-10, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3)


def _limits(name: str) -> tuple[float, float]:
    spec = cast(Number, Scenario.specs()[name])
    return spec.low, spec.high


def _check(name: str, value: object, allowed: Collection[object], described: str = "") -> None:
    if value not in allowed:
        raise InputError(
            {name: f"{name} must be {described or 'one of ' + ', '.join(map(str, allowed))}; got {quoted(value)}."}
        )


def all_but(fields: tuple[str, ...], *swept: str) -> list[str]:
    """A sweep is cached on the fields that it does not set itself."""
    return [name for name in fields if name not in swept]


def _beams(scenario: Scenario, design: str, **varied: FloatArray) -> Beams:
    """The beams that can limit capacity, while link fields take arrays of values."""
    tables = tables_of(scenario, design)
    link = Link.of(scenario, **{name: values[..., None] for name, values in varied.items()})
    return link.beams(tables.of_beams(tables.contenders))


def lowest_users(scenario: Scenario, design: str, **varied: FloatArray) -> FloatArray:
    """The limiting beam's capacity, in the shape that the arrays in `varied` broadcast to."""
    shape = np.broadcast_shapes(*(values.shape for values in varied.values()))
    if is_drowned(scenario, design):
        return np.zeros(shape)
    return np.broadcast_to(_beams(scenario, design, **varied).lowest_capacity(), shape).copy()


@stage(capacity_fields)
def users_of(scenario: Scenario, design: str) -> float:
    """Per cell, without the rest of a `DesignResult`."""
    return float(lowest_users(scenario, design))


class Effect(NamedTuple):
    field: str | None  # the setting that this step adds; None for the paper's model
    scenario: Scenario
    users: float


def real_system_steps(scenario: Scenario, design: str) -> Iterator[Effect]:
    """From the paper's model, each of the real system's four settings in turn, keeping those before it.

    Returns
    -------
    Five `Effect`s: the field that the step sets, the scenario so far, and its users per cell.

    Examples
    --------
    >>> [int(step.users) for step in real_system_steps(Scenario(), "tapered")]
    [156, 155, 145, 135, 68]
    """
    added = REAL_SYSTEM | {"outside_load": scenario.outside_load or REAL_SYSTEM["outside_load"]}
    scenario = scenario.replace(**PAPER_SYSTEM)
    yield Effect(None, scenario, users_of(scenario, design))
    for name, value in added.items():
        scenario = scenario.replace(**{name: value})
        yield Effect(name, scenario, users_of(scenario, design))


@dataclass(frozen=True)
class ApertureSweep:
    aperture_wavelengths: FloatArray
    users: FloatArray  # per cell, unrounded; 0 in a coverage hole, unless terminals are limited
    worst_margin_db: FloatArray
    has_hole: BoolArray
    worst_place_outage: FloatArray = dataclasses.field(default_factory=lambda: np.empty(0))

    @property
    def has_dead_spot(self) -> BoolArray:
        return self.worst_place_outage > DEAD_OUTAGE


@dataclass(frozen=True, kw_only=True)
class _SweptBeams(Stack):
    worst_margin_db: FloatArray
    has_hole: BoolArray
    is_drowned: BoolArray


@stage(
    all_but(table_fields("tapered"), "aperture_wavelengths"),
    Slow("Sweeping the aperture", pool="analysis"),
)
def _swept_beams(scenario: Scenario, apertures: tuple[float, ...]) -> _SweptBeams:
    analyses, tables = [], []
    for index, aperture in enumerate(apertures):
        with progress.part(index, len(apertures)):
            antenna = tapered_beams(scenario, aperture)
            analyses.append(analyse(scenario, antenna))
            tables.append(tabulate(scenario, antenna, analyses[-1]))
    return _SweptBeams(
        **vars(stacked(tables)),
        worst_margin_db=np.array([each.margin_db.min() for each in analyses]),
        has_hole=np.array([each.has_hole for each in analyses]),
        is_drowned=np.array([has_unbounded_leak(scenario, each) for each in analyses]),
    )


@stage(all_but(capacity_fields("tapered"), "aperture_wavelengths"))
def _sweep(scenario: Scenario, apertures: tuple[float, ...]) -> ApertureSweep:
    swept, link = _swept_beams(scenario, apertures), Link.of(scenario)
    users = np.where(swept.is_drowned, 0, link.lowest_capacities(swept))
    return ApertureSweep(
        aperture_wavelengths=np.array(apertures),
        users=users,
        worst_margin_db=swept.worst_margin_db,
        has_hole=swept.has_hole,
        worst_place_outage=np.where(swept.is_drowned, 1, worst_outages(link, swept, users)),
    )


def sweep_at(scenario: Scenario, apertures: tuple[float, ...]) -> ApertureSweep:
    arrays = vars(_sweep(scenario, apertures))
    return ApertureSweep(**{name: array.copy() for name, array in arrays.items()})  # the caller's own, to change


def aperture_sweep(scenario: Scenario, points: int = 40) -> ApertureSweep:
    """The tapered design, from broad beams to a little past the first coverage hole.

    Returns
    -------
    An `ApertureSweep` of arrays with `points` entries each.

    Examples
    --------
    >>> aperture_sweep(Scenario(), points=3).has_hole.tolist()
    [False, False, True]
    """
    _check("points", points, range(2, 1001), "from 2 to 1000")
    low, high = useful_apertures_wavelengths(scenario)
    return sweep_at(scenario, tuple(np.linspace(max(1, low / 2), high, points).round(2).tolist()))


class TradePoint(NamedTuple):
    setting: float  # the aperture in wavelengths, or the margin floor in dB
    users: float
    worst_margin_db: float


def best_aperture(scenario: Scenario) -> TradePoint | None:
    """The tapered aperture that carries most users and leaves no dead spot.

    With unlimited terminals, weak edges cost no users, so its worst margin must also meet `min_margin_db`.

    Returns
    -------
    The diameter in wavelengths, with its users per cell and worst margin; None if no aperture will do.

    Examples
    --------
    >>> best_aperture(Scenario(min_margin_db=-6)).setting
    3.36
    """

    def best_of(sweep: ApertureSweep) -> int | None:
        meets = (sweep.worst_margin_db >= scenario.min_margin_db) & ~sweep.has_hole
        if scenario.is_limited:
            meets = sweep.users > 0
        meets &= ~sweep.has_dead_spot | (sweep.users == 0)  # where nobody is carried, the margin alone decides
        return int(np.where(meets, sweep.users, -1).argmax()) if meets.any() else None

    coarse = aperture_sweep(scenario)
    index = best_of(coarse)
    if index is None:  # the floor may still be met between the samples, at the margin's peak
        index = int(coarse.worst_margin_db.argmax())
    around = coarse.aperture_wavelengths.take([index - 1, index, index + 1], mode="clip")
    fine = sweep_at(scenario, tuple(np.union1d(np.linspace(around[0], around[2], 15).round(2), around).tolist()))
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
    """The optimised design over its margin floor, highest floor first, each point as it is found.

    Returns
    -------
    For each floor in dB, a `TradePoint` with its users per cell and worst margin.

    Examples
    --------
    >>> [point.setting for point in frontier(Scenario(array_elements=19))][-2:]
    [-8.0, -10.0]
    """
    for floor_db in reversed(frontier_floors_db(scenario)):
        point = scenario.replace(min_margin_db=floor_db)
        worst_db = analysis_of(point, "optimised").margin_db.min()
        yield TradePoint(floor_db, users_of(point, "optimised"), float(worst_db))


@dataclass(frozen=True)
class LinkMap:
    x: FloatArray
    y: FloatArray
    users: FloatArray  # (y, x)


@stage(
    lambda design, x, y, _: all_but(capacity_fields(design), x, y),
    Slow("Mapping capacity over the link", pool="analysis"),
)
def _link_map(scenario: Scenario, design: str, x: str, y: str, points: int) -> LinkMap:
    xs, ys = (np.linspace(*_limits(name), points) for name in (x, y))
    return LinkMap(xs, ys, lowest_users(scenario, design, **{x: xs, y: ys[:, None]}))


def link_map(scenario: Scenario, design: str, x: str, y: str, points: int = 40) -> LinkMap:
    """Users per cell over the whole ranges of two of `MAP_FIELDS`.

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
    _check("points", points, range(2, 501), "from 2 to 500")
    return _link_map(scenario, design, x, y, points)


@stage(lambda design, field, _: all_but(capacity_fields(design), field))
def _link_sweep(scenario: Scenario, design: str, field: str, points: int) -> tuple[FloatArray, FloatArray]:
    values = np.linspace(*_limits(field), points).round(6)
    return values, lowest_users(scenario, design, **{field: values})


def link_sweep(scenario: Scenario, design: str, field: str, points: int = 141) -> tuple[FloatArray, FloatArray]:
    """Values over the whole range of one of `IMPROVEMENTS`, and the users per cell at each.

    Parameters
    ----------
    field: sinr_req_db, pce_shadowed_db, shadow_probability, ebn0_db or terminal_eirp_dbm.

    Returns
    -------
    Two arrays of `points` entries.

    Examples
    --------
    >>> sinr_db, users = link_sweep(Scenario(), "tapered", "sinr_req_db", points=15)
    >>> float(sinr_db[6]), int(users[6])
    (4.0, 156)
    """
    _check("field", field, IMPROVEMENTS)
    _check("points", points, range(2, 10_001), "from 2 to 10000")
    values, users = _link_sweep(scenario, design, field, points)
    return values.copy(), users.copy()  # the caller's own, to change at will


class Improvement(NamedTuple):
    field: str
    value: float  # after the step, which stops at the field's limit
    users_gained: dict[str, float]  # per cell, by design


def improvements(scenario: Scenario) -> list[Improvement]:
    """What each of `IMPROVEMENTS` that has an effect buys, the best first.

    Returns
    -------
    For each step, the field, its value after the step, and the users per cell that each design gains.

    Examples
    --------
    >>> improvements(Scenario())[0][:2]
    ('sinr_req_db', 3.0)
    """
    improved = {
        name: round(float(np.clip(getattr(scenario, name) + step, *_limits(name))), 10)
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
    """The highest `sinr_req_db` or `pce_shadowed_db`, to 0.01 dB, that carries `users` per cell.

    Returns
    -------
    The value in dB, or None if even the field's lowest does not.

    Examples
    --------
    >>> highest_allowed(Scenario(), "tapered", "sinr_req_db", users=120)
    4.87
    """
    _check("field", field, MAP_FIELDS[:2])
    if not users >= 1:
        raise InputError({"users": f"users must be 1 or more; got {quoted(users)}."})
    if is_drowned(scenario, design):
        return None

    def highest(values: FloatArray) -> float | None:
        outages = _beams(scenario, design, **{field: values}).outage(users)
        allowed = values[outages.max(axis=1) <= scenario.outage_target]
        return float(allowed.max()) if len(allowed) else None

    low, high = _limits(field)
    coarse = highest(np.arange(low, high + 0.01, 0.25))
    return None if coarse is None else highest(np.minimum(coarse + np.arange(25) / 100, high).round(2))
