"""The inputs behind some designs' results. Those that they share go in the block of inputs, the rest in the table."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from engine import Scenario
from engine.antennas.kind import metres
from engine.inputs.field_lists import CONSTELLATION_FIELDS, LINE_UP_FIELDS, MARKET_FIELDS, WALKER_FIELDS
from engine.inputs.fields import as_text
from engine.inputs.parameters import ARRAY, COVERAGE, LINK, ORBIT, SURROUNDINGS, TAPERED, TERMINAL, TRAFFIC

from ..figures.style import PENS
from ..state.columns import Column
from ..text import imports
from ..text.naming import extent_wavelengths, is_assumed
from ..text.words import number
from .basis import Reads
from .content import NOT_APPLICABLE, Input, SlideTable, TableColumn

MARKET, CONSTELLATION, _ORBIT, _ANTENNA = "Market", "Constellation", "Orbit", "Antenna and cells"
_GROUPS = (MARKET, _ORBIT, CONSTELLATION, LINK, "Traffic and shadowing", _ANTENNA)
# The controls' groups are finer than a slide has room for, and the main sliders have none.
_GROUP_OF_CONTROLS = {
    **dict.fromkeys((LINK, TERMINAL), LINK),
    **dict.fromkeys((SURROUNDINGS, TRAFFIC), "Traffic and shadowing"),
    **dict.fromkeys((ORBIT, COVERAGE, TAPERED, ARRAY), _ANTENNA),
}
_GROUP_OF_FIELDS = {
    **dict.fromkeys(("altitude_km", "coverage_half_angle_deg", "frequency_ghz"), _ORBIT),
    **dict.fromkeys(("sinr_req_db", "pce_shadowed_db", "terminal_eirp_dbm"), LINK),
    **dict.fromkeys(CONSTELLATION_FIELDS, CONSTELLATION),
    **dict.fromkeys(MARKET_FIELDS, MARKET),
    "shadow_probability": "Traffic and shadowing",
}
# A control has a line of help, which a slide lacks.
_FULLER_LABELS = {"sinr_req_db": "Required SINR, Eb/(N0+I0)", "pce_shadowed_db": "Power-control error σ, shadow"}
_SHARES = ("outage_target", "shadow_probability", "voice_activity", "hot_spot_share")
_CELL_FIELDS = ("cell_shape", "rings", "hexagons", "reuse")
_KIND, _SIZE, _BEAMS = "Antenna", "Size", "Cells"
_MOST_DESCRIBED = 2  # designs whose antenna, size and cells the table gives even where they are the same


class Compared(NamedTuple):
    table: SlideTable | None
    inputs: list[Input]


def _field_input(scenario: Scenario, name: str) -> Input:
    spec, value = Scenario.specs()[name], getattr(scenario, name)
    group = _GROUP_OF_FIELDS.get(name) or _GROUP_OF_CONTROLS.get(spec.group, _ANTENNA)
    if spec.unit == "Hz" and value >= 1e6:
        shown = f"{value / 1e6:.10g} MHz"
    else:
        shown = f"{100 * value:.10g}%" if name in _SHARES else spec.show(value)
    return Input(group, _FULLER_LABELS.get(name, spec.label), shown, (name,), is_assumed(scenario, name))


def field_inputs(scenario: Scenario, names: Collection[str]) -> list[Input]:
    """Returns the named fields as inputs, in their declared order. A few say what follows from them too."""
    inputs = []
    for name in Scenario.specs():
        if name not in names or name in (*LINE_UP_FIELDS, *_CELL_FIELDS):
            continue
        if name in WALKER_FIELDS and getattr(scenario, name) is None:  # it follows from the others
            continue
        if name == "terminal_power" and "terminal_eirp_dbm" in names and scenario.is_limited:
            continue
        if name == "environment" and "shadow_probability" in names:
            continue
        each = _field_input(scenario, name)
        implied = {"terminal_eirp_dbm": "terminal_power", "shadow_probability": "environment"}.get(name)
        inputs.append(each._replace(fields=(name, implied)) if implied and implied in names else each)
        if name == "coverage_half_angle_deg":
            inputs.append(Input(_ORBIT, "Minimum elevation", f"{number(scenario.min_elevation_deg)}°"))
    return inputs


def _cells_input(scenario: Scenario) -> Input:
    if scenario.has_hexagons:
        return Input(
            _ANTENNA,
            _BEAMS,
            f"{scenario.hexagons} hexagons, reuse {scenario.reuse}",
            ("cell_shape", "hexagons", "reuse"),
        )
    split = f"rings {as_text(scenario.rings)}" if len(scenario.rings) > 1 else "one ring"
    rings = f"{scenario.cell_count} in {split}" if scenario.cell_count > 1 else "1"
    return Input(_ANTENNA, _BEAMS, rings, ("cell_shape", "rings"), is_assumed(scenario, "rings"))


def _size_input(design: Column) -> Input:
    scenario, kind, extent = design.scenario, design.kind, extent_wavelengths(design)
    size = kind.size_words(scenario) + (f", {metres(scenario, extent)}" if extent else "")
    if not kind.size_field:
        return Input(_ANTENNA, _SIZE, size)
    return Input(_ANTENNA, _SIZE, size, (kind.size_field,), is_assumed(scenario, kind.size_field))


def _design_inputs(design: Column, names: set[str], shows_size: bool) -> dict[str, Input]:
    """Returns one design's inputs by their labels."""
    has_antenna = shows_size or not names.isdisjoint(_CELL_FIELDS)  # a picture of the orbits alone has none
    first = [Input(_ANTENNA, _KIND, design.kind.label)] if has_antenna else []
    if shows_size:
        first.append(_size_input(design))
        names = names - set(first[-1].fields) | ({"frequency_ghz"} if extent_wavelengths(design) else set())
    if names & set(_CELL_FIELDS):
        first.append(_cells_input(design.scenario))
    if has_antenna and design.is_imported:
        first.append(Input(_ANTENNA, "Pattern file", imports.origin(design.scenario.pattern), ("pattern",)))
    return {each.label: each for each in (*first, *field_inputs(design.scenario, names))}


