"""The sheets of the designs as they stand."""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from engine import (
    InputError,
    datasheet,
)
from engine.earth import wavelength_m
from engine.jobs import progress
from engine.studies.sampling import gain_grid_dbi

from ..kit.sheets import NAMES, Rows, Sheet, across, design_cell
from ..kit.state.columns import COLUMN_KEYS, Column
from ..kit.state.study import Study
from ..kit.text.naming import extent_wavelengths
from .outages import outages
from .tables import BUDGET, DATASHEET, budget_lines, budgets

_EXCEL_ROWS = 1_048_576


def column_named(study: Study, key: str) -> Column:
    if not (found := [each for each in study.listed if each.key == key]):
        raise InputError({"designs": f"The scenario shows no {key} design."})
    return found[0]


def _results(study: Study) -> Rows:
    figures = "users_per_cell", "users_total", "limiting_beam", "worst_margin_db", "worst_place_outage", "dead_share"
    of_place = "off_nadir_deg", "azimuth_deg", "beam"
    yield "design", *figures, "has_dead_spot", *(f"worst_place_{name}" for name in of_place)
    for column in study.columns:
        values = (getattr(column.result, name) for name in figures)
        place = (getattr(column.result.worst_place, name) for name in of_place)
        yield design_cell(column), *values, int(column.result.has_dead_spot), *place


def _outage(study: Study, columns: Sequence[Column]) -> Rows:
    table = outages(study, is_drawn=False)
    users, shares = table[columns[0]].users, [table[each].of_design for each in columns]
    beams = {each: of_beam for each in columns if (of_beam := table[each].of_beam) is not None}
    plotted = *across(columns, "users_total", "outage_percent"), *across(list(beams), "selected_beam_outage_percent")
    yield "users_per_cell", *across(columns, "outage_probability"), NAMES, *plotted
    totals = (users * each.scenario.cell_carriers for each in columns)
    yield from zip(users, *shares, *totals, *(100 * each for each in (*shares, *beams.values())), strict=True)


def _crossings(study: Study) -> Rows:
    yield "design", "users_per_cell", "users_total", "outage_percent"
    for each in study.columns:
        users = each.result.users
        yield design_cell(each), users, users * each.scenario.cell_carriers, 100 * each.scenario.outage_target


def _beside_the_outage(study: Study) -> dict[str, Rows]:
    pinned = {"baseline": _outage(study, study.pinned_columns)} if study.pinned_columns else {}
    return {"capacity": _crossings(study)} | pinned


def _beams(study: Study) -> Rows:
    yield "design", "beam", "f2_ratio", "f4_ratio", "users_per_cell", "is_limiting", "share_of_users"
    for column in study.columns:
        for index, beam in enumerate(column.result.beams):
            yield (
                design_cell(column),
                index,
                beam.f2,
                beam.f4,
                beam.users,
                int(index == column.result.limiting_beam),
                beam.share,
            )


def _datasheet(study: Study) -> Rows:
    *released, later = DATASHEET
    yield "design", "beam", "size_wavelengths", "size_m", *released, "worst_place_outage", "dead_share", NAMES, later
    for column in study.columns:
        sheet, extent = datasheet(column.scenario, column.design), extent_wavelengths(column)
        size = extent, extent and extent * wavelength_m(study.scenario.frequency_ghz)
        coverage = column.result.worst_place_outage, column.result.dead_share
        for beam, (*values, loss_db) in enumerate(zip(*(getattr(sheet, name) for name in DATASHEET), strict=True)):
            yield design_cell(column), beam, *size, *values, *coverage, loss_db


def _budget(study: Study) -> Rows:
    yield "design", "place", "beam", *BUDGET
    for column in study.columns:
        worst = column.result.worst_place
        for place, beam, budget in zip(
            ("nadir", "weakest"), (None, worst and worst.beam), budgets(column), strict=True
        ):
            yield design_cell(column), place, beam, *budget_lines(study.scenario, budget).values()


def _weights(study: Study) -> Rows:
    if all(each.result.weights is None for each in study.columns):
        raise InputError({"designs": "Only array designs have weights: add GA-shaped or Optimised."})
    yield "design", "beam", "element", "x_wavelengths", "y_wavelengths", "amplitude_linear", "phase_deg"
    for column in study.columns:
        weights, elements = column.result.weights, column.result.elements
        if weights is not None and elements is not None:
            for (beam, element), weight in np.ndenumerate(weights):
                yield design_cell(column), beam, element, *elements[element], abs(weight), np.angle(weight, deg=True)


def _gains(key: str, study: Study) -> Rows:
    column = column_named(study, key)
    theta_deg, phi_deg, gains_dbi = gain_grid_dbi(column.scenario, column.design, _EXCEL_ROWS - 1)
    yield "theta_deg", "phi_deg", "beam", "gain_dbi"
    angles = list(product(map("{:g}".format, theta_deg), map("{:g}".format, phi_deg)))
    for beam, grid in enumerate(gains_dbi):
        progress.report(beam / len(gains_dbi))
        for (theta, phi), gain in zip(angles, grid.ravel().tolist(), strict=True):
            yield theta, phi, beam, f"{gain:.3f}"


OUTAGE = Sheet("outage", lambda study: _outage(study, study.columns), beside=_beside_the_outage)
BEAMS = Sheet("beams", _beams)
DATASHEETS = Sheet("datasheet", _datasheet)
BUDGETS = Sheet("budget", _budget)
OF_THE_MENU = [
    Sheet("results", _results),
    Sheet("weights", _weights),
    *(Sheet(f"gain-{key}", partial(_gains, key)) for key in COLUMN_KEYS),
]
