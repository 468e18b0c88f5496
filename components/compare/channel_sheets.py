"""The distributions with one user per channel, and the data of whichever curves the outage card shows."""

import math

from ..kit.sheets import Rows, Sheet, design_cell, satellite_notes
from ..kit.state.study import Study
from . import channel_words as channel
from .sheets import OUTAGE


def _distributions(study: Study) -> Rows:
    """Yields each design's distributions.

    A cell is empty where the ratio is infinite, for users whose beam hears no other.
    """
    yield "design", "beams_counted", "share_of_users_below", *channel.NAMES, "bits_per_hz"
    for column in study.columns:
        result, beams = channel.result_of(study, column), len(column.result.beams)
        for share, *levels_db in zip(result.shares, *(result.curves_db[key] for key in channel.NAMES), strict=True):
            cells = (each if math.isfinite(each) else None for each in levels_db)
            yield (
                design_cell(column),
                min(channel.beams_counted(study) or beams, beams),
                share,
                *cells,
                result.bits_per_hz,
            )


def _notes(study: Study) -> list[str]:
    return [*satellite_notes(study), f"One user per channel. {channel.READING} {channel.link_words(study.scenario)}"]


SINR = Sheet("sinr", _distributions, _notes)


def _shown(study: Study) -> Sheet:
    return OUTAGE if study.view.curves == "outage" else SINR


CURVES = Sheet("curves", lambda study: _shown(study).rows(study), lambda study: _shown(study).notes(study))
