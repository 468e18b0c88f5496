"""The tables under the comparison: the datasheet, the link budget and the beams."""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np
from markupsafe import Markup

from engine import Scenario, datasheet, link_budgets, place_budget
from engine.antennas.designs import antenna_of
from engine.arrays import FloatArray
from engine.capacity.budget import BOLTZMANN_DBW, Budget
from engine.capacity.evaluation import users_as_built
from engine.capacity.tolerance import GAIN_ERROR_DB, PHASE_ERROR_DEG
from engine.footprint.cells import layout_of
from engine.footprint.layout import Layout

from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..kit.text.naming import extent_wavelengths, layout_words, metres
from ..kit.text.summary import design_name
from ..kit.text.words import margin, number

DATASHEET = {  # by attribute of a `Datasheet`: the label, and the heading in the table of beams
    "peak_dbi": ("Peak gain (dBi)", "Peak (dBi)"),
    "lowest_serving_dbi": ("Lowest serving gain (dBi)", "Lowest (dBi)"),
    "radial_width_deg": ("Half-power beamwidth, radial (°)", "Radial width (°)"),
    "across_width_deg": ("Half-power beamwidth, across (°)", "Width across (°)"),
    "crossover_db": ("Crossover level (dB)", "Crossover (dB)"),
    "sidelobe_db": ("Highest sidelobe (dB)", "Sidelobe (dB)"),
    "lowest_pattern_ci_db": ("Lowest pattern C/I (dB)", "Lowest C/I (dB)"),
    "amplifier_loss_db": ("G/T loss with an amplifier per element (dB)", "G/T loss (dB)"),
}
BUDGET = {
    "off_nadir_deg": "Off nadir (°)",
    "elevation_deg": "Elevation (°)",
    "range_km": "Slant range (km)",
    "eirp_dbw": "Terminal EIRP (dBW)",
    "path_loss_db": "− Free-space loss (dB)",
    "link_loss_db": "− Other losses (dB)",
    "gain_dbi": "Receive gain (dBi)",
    "g_over_t_db_per_k": "+ G/T (dB/K)",
    "boltzmann_dbw_per_k_hz": "− Boltzmann's k (dBW/K/Hz)",
    "c_over_n0_dbhz": "= C/N0 (dBHz)",
    "bit_rate_dbhz": "− Bit rate (dBHz)",
    "ebn0_db": "= Eb/N0 (dB)",
    "nominal_ebn0_db": "− Nominal Eb/N0 (dB)",
    "headroom_db": "= Headroom (dB)",
    "shadowed_headroom_db": "In a mean shadow (dB)",
}
BEAMS_NOTES = {
    "capacity": "f2 is the other-cell interference factor: the power from other cells' users over that from the beam's "
    "own, or negative where a beam hears less than an average cell's users in all. f4 is the same for its variance. "
    "The share is of all users. The beam that fills first sets the design's capacity.",
    "datasheet": "Widths are between half-power points, in the plane through nadir and across it. The crossover is "
    "with the nearest beam. Crossover and sidelobe are relative to the beam's peak.",
}


def _groups(columns: list[Column], skipped: int, span: int) -> Markup:
    names = (tag("th.first", design_name(column), colspan=span, scope="colgroup") for column in columns)
    return tag("tr", tag("td", colspan=skipped), *names)


def _figure(value: float) -> str:
    return "–" if math.isnan(value) else number(value)


def _range(values: FloatArray) -> str:
    known = values[~np.isnan(values)]
    return " to ".join(dict.fromkeys(map(number, (known.min(), known.max())))) if len(known) else "–"


def _size(column: Column) -> str:
    extent = extent_wavelengths(column)
    return "not known" if extent is None else f"{extent:.3g} λ, {metres(column.scenario, extent)}"


