"""Adds, in power, polarisations that have rows of their own."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...arrays import IntArray
from ...inputs.fields import quoted
from ..checks import sum_db
from ..measuring import peak_of
from ..model import Column, Flaws, PatternSet, Unanswered
from .names import PAIRS, plain

_LABELS = (*PAIRS, "h|v|hh|vv|horizontal|vertical", "[lr]|[lr]hc?", "co|cross|cx|xp?")
_TOTAL = "total|tot|sum|abs|both"


def _word(label: str) -> str:
    """Returns the part of a label such as "E_theta", "Co-pol" or "HPol" that names the polarisation."""
    return re.sub(r"^(gain|r?e) ?(?=.)| ?pol\w*", "", plain(label))


def _pair_among(words: dict[float, str]) -> list[float]:
    pairs = ([value for value, word in words.items() if re.fullmatch(pair, word)] for pair in _LABELS)
    return next((pair for pair in pairs if len(pair) == 2), [])


def names_polarisations(column: Column, is_over_two_angles: bool) -> bool:
    """Tests whether a column's labels are polarisations, whatever the column itself is called.

    H and V count only in a table over two angles. Along a single angle they are as likely to name two cuts.
    """
    words = {float(value): _word(label) for value, label in enumerate(column.labels)}
    signs = r"pol|cp|cross|^r?e|^(h|v|theta|phi)" if is_over_two_angles else r"pol|cp|cross|^r?e"
    is_plain = any(re.search(signs, label) for label in column.labels)
    are_known = all(re.fullmatch("|".join([*_LABELS, _TOTAL]), word) for word in words.values())
    return is_plain and are_known and bool(_pair_among(words)) and not re.search("cut|plane", column.name.casefold())


def rows_to_add(column: Column, rows: IntArray) -> dict[str, IntArray]:
    """Returns, by label, the rows that hold all the power once: those of a total, or else of an orthogonal pair."""
    values = [*map(float, np.unique(column.values[rows]))]
    labels = {value: column.labels[int(value)] if column.labels else f"{value:g}" for value in values}
    words = {value: _word(label) for value, label in labels.items()}
    if totals := [value for value in values if re.fullmatch(_TOTAL, words[value])]:
        values = totals[:1]
    elif len(values) > 2:
        crossed = ([one, other] for one, other in combinations(values[:360], 2) if other - one == 90)
        if not (values := _pair_among(words) if column.labels else next(crossed, [])):
            raise Unanswered("columns", f"of {len(labels)} polarisations, no two are known to hold all the power")
    return {quoted(labels[value]): rows[column.values[rows] == value] for value in values}


def added(parts: list[PatternSet]) -> PatternSet:
    """Adds the polarisations in power. It uses the strongest one's grid, since the other may have different angles."""
    main, *others = sorted(parts, key=lambda part: -part.peak.level_db)
    grid = main.grid
    directions = grid.directions(*np.indices(grid.gain_db.shape).reshape(2, -1))
    others_db = (other.grid.gain_db_at(directions).reshape(grid.gain_db.shape) for other in others)
    grid = replace(grid, gain_db=sum_db([grid.gain_db.astype(float), *others_db]).astype(np.float32))
    peak = peak_of(grid)
    flaws = [part.flaws for part in parts]
    return replace(
        main,
        grid=grid,
        peak=peak._replace(theta_deg=round(peak.theta_deg, 6), phi_deg=round(peak.phi_deg, 6)),
        assumptions=tuple(dict.fromkeys(text for part in parts for text in part.assumptions)),
        flaws=Flaws(
            sum(each.missing_rows for each in flaws),
            min((each.first_missing_line for each in flaws if each.missing_rows), default=0),
            sum(each.repeated_angles for each in flaws),
        ),
    )
