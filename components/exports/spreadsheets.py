"""Data as CSV that Excel opens correctly. Headers carry the units."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, product, zip_longest
from typing import NamedTuple

import numpy as np

from engine import InputError, aperture_sweep, frontier, highest_allowed, improvements, link_map, outage_curve
from engine.inputs.scenario import DESIGN_LABELS
from engine.studies.sampling import gain_grid_dbi
from engine.version import VERSION

from ..figures.link_tradeoffs import NEED_FIELDS, map_fields, need_curve
from ..figures.outage import loads
from ..figures.tradeoffs import single_points, wants_frontier
from ..state.document import Document
from ..state.study import Study

Rows = Iterator[Sequence[object]]  # the header first
_EXCEL_ROWS = 1_048_576


def _outage(study: Study) -> Rows:
    top = int(loads(study)[-1])
    users = np.unique(np.linspace(1, top, min(top, 1000)).round()).astype(int)
    yield ["users_per_cell", *(f"{design}_outage_probability" for design in study.results)]
    yield from zip(users, *(outage_curve(study.scenario, design, users) for design in study.results), strict=True)


def _beams(study: Study) -> Rows:
    yield "design", "beam", "f2_ratio", "f4_ratio", "users_per_cell", "is_limiting"
    for design, result in study.results.items():
        for index, beam in enumerate(result.beams):
            yield design, index, beam.f2, beam.f4, beam.users, int(index == result.limiting_beam)


def _weights(study: Study) -> Rows:
    if all(result.weights is None for result in study.results.values()):
        raise InputError({"designs": "Only array designs have weights: add GA-shaped or Optimised."})
    yield "design", "beam", "element", "x_wavelengths", "y_wavelengths", "amplitude_linear", "phase_deg"
    for design, result in study.results.items():
        if result.weights is not None and result.elements is not None:
            for (beam, element), weight in np.ndenumerate(result.weights):
                yield (
                    design,
                    beam,
                    element,
                    *result.elements[element],
                    abs(weight),
                    np.angle(weight, deg=True),
                )


def _gains(design: str, study: Study) -> Rows:
    if design not in study.results:
        raise InputError({"designs": f"The scenario has no {design} design."})
    theta_deg, phi_deg, gains_dbi = gain_grid_dbi(study.scenario, design, _EXCEL_ROWS - 1)
    yield "theta_deg", "phi_deg", "beam", "gain_dbi"
    angles = list(product(map("{:g}".format, theta_deg), map("{:g}".format, phi_deg)))
    for beam, grid in enumerate(gains_dbi):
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
    for point in frontier(study.scenario) if wants_frontier(study) else ():
        yield "optimised", None, *point
    for design, result in single_points(study).items():
        yield design, None, None, result.users, result.worst_margin_db


def _link_maps(study: Study) -> Rows:
    yield "design", *map_fields(study), "users_per_cell"
    for design in study.results:
        found = link_map(study.scenario, design, *map_fields(study))
        yield from ((design, found.x[j], found.y[i], users) for (i, j), users in np.ndenumerate(found.users))


def _improvements(study: Study) -> Rows:
    yield ["field", "from", "to", *(f"{design}_users_gained_per_cell" for design in study.results)]
    for each in improvements(study.scenario):
        yield each.field, getattr(study.scenario, each.field), each.value, *each.users_gained.values()


def _need(study: Study) -> Rows:
    yield "design", "field", "kind", "value_db", "users_per_cell"
    needed = study.view.users_needed
    for design, field in product(study.results, NEED_FIELDS):
        yield design, field, "highest allowed", highest_allowed(study.scenario, design, field, needed), needed
    for design, field in product(study.results, NEED_FIELDS):
        yield from (
            (design, field, "curve", *pair) for pair in zip(*need_curve(study.scenario, design, field), strict=True)
        )


class Sheet(NamedTuple):
    label: str
    rows: Callable[[Study], Rows]


SHEETS = {
    "outage": Sheet("Outage curves", _outage),
    "beams": Sheet("Per-beam table", _beams),
    "weights": Sheet("Array weights", _weights),
    **{
        f"gain-{design}": Sheet(f"Gain grid, {label}", partial(_gains, design))
        for design, label in DESIGN_LABELS.items()
    },
    "frontier": Sheet("Capacity against worst margin", _frontier),
    "aperture": Sheet("Aperture sweep", _aperture),
    "link-maps": Sheet("Capacity over the link", _link_maps),
    "improvements": Sheet("Improvements", _improvements),
    "need": Sheet("Limits for a needed capacity", _need),
}


def _notes(study: Study) -> Iterable[str]:
    """A prefix keeps the title from being a formula, with no apostrophe to spoil it."""
    yield "notes"
    if study.title:
        # Where Excel splits at semicolons, what follows one would start a cell.
        yield "Title: " + re.sub(r';(?="*[=+\-@])', "; ", study.title)
    yield f"beamcap {VERSION}, scenario {Document(study.scenario).address}"


def as_csv(name: str, study: Study) -> bytes:
    """Notes stand in a last column, so that the first row is the header for every reader."""
    text = io.StringIO()
    rows = iter(SHEETS[name].rows(study))
    notes = list(_notes(study))
    first = [[*(row or []), note] for row, note in zip_longest(islice(rows, len(notes)), notes)]
    first = [[None] * (len(first[0]) - len(row)) + row for row in first]
    csv.writer(text).writerows(
        [f"{cell:z.8g}" if isinstance(cell, float) else cell for cell in row]
        for row in chain(first, ((*row, None) for row in rows))
    )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads all but ASCII