def datasheet_note(study: Study) -> str:
    note = (
        "Ranges are over the beams. Crossover and sidelobe are relative to each beam's peak. Pattern C/I is the "
        "serving gain over the sum of the other beams of its colour."
    )
    if all(each.result.weights is None for each in study.columns):
        return note
    return (
        f"{note} Capacity takes an array's gain as its directivity; with an amplifier at each element, G/T is lower by "
        f"the loss shown. Element errors are {GAIN_ERROR_DB:g} dB and {PHASE_ERROR_DEG:g}° RMS, and the figure is "
        "their median."
    )


def _measured(study: Study) -> dict[str, tuple[str, str]]:
    """Returns the part of `DATASHEET` that applies to any of the designs."""
    has_array = any(each.result.weights is not None for each in study.columns)
    return {name: labels for name, labels in DATASHEET.items() if has_array or name != "amplifier_loss_db"}


def _whole(users: float | None) -> str:
    return "–" if users is None else f"{math.floor(users):,}"


def _without_limit(column: Column) -> str:
    result = column.result
    return _whole(result.users_without.get(result.limited_by or "") if result.users_per_cell else None)


def result_rows(columns: Sequence[Column]) -> list[tuple[str, list[str]]]:
    """Returns the results that are on no card, each as its label and a cell for each design."""
    rows = [
        ("Users per carrier, in all beams", [_whole(each.result.users_per_carrier) for each in columns]),
        ("Users per beam per carrier, main limit removed", [_without_limit(each) for each in columns]),
        (
            "Users per beam per carrier, with element errors",
            [_whole(users_as_built(each.scenario, each.design, each.result)) for each in columns],
        ),
        ("Limiting beam", [str(each.result.limiting_beam) for each in columns]),
        ("Worst gain margin (dB)", [margin(each.result.worst_margin_db).removesuffix(" dB") for each in columns]),
        ("RMS error from the gain target (dB)", [number(each.result.rms_error_db, 2) for each in columns]),
    ]
    return [(label, cells) for label, cells in rows if set(cells) != {"–"}]


def datasheet_table(study: Study) -> Markup:
    sheets, columns = [datasheet(each.scenario, each.design) for each in study.columns], study.columns
    rows = [
        row("Antenna", *(each.kind.construction(each.scenario) for each in columns)),
        row("Size across", *map(_size, columns)),
        row("Beams", *(len(sheet.peak_dbi) for sheet in sheets)),
        row("Cells", *(layout_words(each.scenario) for each in columns)),
        *(
            row(label, *(_range(getattr(each, name)) for each in sheets))
            for name, (label, _) in _measured(study).items()
        ),
        *(row(label, *cells) for label, cells in result_rows(columns)),
        row("Footprint's radius (km)", *(number(each.scenario.footprint_radius_km, 0) for each in columns)),
        row("Minimum elevation (°)", *(number(each.scenario.min_elevation_deg) for each in columns)),
    ]
    return table([header_row("", *map(design_name, columns))], rows)


def budget_note(study: Study) -> str:
    note = (
        "For a user in the clear at maximum EIRP, against thermal noise alone: at nadir, and at the worst-case "
        "location, where a call is likeliest to fail."
    )
    if study.scenario.is_limited:
        return note
    eirp_dbm = study.scenario.terminal_eirp_dbm
    return f"{note} Capacity here assumes unlimited EIRP; this is what {eirp_dbm:g} dBm would give."


def budget_lines(scenario: Scenario, budget: Budget | None) -> dict[str, float]:
    values = (
        vars(budget) | {"boltzmann_dbw_per_k_hz": BOLTZMANN_DBW, "nominal_ebn0_db": scenario.ebn0_db} if budget else {}
    )
    return {name: values.get(name, math.nan) for name in BUDGET}


def budgets(column: Column) -> tuple[Budget, Budget]:
    """Returns a design's link budgets at nadir and at the worst-case location."""
    place = column.result.worst_place
    assert place
    return link_budgets(column.scenario, column.design, place.beam).nadir, place_budget(column.scenario, place)


