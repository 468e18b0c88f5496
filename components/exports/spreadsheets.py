"""Data as CSV that Excel opens correctly. Headers carry the units."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, product, zip_longest

import numpy as np

from engine import (
    InputError,
    aperture_sweep,
    datasheet,
    highest_allowed,
    link_budgets,
    link_map,
    outage_curve,
    real_system_steps,
)
from engine.cache import progress
from engine.earth import wavelength_m
from engine.inputs.fields import as_text
from engine.studies.sampling import gain_grid_dbi
from engine.version import VERSION

from ..figures import ranking, real_system, sizing
from ..figures.link_tradeoffs import NEED_FIELDS, map_fields, need_curve, ranked_improvements
from ..figures.style import round_up
from ..figures.tradeoffs import frontier_so_far, single_points
from ..state.columns import COLUMN_KEYS, Column
from ..state.document import Document
from ..state.study import Study
from ..text import caveats
from ..text.naming import extent_wavelengths
from ..text.tables import BUDGET, DATASHEET, budget_lines

Rows = Iterator[Sequence[object]]  # the header first
_EXCEL_ROWS = 1_048_576


def _as_text_cell(prefix: str, text: str) -> str:
    """A prefix keeps a user's text from being a formula, with no apostrophe to spoil it."""
    # Where Excel splits at semicolons, what follows one would start a cell.
    return prefix + re.sub(r';(?="*[=+\-@])', "; ", text)


def _name(column: Column) -> str:
    return column.key if column.index is None else _as_text_cell("candidate: ", column.name)


def column_named(study: Study, key: str) -> Column:
    if not (found := [each for each in study.columns if each.key == key]):
        raise InputError({"designs": f"The scenario shows no {key} design."})
    return found[0]


def _outage(study: Study) -> Rows:
    top = int(round_up(max(10, *(1.35 * each.result.users for each in (*study.columns, *study.pinned_columns)))))
    users = np.unique(np.linspace(1, top, min(top, 1000)).round()).astype(int)
    yield ["users_per_cell", *(f"{_name(each)}_outage_probability" for each in study.columns)]
    yield from zip(users, *(outage_curve(each.scenario, each.design, users) for each in study.columns), strict=True)


def _beams(study: Study) -> Rows:
    yield "design", "beam", "f2_ratio", "f4_ratio", "users_per_cell", "is_limiting"
    for column in study.columns:
        for index, beam in enumerate(column.result.beams):
            yield _name(column), index, beam.f2, beam.f4, beam.users, int(index == column.result.limiting_beam)


def _datasheet(study: Study) -> Rows:
    yield "design", "beam", "size_wavelengths", "size_m", *DATASHEET
    for column in study.columns:
        sheet, extent = datasheet(column.scenario, column.design), extent_wavelengths(column)
        size = extent, extent and extent * wavelength_m(study.scenario.frequency_ghz)
        for beam, values in enumerate(zip(*(getattr(sheet, name) for name in DATASHEET), strict=True)):
            yield _name(column), beam, *size, *values


def _budget(study: Study) -> Rows:
    yield "design", "place", "beam", *BUDGET
    for column in study.columns:
        beam = column.result.limiting_beam
        for place, budget in link_budgets(column.scenario, column.design, beam)._asdict().items():
            yield (
                _name(column),
                place,
                beam if place == "weakest" else None,
                *budget_lines(study.scenario, budget).values(),
            )


def _weights(study: Study) -> Rows:
    if all(each.result.weights is None for each in study.columns):
        raise InputError({"designs": "Only array designs have weights: add GA-shaped or Optimised."})
    yield "design", "beam", "element", "x_wavelengths", "y_wavelengths", "amplitude_linear", "phase_deg"
    for column in study.columns:
        weights, elements = column.result.weights, column.result.elements
        if weights is not None and elements is not None:
            for (beam, element), weight in np.ndenumerate(weights):
                yield _name(column), beam, element, *elements[element], abs(weight), np.angle(weight, deg=True)


def _gains(key: str, study: Study) -> Rows:
    column = column_named(study, key)
    theta_deg, phi_deg, gains_dbi = gain_grid_dbi(column.scenario, column.design, _EXCEL_ROWS - 1)
    yield "theta_deg", "phi_deg", "beam", "gain_dbi"
    angles = list(product(map("{:g}".format, theta_deg), map("{:g}".format, phi_deg)))
    for beam, grid in enumerate(gains_dbi):
        progress.report(beam / len(gains_dbi))
        for (theta, phi), gain in zip(angles, grid.ravel().tolist(), strict=True):
            yield theta, phi, beam, f"{gain:.3f}"


def _aperture(study: Study) -> Rows:
    sweep = aperture_sweep(study.scenario)
    yield "aperture_wavelengths", "users_per_cell", "worst_margin_db", "has_coverage_hole"
    yield from zip(
        sweep.aperture_wavelengths, sweep.users, sweep.worst_margin_db, map(int, sweep.has_hole), strict=True
    )


