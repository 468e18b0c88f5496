"""What the sheets share: their type, and how they name a design without letting a user's text become a formula."""

import re
from collections.abc import Iterator, Sequence

from .state.columns import Column

Rows = Iterator[Sequence[object]]  # the header first


def text_cell(prefix: str, text: str) -> str:
    """Returns a user's text as a cell. The prefix keeps it from being a formula, with no apostrophe to spoil it."""
    # Where Excel splits at semicolons, what follows one would start a cell.
    return prefix + re.sub(r';(?="*[=+\-@])', "; ", text)


def design_cell(column: Column) -> str:
    """Returns a design's name for a `design` column, or for the start of a header."""
    return column.key if column.index is None else text_cell("candidate: ", column.name)