def _is_a_column(label: str, inputs: Sequence[Input | None], designs: Sequence[Column], has_results: bool) -> bool:
    """Returns whether an input goes in the table. `inputs` has None for a design that does not read it."""
    values = {each.value for each in inputs if each}
    if label == _KIND:
        return any(each.is_named for each in designs) and len(values) > 1
    if label in (_SIZE, _BEAMS) and has_results and len(designs) <= _MOST_DESCRIBED:
        return True
    return len(values) > 1


def compared(
    designs: Sequence[Column],
    reads: Reads,
    results: Sequence[TableColumn] = (),
    ranks: Sequence[int] = (),
) -> Compared:
    """Returns a table of the designs, whose columns are what differs and then `results`, and the inputs they share.

    Only the fields that `reads` names appear. With neither results nor differences there is no table.
    """
    by_design = [_design_inputs(each, set(reads(each.scenario)), shows_size=bool(results)) for each in designs]
    differences, shared = [], []
    for label in dict.fromkeys(label for inputs in by_design for label in inputs):
        inputs = [each.get(label) for each in by_design]
        present = [each for each in inputs if each]
        if _is_a_column(label, inputs, designs, bool(results)):
            fields = tuple(dict.fromkeys(name for each in present for name in each.fields))
            differences.append(
                TableColumn(label, [each.marked_value if each else NOT_APPLICABLE for each in inputs], fields)
            )
        elif label != _KIND or len({each.value for each in present}) == 1:
            shared.append(present[0])
    names, colours = [each.name for each in designs], [PENS[each.pen].colour for each in designs]
    table = SlideTable(names, colours, differences, results, ranks) if differences or results else None
    return Compared(table, sorted(shared, key=lambda each: _GROUPS.index(each.group)))


def ranks_by(designs: Sequence[Column], merit: Callable[[Column], float]) -> list[int]:
    """Returns each design's rank, from 1 for the highest merit. Ties share a rank."""
    merits = [merit(each) for each in designs]
    return [1 + sum(other > own for other in merits) for own in merits]