def _frontier(study: Study) -> Rows:
    yield "design", "aperture_wavelengths", "margin_floor_db", "users_per_cell", "worst_margin_db"
    for aperture, users, margin_db, _ in islice(_aperture(study), 1, None):
        yield "tapered", aperture, None, users, margin_db
    for point in frontier_so_far(study).finished():
        yield "optimised", None, *point
    for column in single_points(study):
        yield _name(column), None, None, column.result.users, column.result.worst_margin_db


def _effects(study: Study) -> Rows:
    yield "design", "setting_added", "users_per_cell"
    for column in study.columns:
        for field, scenario, users in real_system_steps(column.scenario, column.design):
            yield _name(column), f"{field}={as_text(getattr(scenario, field))}" if field else "none", users


def _power(study: Study) -> Rows:
    yield ["terminal_eirp_dbm", *(f"{_name(each)}_users_per_cell" for each in study.columns)]
    curves = [real_system.power_curve(each) for each in study.columns]
    yield from zip(curves[0][0], *(users for _, users in curves), strict=True)


def _sizing(study: Study) -> Rows:
    yield (
        "design",
        "beams",
        "rings",
        "size_wavelengths",
        "size_m",
        "users_total",
        "worst_margin_db",
        "has_coverage_hole",
    )
    for size in sizing.sizes_so_far(study).finished():
        scenario, extent = size.scenario, sizing.extent_wavelengths(size)
        extents = extent, extent * wavelength_m(scenario.frequency_ghz)
        yield (
            scenario.designs[0],
            size.beams,
            " ".join(map(str, scenario.rings)),
            *extents,
            *size[1:3],
            int(size.has_hole),
        )


def _ranking(study: Study) -> Rows:
    yield ["field", "value", *(f"{_name(each)}_users_total" for each in ranking.leaders(study)), "ratio"]
    for field, trials in ranking.ranking_so_far(study).finished():
        for each in trials:
            yield field, ranking.values_tried(study, field, each), *each.users_total, each.ratio


def _link_maps(study: Study) -> Rows:
    yield "design", *map_fields(study), "users_per_cell"
    for column in study.columns:
        found = link_map(column.scenario, column.design, *map_fields(study))
        yield from ((_name(column), found.x[j], found.y[i], users) for (i, j), users in np.ndenumerate(found.users))


def _improvements(study: Study) -> Rows:
    yield ["field", "from", "to", *(f"{_name(each)}_users_gained_per_cell" for each in study.columns)]
    for field, value, gained in ranked_improvements(study):
        yield (
            field,
            getattr(study.scenario, field),
            value,
            *(gained[each.key] / study.scale(each) for each in study.columns),
        )


def _need(study: Study) -> Rows:
    yield "design", "field", "kind", "value_db", "users_per_cell"
    needed = study.view.users_needed
    for column, field in product(study.columns, NEED_FIELDS):
        yield (
            _name(column),
            field,
            "highest allowed",
            highest_allowed(column.scenario, column.design, field, needed),
            needed,
        )
    for column, field in product(study.columns, NEED_FIELDS):
        yield from ((_name(column), field, "curve", *pair) for pair in zip(*need_curve(column, field), strict=True))


SHEETS: dict[str, Callable[[Study], Rows]] = {
    "outage": _outage,
    "beams": _beams,
    "datasheet": _datasheet,
    "budget": _budget,
    "weights": _weights,
    **{f"gain-{key}": partial(_gains, key) for key in COLUMN_KEYS},
    "frontier": _frontier,
    "aperture": _aperture,
    "effects": _effects,
    "power": _power,
    "sizing": _sizing,
    "link-maps": _link_maps,
    "improvements": _improvements,
    "need": _need,
    "ranking": _ranking,
}


def _notes(study: Study) -> Iterable[str]:
    yield "notes"
    if study.title:
        yield _as_text_cell("Title: ", study.title)
    yield f"beamcap {VERSION}, scenario {Document(study.scenario).address}"
    if warnings := caveats.warnings(study):
        yield _as_text_cell("Warnings: ", " ".join(warnings))


def _cell(value: object) -> object:
    return ("" if math.isnan(value) else f"{value:z.8g}") if isinstance(value, float) else value


def as_csv(name: str, study: Study) -> bytes:
    """Notes stand in a last column, so that the first row is the header for every reader."""
    text = io.StringIO()
    rows = iter(SHEETS[name](study))
    notes = list(_notes(study))
    first = [[*(row or []), note] for row, note in zip_longest(islice(rows, len(notes)), notes)]
    first = [[None] * (len(first[0]) - len(row)) + row for row in first]
    csv.writer(text).writerows(map(_cell, row) for row in chain(first, ((*row, None) for row in rows)))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads all but ASCII
