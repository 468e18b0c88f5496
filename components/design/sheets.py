"""The sheets behind the Design tab's charts."""

from engine import Design
from engine.antennas.designs import kind_of
from engine.earth import wavelength_m
from engine.inputs.fields import as_text

from ..kit.sheets import Rows, Sheet, satellite_notes
from ..kit.state.study import Study
from . import sentences, sizing, system_trade
from .figures import from_one_size, priced
from .state import searched

_SETTINGS = ("cell_shape", "rings", "ring_aims_deg", "cell_sizing", "array_elements", "min_margin_db")
_FIGURES = (
    *("size_wavelengths", "size_m", "users_total", "worst_place_outage"),
    *("tolerance", "lowest_users_total", "highest_worst_place_outage", "lowest_gain_dbi"),
    *("users_per_1000_km2", "lowest_users_per_1000_km2"),
)
_DESIGN_HEADER = ("kind", "beams", *_SETTINGS, *_FIGURES)


def _design_cells(design: Design | None) -> tuple[object, ...]:
    if not design:
        return (None,) * len(_DESIGN_HEADER)
    idle = set(_SETTINGS) - set(kind_of(design.design).fields)
    if design.scenario.has_hexagons:
        idle |= {"rings", "ring_aims_deg"}
    values = (None if name in idle else getattr(design.scenario, name) for name in _SETTINGS)
    settings = (as_text(each).replace(",", " ") if isinstance(each, tuple) else each for each in values)
    return design.design, design.beams, *settings, *(getattr(design, name) for name in _FIGURES)


def _found(study: Study) -> Rows:
    yield "role", *_DESIGN_HEADER
    if state := searched(study):
        found = state.finished()
        roles = [("best found", found.best), *(("runner-up", each) for each in found.runners_up)]
        roles += [("nearest", found.nearest), ("with the obstacle eased", found.eased)]
        roles += [("conventional", found.conventional), ("present", found.current)]
        yield from ((role, *_design_cells(design)) for role, design in roles if design)


def _costs(study: Study) -> Rows:
    yield "max_size_m", "worst_place", *_DESIGN_HEADER
    if found := priced(study):
        costs, length_m = found[1], wavelength_m(study.scenario.frequency_ghz)
        for each in costs.by_size:
            yield each.limit * length_m, study.view.worst_place, *_design_cells(each.best)
        for each in costs.by_worst_place:
            yield costs.size_wavelengths * length_m, each.limit, *_design_cells(each.best)


def _one_size(study: Study) -> Rows:
    yield "beams", "lowest_users_total", "is_estimate"
    if found := from_one_size(study):
        yield from ((each.beams, each.users_total, int(each.is_estimate)) for each in found.by_beams)


def _system_trade(study: Study) -> Rows:
    yield "satellites", "min_elevation_deg", "coverage_half_angle_deg", *_DESIGN_HEADER
    for each in sorted(system_trade.points_so_far(study).finished(), key=lambda point: point.satellites):
        angles_deg = each.scenario.min_elevation_deg, each.scenario.coverage_half_angle_deg
        yield each.satellites, *angles_deg, *_design_cells(each.found.best)


def _sizing(study: Study) -> Rows:
    figures = "size_wavelengths", "size_m", "users_total", "worst_margin_db", "has_coverage_hole", "has_dead_spot"
    yield "design", "beams", "rings", *figures
    for size in sizing.sizes_so_far(study).finished():
        scenario, extent = size.scenario, sizing.extent_wavelengths(size)
        rings = None if scenario.has_hexagons else " ".join(map(str, scenario.rings))
        extents = extent, extent * wavelength_m(scenario.frequency_ghz)
        flaws = size.has_hole, sizing.has_dead_spot(size)
        yield scenario.designs[0], size.beams, rings, *extents, size.users_total, size.worst_margin_db, *map(int, flaws)


def _notes(study: Study) -> list[str]:
    if not (state := searched(study)):
        return satellite_notes(study)
    scenario, asked = study.scenario, state.asked
    texts = [
        sentences.conditions(scenario, asked.is_in_orbit),
        sentences.gap_warning(scenario, asked.is_in_orbit),
        *sentences.cautions(asked, state.finished()),
        sentences.model_caveat(scenario, asked),
    ]
    return [" ".join(filter(None, texts))]


FOUND = Sheet("designs", _found, _notes)
COSTS = Sheet("costs", _costs, _notes)
ONE_SIZE = Sheet("one-size", _one_size, _notes)
SYSTEM_TRADE = Sheet("system-trade", _system_trade, _notes)
SIZING = Sheet("sizing", _sizing, _notes, is_sweep=True)
