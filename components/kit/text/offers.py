"""A warning with its remedy, and what a remedy would give."""

from collections.abc import Mapping
from typing import NamedTuple

from engine import DesignResult

from ..state.columns import Column


class Caveat(NamedTuple):
    text: str
    offer: str = ""  # on the page, the label of a button
    step: Mapping[str, object] = {}


def tried(column: Column, edits: Mapping[str, object]) -> DesignResult:
    """Returns the design's result after the edits, so that no remedy is offered on a guess."""
    return Column.live(column.scenario.replace(**edits), column.design).result
