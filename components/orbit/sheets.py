"""The sheets behind the Orbit tab's charts."""

from functools import partial

from engine.orbit.contours import contours_of
from engine.orbit.coverage import latitude_coverage
from engine.orbit.ground import coordinates_deg, landing_points

from ..kit.sheets import Rows, Sheet, design_cell, text_cell
from ..kit.state.study import Study
from . import sentences as text
from .state import InOrbit

_FIGURES = ("users_per_satellite", "users_per_1000_km2", "worst_place_outage")


def _capacity(study: Study) -> Rows:
    """Yields each design's row for the whole constellation and then its bands, and the same for the variants."""
    orbit = InOrbit(study)
    settings = ("diversity", "pointing_error_deg")
    yield "design", *settings, "scope", "from_deg", "to_deg", *_FIGURES, "served_share", "single_satellite_users"
    cases = [(each, orbit.results[each.key]) for each in orbit.columns]
    for column, result in [*cases, *((each.column, each.result) for each in orbit.variants)]:
        case = design_cell(column), *(getattr(column.scenario, name) for name in settings)
        figures = (getattr(result, name) for name in _FIGURES)
        yield *case, "constellation", None, None, *figures, None, result.single_satellite_users
        for band in result.bands:
            figures = (getattr(band, name) for name in _FIGURES)
            yield *case, "band", band.from_deg, band.to_deg, *figures, band.served_share, None


def _coverage(study: Study) -> Rows:
    coverage = latitude_coverage(study.scenario)
    yield "latitude_deg", "single", "double", "lowest_elevation_deg"
    yield from zip(*(each.tolist() for each in vars(coverage).values()), strict=True)


def _contours(study: Study) -> Rows:
    orbit = InOrbit(study)
    column = orbit.featured
    yield "design", "beam", "level_db", "ring", "latitude_deg", "longitude_deg"
    for contour in contours_of(column.scenario, column.design).each():
        for number, ring in enumerate(ring for polygon in contour.polygons for ring in polygon):
            points = landing_points(orbit.passing.frames[0], ring, orbit.scenario.altitude_km)
            for place in zip(*(each.round(4).tolist() for each in coordinates_deg(points)), strict=True):
                yield design_cell(column), contour.beam, contour.level_db, number, *place


def _notes(sheet: str, study: Study) -> list[str]:
    """Returns the notes of one of the sheets, which stand in place of the single satellite's warnings."""
    orbit = InOrbit(study)
    notes = [f"{text.constellation_words(study.scenario)}. {text.origin(study.scenario)}"]
    warnings = [text.gap_warning(study.scenario)]
    if sheet == "orbit":
        warnings = [*dict.fromkeys([*text.warnings(orbit), text.DIVERSITY_CAVEAT])]
    if sheet != "coverage":
        notes.append(text.conditions(study.scenario))
    if sheet == "contours":
        notes.append(
            f"The satellite is over {text.place_words(orbit.passing.latitude_deg, orbit.passing.longitude_deg)}."
        )
    return [*notes, text_cell("Warnings: ", " ".join(filter(None, warnings)))] if any(warnings) else notes


CAPACITY = Sheet("orbit", _capacity, partial(_notes, "orbit"))
COVERAGE = Sheet("coverage", _coverage, partial(_notes, "coverage"))
CONTOURS = Sheet("contours", _contours, partial(_notes, "contours"))
