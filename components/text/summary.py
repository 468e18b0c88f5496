"""The headline numbers and the per-beam table, for the page and the report."""

import json
from collections.abc import Mapping

from markupsafe import Markup

from engine import Beam, DesignResult
from engine.cache import Pending
from engine.capacity.tolerance import GAIN_ERROR_DB, PHASE_ERROR_DEG
from engine.footprint.cells import layout_of
from engine.inputs.scenario import DESIGN_LABELS

from ..state.study import Study
from . import words
from .markup import edit_button, header_row, join, table, tag


def design_name(design: str) -> Markup:
    return tag(f"span.design.{design}", DESIGN_LABELS[design])


def _figure(
    result: DesignResult, before: DesignResult | None, name: str, higher_is_better: bool = True, unit: str = ""
) -> Markup:
    """One headline number, with its change from the baseline."""
    value, digits = getattr(result, name), {"worst_margin_db": 1, "rms_error_db": 2}.get(name, 0)
    text = words.margin(value) if name == "worst_margin_db" else words.number(value, digits) + " dB" * bool(digits)
    text += unit
    if before is None:
        return join([text])
    change = round(round(value, digits) - round(getattr(before, name), digits), digits)
    style = "same" if not change else "better" if (change > 0) == higher_is_better else "worse"
    return join([text, tag(f"span.change.{style}", words.change(change, digits))])


def _card(study: Study, design: str) -> Markup:
    result, before = study.results[design], study.before(design)
    errors = f"Median users per cell with {GAIN_ERROR_DB:g} dB and {PHASE_ERROR_DEG:g}° RMS element errors"
    facts = [
        ("Per carrier", "Users in all cells, on one carrier", _figure(result, before, "users_per_carrier")),
        ("In total", "Users in all cells, on all carriers", _figure(result, before, "users_total")),
        ("Limiting beam", "The beam that fills first", str(result.limiting_beam)),
        (
            "Worst margin",
            "The lowest serving gain against the isoflux target",
            _figure(result, before, "worst_margin_db"),
        ),
        (
            "RMS error",
            "Serving gain against the isoflux target",
            _figure(result, before, "rms_error_db", False),
        ),
    ]
    if result.users_with_errors is not None:
        facts.append(("With element errors", errors, _figure(result, before, "users_with_errors", unit=" per cell")))
    first, reference = next(iter(study.results.items()))
    ratio = None
    if design != first and reference.users_per_cell and result.users_per_cell:
        ratio = tag(
            "span.ratio",
            f"{words.times(result.users_per_cell / reference.users_per_cell)} {DESIGN_LABELS[first]}",
        )
    return tag(
        f"article.card.result.{design}",
        tag("h3", design_name(design), ratio),
        tag(
            "p.users",
            tag("strong", _figure(result, before, "users_per_cell"), id=f"users-{design}"),
            " users per cell",
        ),
        tag("dl", *(tag("div", tag("dt", name), tag("dd", value), title=hint) for name, hint, value in facts)),
        *(tag("p.caution", note) for note in words.design_notes(study.scenario, result)),
    )


def cards(study: Study) -> Markup:
    return join(_card(study, design) for design in study.results)


def _beam_cells(beam: Beam | None, is_limiting: bool) -> list[Markup]:
    if beam is None or beam.f2 is None or beam.f4 is None:
        return [tag("td.first", "–"), tag("td", "–"), tag("td", "0" if beam else "–")]
    users = "no users" if beam.users is None else words.number(beam.users)
    return [
        tag("td.first", words.number(beam.f2, 3)),
        tag("td", words.number(beam.f4, 3)),
        tag("td.limiting", tag("small", "limiting "), users) if is_limiting else tag("td", users),
    ]


def aim_at(study: Study, beam: int) -> dict[str, float]:
    """The edit that turns the gain cut through a beam's cell; none for a central cell."""
    cells = layout_of(study.scenario)
    is_sector = beam < cells.count and cells.rings[cells.ring[beam]] > 1
    return {"azimuth_deg": round(float(cells.azimuth_deg[beam]), 1)} if is_sector else {}


def beam_table(study: Study) -> Markup:
    cells = layout_of(study.scenario)
    groups = (tag("th.first", design_name(design), colspan=3, scope="colgroup") for design in study.results)
    head = [
        tag("tr", tag("td", colspan=3), *groups),
        header_row("Beam", "Ring", "Azimuth (°)", *["f2", "f4", "Users per cell"] * len(study.results)),
    ]
    rows = []
    for index in range(max(len(result.beams) for result in study.results.values())):
        place = ["–", "–"]
        if index < cells.count:
            place = [str(cells.ring[index] + 1), f"{cells.azimuth_deg[index]:.4g}"]
        values = [
            cell
            for result in study.results.values()
            for cell in _beam_cells(
                result.beams[index] if index < len(result.beams) else None, index == result.limiting_beam
            )
        ]
        select = tag("th", edit_button(index, "Select", beam=index, **aim_at(study, index)), scope="row")
        rows.append(
            tag(
                "tr.selected" if index == study.view.beam else "tr",
                select,
                *(tag("td", text) for text in place),
                *values,
            )
        )
    return table(head, rows, ".beams")


BEAM_TABLE_NOTE = (
    "f2 and f4 sum, over the other cells, the mean of β² and of β⁴: the leak of one user into this beam. "
    "The beam that fills first sets the design's capacity."
)


def progress(pending: Pending, cancel: Mapping[str, object], is_stale: bool = False) -> Markup:
    """`cancel` holds the edits that call the work off. `is_stale` dims the numbers on screen."""
    return join(
        [
            tag("span.stale" if is_stale else "span", pending.label, role="status"),
            tag("progress", value=round(pending.fraction, 3)),
            tag("button", "Cancel", type="button", data_edits=json.dumps(cancel)) if cancel else None,
        ]
    )
