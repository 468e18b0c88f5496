"""The sheets behind the Design tab's charts. In a market, the columns of users hold its simultaneous calls."""

from collections.abc import Iterable, Sequence

from engine import Design
from engine.antennas.designs import kind_of
from engine.earth import wavelength_m
from engine.inputs.fields import as_text
from engine.orbit.constellation import notation_of

from ..kit.sheets import NAMES, Rows, Sheet, design_cell, satellite_notes, text_cell
from ..kit.state.question import System
from ..kit.state.study import Study
from . import sentences, sizing, tables
from .adopting import mapped
from .judges import JUDGES
from .standing import standing
from .state import adopted_question, searched, systems_of

_SETTINGS = ("cell_shape", "rings", "ring_aims_deg", "cell_sizing", "array_elements", "min_margin_db")
_FIGURES = (
    *("size_wavelengths", "size_m", "users_total", "worst_place_outage"),
    *("tolerance", "lowest_users_total", "highest_worst_place_outage", "lowest_gain_dbi"),
    *("users_per_1000_km2", "lowest_users_per_1000_km2"),
)
_OF_A_MARKET = ("subscribers", "lowest_subscribers")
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


def _with_designs(study: Study, header: Sequence[str], rows: Iterable[tuple[Sequence[object], Design | None]]) -> Rows:
    """Yields a sheet in which the cells that open each row are followed by those of its design."""
    further = () if JUDGES[study.view.design_model.name].has_even_traffic else _OF_A_MARKET
    yield *header, *_DESIGN_HEADER, *further
    for cells, design in rows:
        yield *cells, *_design_cells(design), *(design and getattr(design, name) for name in further)


def _found(study: Study) -> Rows:
    roles: list[tuple[str, Design | None]] = []
    if state := searched(study):
        found = state.finished()
        roles = [("best so far" if state.is_stopped else "best found", found.best)]
        roles += [*(("runner-up", each) for each in found.runners_up), ("nearest", found.nearest)]
        roles += [("with the obstacle eased", found.eased), ("conventional", found.conventional)]
        roles.append(("present", found.current))
    elif adopted_question(study) and (adopted := standing(study)):
        roles = [("adopted", adopted.design)]
    return _with_designs(study, ["role"], (([role], design) for role, design in roles if design))


def _map(study: Study) -> Rows:
    if not (answer := mapped(study)):
        return iter([["outage_percent"]])
    header, *rows = JUDGES[study.view.design_model.name].map_rows(answer)
    return iter([("mapped_design", *header[1:]), *rows])  # its designs are not yet those in the controls


def _costs(study: Study) -> Rows:
    table = tables.cost_table(study)
    costs = [*table.by_size, *table.by_worst_place] if table else []
    header, *rows = _with_designs(study, ["max_size_m", "worst_place"], ((each[:2], each.design) for each in costs))
    yield *header, "worst_place_percent"
    yield from ((*row, 100 * cost.worst_place) for row, cost in zip(rows, costs, strict=True))


def _one_size(study: Study) -> Rows:
    is_even = JUDGES[study.view.design_model.name].has_even_traffic
    yield "beams", "lowest_users_total" if is_even else "lowest_subscribers", "is_estimate"
    if found := tables.from_one_size(study):
        yield from ((each.beams, each.users_total, int(each.is_estimate)) for each in found.by_beams)


def _prices(study: Study) -> Rows:
    """Yields each system. The record of an adopted or a stopped search has only its first five columns."""
    state = searched(study)
    designs = {System.of(each): each for each in state.finished().systems} if state else {}
    chosen = "min_elevation_deg", "constellation", "rings", "ring_aims_deg", "lowest_subscribers"
    yield "altitude_km", "satellites", "beams", "size_m", "price", *chosen
    for system in systems_of(study):
        more: Sequence[object] = [None] * len(chosen)
        if design := designs.get(system):
            scenario, cells = design.scenario, dict(zip(_DESIGN_HEADER, _design_cells(design), strict=True))
            placed = scenario.min_elevation_deg, text_cell("Walker ", notation_of(scenario))
            more = *placed, cells["rings"], cells["ring_aims_deg"], design.lowest_subscribers
        yield system.altitude_km, system.satellites, system.beams, system.size_m, system.price, *more


def _system_trade(study: Study) -> Rows:
    rows = (
        ((each.satellites, each.scenario.min_elevation_deg, each.scenario.coverage_half_angle_deg), each.found.best)
        for each in tables.trade_points(study).finished()
    )
    return _with_designs(study, ["satellites", "min_elevation_deg", "coverage_half_angle_deg"], rows)


def _sizing(study: Study) -> Rows:
    figures = "size_wavelengths", "size_m", "users_total", "worst_margin_db", "has_coverage_hole", "has_dead_spot"
    further = 0 if sizing.sweep_judge(study).has_even_traffic else 1
    yield "design", "beams", "rings", *figures, NAMES, *["subscribers"] * further
    for size, carried, extent, *_ in sizing.sizes_so_far(study).finished():
        scenario = size.scenario
        rings = None if scenario.has_hexagons else " ".join(map(str, scenario.rings))
        antenna = scenario.designs[0], size.beams, rings, extent, extent * wavelength_m(scenario.frequency_ghz)
        flaws = size.worst_margin_db, int(size.has_hole), int(carried.has_dead_spot)
        yield *antenna, carried.users_total, *flaws, *[carried.capacity] * further


def _marks(study: Study) -> dict[str, Rows]:
    """Returns the designs that stand beside the sweep's curves."""
    table, is_even = sizing.sizing_table(study), sizing.sweep_judge(study).has_even_traffic
    header = "design", "beams", "users_total" if is_even else "subscribers"
    return {
        name: iter([header, *((design_cell(each), each.scenario.cell_count, capacity) for each, capacity in marks)])
        for name, marks in (("marked", table.marks), ("baseline", table.pinned))
        if marks
    }


def _notes(study: Study) -> list[str]:
    if state := searched(study):
        scenario, asked = study.scenario, state.asked
        cautions = (
            sentences.ending(scenario, state) if state.is_stopped else sentences.cautions(asked, state.finished())
        )
        texts = [*sentences.opening(scenario, asked), *cautions, *sentences.caveats(scenario, asked)]
    elif study.view.tab == "design":
        basis = sizing.sweep_judge(study).basis(study.prepared)
        texts = [basis.model, *basis.weaknesses]
    else:
        return satellite_notes(study)
    return [text_cell("Model: ", " ".join(texts))]


FOUND = Sheet("designs", _found, _notes)
MAP = Sheet("design-map", _map, _notes)
COSTS = Sheet("costs", _costs, _notes)
ONE_SIZE = Sheet("one-size", _one_size, _notes)
PRICES = Sheet("systems", _prices, _notes)
SYSTEM_TRADE = Sheet("system-trade", _system_trade, _notes)
SIZING = Sheet("sizing", _sizing, _notes, is_sweep=True, beside=_marks)
