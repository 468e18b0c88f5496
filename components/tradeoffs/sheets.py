"""The trade-offs' tables as sheets. Each has its users both per beam per carrier and in total, as a chart may."""

from collections.abc import Iterable
from itertools import product

from engine.inputs.fields import as_text
from engine.jobs import progress
from engine.studies.dead_spots import dead_along_sweep

from ..kit.sheets import NAMES, Rows, Sheet, across, design_cell, of_baseline
from ..kit.state.study import Study
from .state.antenna_tradeoffs import Apertures, Frontier, Point, swept
from .state.link_tradeoffs import Improvements, capacity_maps, map_fields, needs
from .state.ranking import Ranking
from .state.real_system import effect_steps, power_sweeps

_WORST_PLACE = "worst_place_outage", "has_dead_spot"
_AS_PLOTTED = NAMES, "users_total", "worst_place_outage_percent"
_USERS_OF_AN_OLD_LINK = 120  # need.csv has always had its rows of limits, and programs count on them


def _point_cells(point: Point) -> tuple[float, ...]:
    """Returns the cells under `_WORST_PLACE` and `_AS_PLOTTED`."""
    total = point.users * point.column.scenario.cell_carriers
    return point.worst_place_outage, int(point.has_dead_spot), total, 100 * point.worst_place_outage


def _apertures(antennas: Iterable[Point]) -> Rows:
    yield "aperture_wavelengths", "users_per_cell", "worst_margin_db", "has_coverage_hole", *_WORST_PLACE, *_AS_PLOTTED
    for each in antennas:
        yield each.setting, each.users, each.worst_margin_db, int(each.has_hole), *_point_cells(each)


def _sweep(study: Study) -> Rows:
    return _apertures(swept(study))


def _beside_the_sweep(study: Study) -> dict[str, Rows]:
    table = Apertures.of(study)
    marked = [*table.own, *filter(None, [table.best])]
    names = ["design", *(design_cell(each.column) for each in table.own), "best"]
    rows = ((name, *row) for name, row in zip(names, _apertures(marked), strict=False))
    return {"marked": rows} | of_baseline(_sweep)(study)


def _frontier(study: Study) -> Rows:
    table, figures = Frontier.of(study), ("users_per_cell", "worst_margin_db", *_WORST_PLACE, *_AS_PLOTTED)
    yield "design", "aperture_wavelengths", "margin_floor_db", *figures
    settings = [
        *((each, each.setting, None) for each in table.tapered),
        *((each, None, each.setting) for each in table.optimised.finished()),
        *((each, None, None) for each in table.singles),
    ]
    for each, aperture, floor_db in settings:
        yield design_cell(each.column), aperture, floor_db, each.users, each.worst_margin_db, *_point_cells(each)


def _effects(study: Study) -> Rows:
    yield "design", "setting_added", "users_per_cell", *_WORST_PLACE, NAMES, "whole_users_per_cell", "whole_users_total"
    table = effect_steps(study)
    for column in study.columns:
        for field, scenario, users, outage, is_dead in table[column]:
            setting = f"{field}={as_text(getattr(scenario, field))}" if field else "none"
            yield design_cell(column), setting, users, outage, int(is_dead), int(users), scenario.users_total(users)


def _power(study: Study) -> Rows:
    columns, table = study.columns, power_sweeps(study)
    yield (
        "terminal_eirp_dbm",
        *across(columns, "users_per_cell", "has_dead_spot"),
        NAMES,
        *across(columns, "users_total"),
    )
    users, dead = [table[each].users for each in columns], [table[each].is_dead.astype(int) for each in columns]
    totals = [table[each].users * each.scenario.cell_carriers for each in columns]
    yield from zip(table[columns[0]].values, *users, *dead, *totals, strict=True)


def _ranking(study: Study) -> Rows:
    """Yields every trial. Its ratio is that of whole users, by which designs are ranked everywhere."""
    table = Ranking.of(study)
    whole = across(table.pair, "whole_users_total" if study.is_in_total else "whole_users_per_cell")
    yield (
        "field",
        "value",
        *across(table.pair, "users_total"),
        "ratio",
        *across(table.pair, "has_dead_spot"),
        NAMES,
        *whole,
        "ratio_on_axis",
    )
    for row in table.trials.finished():
        for each in row:
            ratio = float(each.ratio) if each.first or each.second else None
            plotted = each.first, each.second, float(each.place)
            yield each.field, each.value, *each.users_total, ratio, *map(int, each.dead_spots), *plotted


def _link_maps(study: Study) -> Rows:
    """Yields every point of the maps, each with whether it has a dead spot. The chart marks only some."""
    x, y = map_fields(study)
    yield "design", x, y, "users_per_cell", "has_dead_spot", NAMES, "users_total"
    for index, (column, (grid, _)) in enumerate(capacity_maps(study).items()):
        for row, (at_y, users) in enumerate(zip(grid.y.tolist(), grid.users, strict=True)):
            progress.report((index + row / len(grid.y)) / len(study.columns))
            dead = dead_along_sweep(column.scenario.replace(**{y: at_y}), column.design, x, len(grid.x))
            for at_x, each, is_dead in zip(grid.x, users, dead, strict=True):
                yield design_cell(column), at_x, at_y, each, int(is_dead), each * column.scenario.cell_carriers


def _improvements(study: Study) -> Rows:
    columns, table = study.columns, Improvements.of(study)
    per_cell = across(columns, "users_gained_per_cell", "has_dead_spot")
    yield "field", "from", "to", *per_cell, NAMES, *across(columns, "users_gained_total")
    for field, before, after, *_ in table.ranked:
        gains = [table.gains[each][field] for each in columns]
        totals = (gain.users * each.scenario.cell_carriers for each, gain in zip(columns, gains, strict=True))
        yield (
            field,
            before,
            after,
            *(each.users for each in gains),
            *(int(each.has_dead_spot) for each in gains),
            *totals,
        )


def _need(study: Study) -> Rows:
    yield "design", "field", "kind", "value_db", "users_per_cell", "has_dead_spot"
    table, needed = needs(study, _USERS_OF_AN_OLD_LINK), study.view.users_needed or _USERS_OF_AN_OLD_LINK
    for column, field in product(study.columns, table):
        allowed = table[field].allowed[column]
        yield design_cell(column), field, "highest allowed", allowed.value_db, needed, int(allowed.has_dead_spot)
    for column, field in product(study.columns, table):
        for value, users, is_dead in zip(*table[field].sweeps[column], strict=True):
            yield design_cell(column), field, "curve", value, users, int(is_dead)


FRONTIER = Sheet("frontier", _frontier, is_sweep=True, beside=of_baseline(_sweep))
APERTURE = Sheet("aperture", _sweep, beside=_beside_the_sweep)
EFFECTS = Sheet("effects", _effects, beside=of_baseline(_effects))
POWER = Sheet("power", _power, beside=of_baseline(_power))
LINK_MAPS = Sheet("link-maps", _link_maps)
IMPROVEMENTS = Sheet("improvements", _improvements, beside=of_baseline(_improvements))
NEED = Sheet("need", _need, beside=of_baseline(_need))
RANKING = Sheet("ranking", _ranking)
