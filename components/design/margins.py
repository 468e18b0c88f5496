"""The table of requirements and margins, which the page, the slide, the report and the command all show."""

import math
from typing import NamedTuple

from markupsafe import Markup

from engine import Design
from engine.design.checks import Check, checks
from engine.design.requirements import Requirements

from ..kit.figures.style import INK
from ..kit.slides.boxes import RED
from ..kit.slides.content import NOT_APPLICABLE, SlideTable, TableColumn
from ..kit.text import words
from ..kit.text.markup import header_row, row, table
from . import phrases
from .judges import JUDGES

_FIRST_HEADING, _ANY = "Requirement", "any"


class Margin(NamedTuple):
    name: str
    required: str
    nominal: str
    worst: str
    margin: str
    is_met: bool


class Margins(NamedTuple):
    rows: list[Margin]
    tolerance: float

    @property
    def columns(self) -> dict[str, list[str]]:
        """The cells by their heading, but for the rows' names. With no tolerance there is no worst size."""
        headings = {"required": "Required", "nominal": "At the nominal size"}
        if self.tolerance:
            headings["worst"] = f"At the worst of ±{words.percent(self.tolerance)}"
        headings["margin"] = "Margin"
        return {heading: [getattr(each, field) for each in self.rows] for field, heading in headings.items()}

    def as_html(self) -> Markup:
        rows = (
            row(each.name, *cells, style=".met" if each.is_met else ".unmet")
            for each, *cells in zip(self.rows, *self.columns.values(), strict=True)
        )
        return table([header_row(_FIRST_HEADING, *self.columns)], rows, ".margins")

    def on_slide(self) -> SlideTable:
        *figures, margin = (TableColumn(heading, cells) for heading, cells in self.columns.items())
        names, colours = [each.name for each in self.rows], [INK if each.is_met else RED for each in self.rows]
        return SlideTable(names, colours, differences=figures, results=[margin], heading=_FIRST_HEADING)

    def as_lines(self) -> list[str]:
        """Returns one sentence for each row."""
        lines = []
        for each, *cells in zip(self.rows, *self.columns.values(), strict=True):
            stated = zip(self.columns, cells, strict=True)
            parts = (
                f"{words.lowered(heading)} {cell}" for heading, cell in stated if cell not in (NOT_APPLICABLE, _ANY)
            )
            lines.append(f"{each.name}: {'; '.join(parts)}.")
        return lines


def _capacity(check: Check, design: Design, asked: Requirements) -> Margin:
    reserve = f" + {words.percent(asked.reserve_share)} reserve" if asked.reserve_share else ""
    required = f"≥ {check.required:,.12g}{reserve}" if check.required else "the most"
    nominal, worst = (phrases.figure_words(each or 0, asked) for each in (check.nominal, check.worst))
    margin = NOT_APPLICABLE if check.margin is None else phrases.margin_words(check.margin)
    unit = phrases.unit_words(design.scenario, asked)
    return Margin(unit[0].upper() + unit[1:], required, nominal, worst, margin, check.is_met)


def _weakest_place(design: Design) -> str:
    assert design.weakest_place
    off_nadir_deg = design.weakest_place.off_nadir_deg
    if off_nadir_deg < 0.5:
        return "nadir"
    return "rim" if off_nadir_deg > design.scenario.coverage_half_angle_deg - 0.1 else f"at {off_nadir_deg:.0f}°"


def _limit(check: Check, design: Design) -> Margin:
    name, sign, scale, digits, unit, margin_unit = {
        "worst_place": ("Peak outage", "≤", 100, 1, "%", " points"),
        "min_gain_dbi": ("Lowest gain", "≥", 1, 1, " dBi", " dB"),
        "max_size_m": ("Antenna size", "≤", 1, 2 if design.size_m >= 1 else 3, " m", " m"),
        "beams": ("Beams", "≤", 1, 0, "", ""),
        "wait_min": ("95% wait (worst latitude)", "≤", 1, 0, " min", " min"),
    }[check.name]
    if check.name == "min_gain_dbi":
        name += f" ({_weakest_place(design)})"

    def written(value: float | None, unit: str) -> str:
        if value is None or value == -math.inf:
            return NOT_APPLICABLE
        return "no satellite comes" if value == math.inf else words.number(scale * value, digits) + unit

    required = _ANY if check.required is None else f"{sign} {scale * check.required:.4g}{unit}".replace("-", "−")
    figures = written(check.nominal, unit), written(check.worst, unit), written(check.margin, margin_unit)
    return Margin(name, required, *figures, check.is_met)


def margins(design: Design, asked: Requirements) -> Margins:
    capacity, *limits = (each for each in checks(design, asked) if each.name != "max_size_m" or each.required)
    if (wait_min := JUDGES[asked.judge].wait_min(design.scenario)) is not None:
        longest_min = asked.wait_min if asked.seeks_system else None
        spare_min = None if longest_min is None else longest_min - wait_min
        limits.append(Check("wait_min", longest_min, wait_min, None, spare_min, (spare_min or 0) >= 0))
    return Margins([_capacity(capacity, design, asked), *(_limit(each, design) for each in limits)], design.tolerance)
