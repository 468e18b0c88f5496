"""The card of curves: outage against load or, if the view asks, a distribution with one user per channel."""

import math
from collections.abc import Sequence

from ..kit.figures.style import Json, Look
from ..kit.sheets import NAMES, Rows, Sheet, design_cell, satellite_notes
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import headline
from . import channel_words as channel
from .channel_figure import distributions
from .outage_figure import outage_curves
from .outages import outages
from .sheets import OUTAGE

_THROUGHPUTS = "mbit_per_s_per_beam", "kbit_per_s_per_km2"


def figure(study: Study, look: Look) -> Json:
    if study.view.curves == "outage":
        return outage_curves(study, outages(study), look)
    return distributions(study, channel.results(study), look)


def heading(study: Study) -> str:
    if study.view.curves == "outage":
        return "Outage against load"
    return f"{channel.NAMES[channel.SHOWN[study.view.curves]]}, one user per channel"


def key(study: Study) -> str:
    return headline.finding(study) if study.view.curves == "outage" else channel.channel_key(study)


def _distributions(study: Study, columns: Sequence[Column]) -> Rows:
    """Yields each design's distributions. An infinite ratio, of a beam that hears no other, is an empty cell."""
    released = "design", "beams_counted", "share_of_users_below", *channel.NAMES, "bits_per_hz"
    yield *released, NAMES, "percent_of_users_below", *_THROUGHPUTS
    table = channel.results(study)
    for column in columns:
        result, beams = table[column], len(column.result.beams)
        design = design_cell(column), min(channel.beams_counted(study) or beams, beams)
        throughputs = [getattr(result, name) for name in _THROUGHPUTS]
        for share, *levels_db in zip(result.shares, *(result.curves_db[key] for key in channel.NAMES), strict=True):
            cells = (each if math.isfinite(each) else None for each in levels_db)
            yield *design, share, *cells, result.bits_per_hz, 100 * share, *throughputs


def _notes(study: Study) -> list[str]:
    return [*satellite_notes(study), channel.notes(study.scenario)]


SINR = Sheet(
    "sinr",
    lambda study: _distributions(study, study.columns),
    _notes,
    beside=lambda study: {"baseline": _distributions(study, study.pinned_columns)} if study.pinned_columns else {},
)


def _shown(study: Study) -> Sheet:
    return OUTAGE if study.view.curves == "outage" else SINR


SHOWN = Sheet(
    "curves",
    lambda study: _shown(study).rows(study),
    lambda study: _shown(study).notes(study),
    beside=lambda study: _shown(study).beside(study),
)
