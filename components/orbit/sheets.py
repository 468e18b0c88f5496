"""The sheets behind the Orbit tab's charts."""

from functools import partial

import numpy as np

from engine.orbit.ground import coordinates_deg, flattened_km, frame_over, landing_points

from ..kit.sheets import NAMES, Rows, Sheet, design_cell, text_cell
from ..kit.state.study import Study
from . import sentences as text
from .figures import middle_deg
from .state import InOrbit
from .tables import capacity_curves, coverage_table, ground_map

_FIGURES = ("users_per_satellite", "users_per_1000_km2", "worst_place_outage")


def _capacity(study: Study) -> Rows:
    """Yields each design's row for the whole constellation and then its bands, and the same for the variants."""
    settings = ("diversity", "pointing_error_deg")
    bounds, shares = ("scope", "from_deg", "to_deg"), ("served_share", "single_satellite_users")
    yield "design", *settings, *bounds, *_FIGURES, *shares, NAMES, "middle_deg"
    for column, result, _ in capacity_curves(InOrbit(study)):
        case = design_cell(column), *(getattr(column.scenario, name) for name in settings)
        figures = (getattr(result, name) for name in _FIGURES)
        yield *case, "constellation", None, None, *figures, None, result.single_satellite_users, None
        for band in result.bands:
            figures = (getattr(band, name) for name in _FIGURES)
            yield *case, "band", band.from_deg, band.to_deg, *figures, band.served_share, None, middle_deg(band)


def _coverage(study: Study) -> Rows:
    table = coverage_table(study.scenario)
    columns = dict(vars(table.coverage)) | table.percents
    yield "latitude_deg", *list(columns)[1:]
    yield from zip(*(each.tolist() for each in columns.values()), strict=True)


def _contours(study: Study) -> Rows:
    column, passing, _, contours, _ = ground_map(InOrbit(study))
    yield "design", "beam", "level_db", "ring", "latitude_deg", "longitude_deg", NAMES, "east_km", "north_km"
    map_frame = frame_over(passing.latitude_deg, passing.longitude_deg)
    for contour in contours.each():
        for number, ring in enumerate(ring for polygon in contour.polygons for ring in polygon):
            points = landing_points(passing.frames[0], ring, column.scenario.altitude_km)
            places = np.column_stack([*coordinates_deg(points), flattened_km(map_frame, points)]).round(4)
            yield from (
                (design_cell(column), contour.beam, contour.level_db, number, *each) for each in places.tolist()
            )


def _notes(sheet: str, study: Study) -> list[str]:
    """Returns the notes of one of the sheets, which stand in place of the single satellite's warnings."""
    orbit = InOrbit(study)
    notes = [f"{text.constellation_words(study.scenario)}. {text.origin(study.scenario)}"]
    warnings = [text.gap_warning(study.scenario)]
    if sheet == "orbit":
        warnings = [*dict.fromkeys([*text.warnings(orbit), *[text.DIVERSITY_CAVEAT] * orbit.has_variants])]
    if sheet != "coverage":
        notes.append(text.conditions(study.scenario))
    if sheet == "contours":
        notes.append(
            f"The satellite is over {text.place_words(orbit.passing.latitude_deg, orbit.passing.longitude_deg)}."
        )
    return [*notes, text_cell("Warnings: ", " ".join(filter(None, warnings)))] if any(warnings) else notes


CAPACITY = Sheet(name="orbit", rows=_capacity, notes=partial(_notes, "orbit"))
COVERAGE = Sheet(name="coverage", rows=_coverage, notes=partial(_notes, "coverage"))
CONTOURS = Sheet(name="contours", rows=_contours, notes=partial(_notes, "contours"))
