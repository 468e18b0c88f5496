"""The sheets behind the trade-offs' charts."""

from collections.abc import Sequence
from itertools import product

from engine import (
    link_map,
    real_system_steps,
)
from engine.antennas.optimised import OPTIMISED
from engine.antennas.tapered import TAPERED
from engine.cache import progress
from engine.inputs.fields import as_text
from engine.studies.dead_spots import dead_along_sweep, has_dead_spot, worst_outage_of

from ..kit.sheets import Rows, Sheet, design_cell
from ..kit.state.columns import Column
from ..kit.state.study import Study
from .state import ranking
from .state.antenna_tradeoffs import Point, frontier_so_far, single_points, swept
from .state.link_tradeoffs import (
    NEED_FIELDS,
    Allowance,
    leaves_dead_spot,
    map_fields,
    need_curve,
    need_dead_spots,
    ranked_improvements,
)
from .state.real_system import power_curve, power_dead_spots

_WORST_PLACE = "worst_place_outage", "has_dead_spot"
_USERS_OF_AN_OLD_LINK = 120  # need.csv has always had its rows of limits, and programs count on them


def _aperture(study: Study) -> Rows:
    yield "aperture_wavelengths", "users_per_cell", "worst_margin_db", "has_coverage_hole", *_WORST_PLACE
    for each in swept(study.scenario):
        yield each.setting, each.users, each.worst_margin_db, int(each.has_hole), *_worst_place(each)


def _worst_place(point: Point) -> tuple[float, int]:
    return point.worst_place_outage, int(point.has_dead_spot)


def _frontier(study: Study) -> Rows:
    def figures(point: Point) -> tuple[float, ...]:
        return point.users, point.worst_margin_db, *_worst_place(point)

    yield "design", "aperture_wavelengths", "margin_floor_db", "users_per_cell", "worst_margin_db", *_WORST_PLACE
    yield from ((TAPERED.name, each.setting, None, *figures(each)) for each in swept(study.scenario))
    yield from ((OPTIMISED.name, None, each.setting, *figures(each)) for each in frontier_so_far(study).finished())
    yield from ((design_cell(each), None, None, *figures(Point.of(each))) for each in single_points(study))


def _effects(study: Study) -> Rows:
    yield "design", "setting_added", "users_per_cell", *_WORST_PLACE
    for column in study.columns:
        for field, scenario, users in real_system_steps(column.scenario, column.design):
            setting = f"{field}={as_text(getattr(scenario, field))}" if field else "none"
            worst = worst_outage_of(scenario, column.design), int(has_dead_spot(scenario, column.design))
            yield design_cell(column), setting, users, *worst


def _across(columns: Sequence[Column], *quantities: str) -> list[str]:
    return [f"{design_cell(each)}_{quantity}" for quantity in quantities for each in columns]


def _power(study: Study) -> Rows:
    yield "terminal_eirp_dbm", *_across(study.columns, "users_per_cell", "has_dead_spot")
    curves = [power_curve(each) for each in study.columns]
    dead = [power_dead_spots(each).astype(int) for each in study.columns]
    yield from zip(curves[0][0], *(users for _, users in curves), *dead, strict=True)


def _ranking(study: Study) -> Rows:
    pair = ranking.leaders(study)
    yield "field", "value", *_across(pair, "users_total"), "ratio", *_across(pair, "has_dead_spot")
    for field, trials in ranking.ranking_so_far(study).finished():
        for each in trials:
            value = ranking.values_tried(study, field, each)
            yield field, value, *each.users_total, each.ratio, *map(int, each.dead_spots)


def _link_maps(study: Study) -> Rows:
    """Yields every point of the maps, each with whether it has a dead spot.

    The chart has room for a cross at only some.
    """
    x, y = map_fields(study)
    yield "design", x, y, "users_per_cell", "has_dead_spot"
    for index, column in enumerate(study.columns):
        found = link_map(column.scenario, column.design, x, y)
        for row, (at_y, users) in enumerate(zip(found.y.tolist(), found.users, strict=True)):
            progress.report((index + row / len(found.y)) / len(study.columns))
            dead = dead_along_sweep(column.scenario.replace(**{y: at_y}), column.design, x, len(found.x))
            for at_x, each, is_dead in zip(found.x, users, dead, strict=True):
                yield design_cell(column), at_x, at_y, each, int(is_dead)


def _improvements(study: Study) -> Rows:
    yield "field", "from", "to", *_across(study.columns, "users_gained_per_cell", "has_dead_spot")
    for field, value, gained in ranked_improvements(study):
        gains = (gained[each.key] / study.scale(each) for each in study.columns)
        dead = (int(leaves_dead_spot(each, field, value)) for each in study.columns)
        yield field, getattr(study.scenario, field), value, *gains, *dead


def _need(study: Study) -> Rows:
    yield "design", "field", "kind", "value_db", "users_per_cell", "has_dead_spot"
    needed = study.view.users_needed or _USERS_OF_AN_OLD_LINK
    for column, field in product(study.columns, NEED_FIELDS):
        allowed = Allowance.of(column, field, needed)
        yield design_cell(column), field, "highest allowed", allowed.value_db, needed, int(allowed.has_dead_spot)
    for column, field in product(study.columns, NEED_FIELDS):
        points = zip(*need_curve(column, field), need_dead_spots(column, field).astype(int), strict=True)
        yield from ((design_cell(column), field, "curve", *point) for point in points)


FRONTIER = Sheet("frontier", _frontier, is_sweep=True)
APERTURE = Sheet("aperture", _aperture)
EFFECTS = Sheet("effects", _effects)
POWER = Sheet("power", _power)
LINK_MAPS = Sheet("link-maps", _link_maps)
IMPROVEMENTS = Sheet("improvements", _improvements)
NEED = Sheet("need", _need)
RANKING = Sheet("ranking", _ranking)
