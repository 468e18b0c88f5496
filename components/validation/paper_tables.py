"""The comparison with the paper, in tables and sentences. Every figure in them is computed."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from engine import Scenario, evaluate, outage_curve
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.arrays import FloatArray
from engine.inputs.field_lists import LINE_UP_FIELDS
from engine.studies.paper import (
    CASES,
    READINGS,
    TABLE_1,
    Shares,
    case_scenarios,
    equations_fit,
    interference_shares,
    losses,
    table_1_cases,
)
from engine.studies.verification import AGREEMENT, Check, monte_carlo_check

from ..kit.figures.style import round_up
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..kit.text.summary import design_name

_READING_NAMES = {
    "printed": "Amplitude, 20 dB (printed)",
    "power": "Power, 20 dB",
    "inferred": "Power, 13 dB (inferred)",
}
_PUBLISHED = np.array(list(TABLE_1.values()), dtype=float)


def _ours(reading: str) -> np.ndarray:
    return np.array([case.computed for case in table_1_cases(reading)], dtype=float).reshape(_PUBLISHED.shape)


def _signed_percent(share: float) -> str:
    return f"{words.number(100 * share, 0, sign=abs(share) >= 0.005)}%"


def verdict(study: Study) -> str:
    shaped, tapered = _ours(study.view.reading) / _PUBLISHED - 1

    def standing(errors: np.ndarray) -> str:
        low, high = np.abs(errors).min(), np.abs(errors).max()
        if high < 0.1 or errors.min() < 0 < errors.max():
            return f"within {np.ceil(100 * high):.0f}% of"
        return f"{100 * low:.0f} to {high:.0%} {'above' if errors[0] > 0 else 'below'}"

    reading = "With the values as printed" if study.view.reading == "printed" else "On the inferred reading"
    return (
        f"{reading}, our tapered beams are {standing(tapered)} the paper's Table 1, "
        f"and our GA-shaped beams are {standing(shaped)} it."
    )


def table_1(study: Study) -> Markup:
    ours, scenarios = _ours(study.view.reading), case_scenarios(study.view.reading)
    cases = [
        edit_button(f"{sinr}, {pce}", "Load this case", **scenario.model_dump(exclude=set(LINE_UP_FIELDS)))
        for (sinr, pce), scenario in zip(CASES, scenarios, strict=True)
    ]
    rows = []
    for design, published, computed in zip(TABLE_1, _PUBLISHED, ours, strict=True):
        rows += [
            row(
                join([design_name(Column.live(READINGS["inferred"], design)), ", paper"]),
                *(f"{n:.0f}" for n in published),
                style=".starts",
            ),
            row("ours", *(f"{n:.0f}" for n in computed), style=".under.strong"),
            row("difference", *map(_signed_percent, computed / published - 1), style=".under.quiet"),
        ]
    rows.append(row("Ratio, paper", *(f"{n:.2f}" for n in _PUBLISHED[1] / _PUBLISHED[0]), style=".starts"))
    rows.append(row("ours", *(f"{n:.2f}" for n in ours[1] / ours[0]), style=".under.strong"))
    return table([header_row("SINR, σ (dB)", *cases)], rows)


def fits(_: Study) -> Markup:
    head = header_row(
        "Power-control error scale and Eb/N0",
        *(f"f2, {words.in_a_sentence(design)}" for design in TABLE_1),
        "Worst error",
    )
    found = {reading: equations_fit(reading) for reading in READINGS}
    rows = (
        row(_READING_NAMES[reading], *(f"{f2:.2f}" for f2 in fit.f2.values()), f"{fit.worst_error:.1%}")
        for reading, fit in found.items()
    )
    printed, inferred = found["printed"].worst_error, found["inferred"].worst_error
    return join(
        [
            table([head], rows),
            tag(
                "p",
                f"With the printed values, even the best fit misses by {printed:.0%}. Scale the error as a power "
                f"and take “20” as a ratio, which is 13 dB, and all 12 numbers come "
                f"within {np.ceil(100 * inferred):.0f}%. "
                "That suggests the table was computed this way. ",
                tag("strong", "It is an inference: the authors have not confirmed it."),
            ),
            tag(
                "p",
                "The paper gives no altitude, cell layout, aperture or array. Ours are assumptions, picked with the "
                "table in view, so agreement shows consistency and is not independent confirmation.",
            ),
        ]
    )


class PaperCurves(NamedTuple):
    """The outage against the load in each of the paper's cases."""

    scenarios: list[Scenario]
    users: FloatArray  # per beam per carrier
    outage_percent: dict[str, list[FloatArray]]  # by design, and then by case


