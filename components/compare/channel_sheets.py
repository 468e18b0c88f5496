"""The distributions with one user per channel, and the data of whichever curves the outage card shows."""

import math
from collections.abc import Callable

from ..kit.sheets import Rows, design_cell
from ..kit.state.study import Study
from . import channel_words as channel
from .sheets import DESIGN_SHEETS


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


CHANNEL_SHEETS: dict[str, Callable[[Study], Rows]] = {
    "sinr": _distributions,
    "curves": lambda study: (DESIGN_SHEETS["outage"] if study.view.curves == "outage" else _distributions)(study),
}


def channel_notes(name: str, study: Study) -> list[str]:
    """Returns the notes on the model that must go with the sheet of that name, if it holds the distributions."""
    has_distributions = name == "sinr" or (name == "curves" and study.view.curves != "outage")
    if not has_distributions:
        return []
    return [f"One user per channel. {channel.READING} {channel.link_words(study.scenario)}"]