def _budget_cell(name: str, value: float, is_first: bool) -> Markup:
    """Returns a cell, with a rule before it if it is a design's first, and in red if it is a lack of headroom."""
    element = "td.first" if is_first else "td"
    is_short = "headroom" in name and value < 0
    return tag(f"{element}.worse" if is_short else element, _figure(value))


def budget_table(study: Study) -> Markup:
    lines = [budget_lines(study.scenario, budget) for column in study.columns for budget in budgets(column)]
    places = ["Nadir", "Worst case"] * len(study.columns)
    rows = []
    for name, label in BUDGET.items():
        cells = (_budget_cell(name, each[name], is_first=index % 2 == 0) for index, each in enumerate(lines))
        style = ".strong" if label[0] == "=" else "" if label[0] in "+−T" or "headroom" in name else ".quiet"
        rows.append(tag(f"tr{style}", tag("th", label, scope="row"), *cells))
    return table([_groups(study.columns, 1, 2), header_row("", *places)], rows, ".grouped")


def _capacity_cells(column: Column) -> Callable[[int], Sequence[object]]:
    def cells(index: int) -> Sequence[object]:
        beam = column.result.beams[index]
        users = "no users" if beam.users is None else number(beam.users)
        is_limiting = index == column.result.limiting_beam
        factors = ("–" if factor is None else number(factor, 3) for factor in (beam.f2, beam.f4))
        share = f"{beam.share or 0:.2%}"
        return share, *factors, tag("span.limiting", tag("small", "limiting "), users) if is_limiting else users

    return cells


def _datasheet_cells(column: Column, names: Collection[str]) -> Callable[[int], Sequence[object]]:
    sheet = datasheet(column.scenario, column.design)
    return lambda index: [_figure(getattr(sheet, name)[index]) for name in names]


def aim_at(scenario: Scenario, beam: int) -> dict[str, float]:
    """Returns the edit that turns the gain cut through a beam's cell. A central cell needs none."""
    cells = layout_of(scenario)
    has_azimuth = beam < cells.count and not cells.is_central[beam]
    return {"azimuth_deg": round(float(cells.azimuth_deg[beam]), 1)} if has_azimuth else {}


def _is_by_cell(column: Column) -> bool:
    """Returns whether beam k has the colour of cell k, which in an imported set it need not."""
    return antenna_of(column.scenario, column.design).is_aimed_at_cells


def _cell_words(cells: Layout, cell: int) -> list[str]:
    return [str(cells.ring[cell] + 1), f"{cells.azimuth_deg[cell]:.4g}", str(cells.colours[cell] + 1)]


def beam_table(study: Study, kind: str) -> Markup:
    columns = study.columns
    if kind == "capacity":
        headings, builders = ["Share", "f2", "f4", "Users per carrier"], [_capacity_cells(each) for each in columns]
    else:
        measured = _measured(study)
        headings, builders = (
            [short for _, short in measured.values()],
            [_datasheet_cells(each, measured) for each in columns],
        )
    scenario = columns[0].scenario
    cells, places = (
        layout_of(scenario),
        [] if study.is_in_total else ["Shell" if scenario.has_hexagons else "Ring", "Azimuth (°)"],
    )
    if places and scenario.reuse > 1 and all(map(_is_by_cell, columns)):
        places.append("Colour")
    rows = []
    for index in range(max(len(column.result.beams) for column in columns)):
        place = _cell_words(cells, index) if index < cells.count else ["–"] * len(places)
        parts = [tag("th", edit_button(index, "Select", beam=index, **aim_at(scenario, index)), scope="row")]
        parts += [tag("td", text) for text in place[: len(places)]]
        for column, build in zip(columns, builders, strict=True):
            first, *rest = build(index) if index < len(column.result.beams) else ["–"] * len(headings)
            parts += [tag("td.first", first), *(tag("td", each) for each in rest)]
        rows.append(tag("tr.selected" if index == study.view.beam else "tr", join(parts)))
    head = [_groups(columns, 1 + len(places), len(headings)), header_row("Beam", *places, *headings * len(builders))]
    return table(head, rows, ".beams.grouped")