def paper_curves(study: Study) -> PaperCurves:
    scenarios = case_scenarios(study.view.reading)
    users = np.linspace(1, round_up(1.2 * evaluate(scenarios[0]).designs[TAPERED.name].users), 100)
    percents = {design: [100 * outage_curve(each, design, users) for each in scenarios] for design in TABLE_1}
    return PaperCurves(scenarios, users, percents)


def limiting_shares(study: Study) -> dict[str, Shares]:
    scenario = READINGS[study.view.reading]
    return {
        design: interference_shares(scenario, design, result.limiting_beam)
        for design, result in evaluate(scenario).designs.items()
    }


def claims(study: Study) -> Markup:
    ours, shares = _ours(study.view.reading), limiting_shares(study)
    ratios, lost = ours[1] / ours[0], losses(ours)
    shaped, tapered = evaluate(READINGS[study.view.reading]).designs.values()
    outside = {design: f"{1 - share.own_cell:.0%}" for design, share in shares.items()}
    rows = [
        row(
            "Tapered beams carry about twice the users.",
            f"{ratios.min():.1f} to {ratios.max():.1f} times, over the six cases.",
        ),
        row("Each dB of required SINR costs about 29%.", f"{lost.per_sinr_db:.0%} on average."),
        row("Each dB of power-control error costs about 25%.", f"{lost.per_pce_db:.0%} on average."),
        row(
            "The cause: shaped beams let more in from neighbouring cells.",
            f"Other cells give {outside[SHAPED.name]} of a shaped beam's interference "
            f"and {outside[TAPERED.name]} of a tapered beam's.",
        ),
        row(
            tag("em", "Left out: what the tapered beams pay."),
            f"At the cell edges their gain margin falls to {words.margin(tapered.worst_margin_db)}, "
            f"against {words.margin(shaped.worst_margin_db)}. Terminals there must send more power.",
        ),
    ]
    return table([header_row("The paper", "Our figure")], rows, ".prose")


def checks(study: Study) -> dict[Column, Check | str]:
    """Returns each design's simulation, or the reason that there is none. It is empty until the user asks."""
    if study.view.monte_carlo == "off":
        return {}
    return {each: monte_carlo_check(each.scenario, each.design, each.result) for each in study.columns}


def _check_words(column: Column, check: Check | str) -> str:
    if isinstance(check, str):
        return f"{column.name}: {check}"
    counts, at = check.counts, check.at_capacity
    outcome = {True: "they agree", False: "they disagree", None: "too few outages to tell"}[check.agrees]
    low, high = (words.percent(bound[at]) for bound in counts.interval())
    return (
        f"{column.name}: {outcome}. With {counts.users[at]:,} users per beam per carrier, "
        f"{counts.trials:,} trials give {words.percent(counts.outage[at])} outage ({low} to {high}) "
        f"and the formula {words.percent(check.formula[at])}."
    )


def monte_carlo_note(study: Study) -> str:
    """Says what the check does, or once it has run what it found. The rule for agreement follows either."""
    findings = " ".join(_check_words(column, check) for column, check in checks(study).items())
    method = (
        "Draws every user's position, voice activity, shadow, power-control error and EIRP limit, adjacent "
        "satellites' users included, and counts outages from the SINR itself."
    )
    return (
        f"{findings or method} Formula and simulation agree if, at all five loads, they differ by less than the "
        f"sampling error plus {AGREEMENT:.0%}."
    )
