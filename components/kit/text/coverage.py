"""How well a design covers the footprint: one figure, and its dead spots."""

from engine import DesignResult

from ..state.columns import Column
from . import words
from .naming import subject, verb
from .offers import Caveat, tried

_STRONGEST = {"serving": "strongest"}


def coverage_figure(column: Column) -> tuple[str, str]:
    """Returns the name and the value of a design's measure of coverage.

    The gain target ignores the terminal, so with limited EIRP the measure is the peak outage and not the gain margin.
    """
    if column.scenario.is_limited:
        return "Peak outage", words.outage(column.result.worst_place_outage)
    return "Worst gain margin", words.margin(column.result.worst_margin_db)


def has_dead_spots(column: Column) -> bool:
    """Returns whether a design has dead spots to report.

    With nobody served there is no spot to point at, and what stops the link is said instead.
    """
    return column.result.has_dead_spot and column.result.users_per_cell > 0


def place_words(result: DesignResult) -> str:
    place = result.worst_place
    assert place
    if place.off_nadir_deg < 0.5:
        return "at nadir"
    return f"{place.off_nadir_deg:.0f}° off nadir at azimuth {round(place.azimuth_deg) % 360}°"


def dead_spot_words(result: DesignResult) -> str:
    """Returns the words on how much of the area is dead, and where it is worst."""
    area = "under 0.1%" if result.dead_share < 0.001 else words.outage(result.dead_share)
    worst = f"The worst, with {words.outage(result.worst_place_outage)} outage, is {place_words(result)}"
    return f"on {area} of the area, most calls fail. {worst}"


def dead_spot_caveat(column: Column) -> Caveat:
    text = f"{subject(column, starts=True)} {verb(column, 'have', 'has')} dead spots: {dead_spot_words(column.result)}."
    if column.scenario.serving != "strongest":
        mended = tried(column, _STRONGEST)
        if mended.users_per_cell and not mended.has_dead_spot:
            return Caveat(f"{text} The strongest beam would mend that.", "Serve by the strongest beam", _STRONGEST)
    return Caveat(text)
