"""The buttons that choose which design a map of the Earth shows."""

import json
from collections.abc import Sequence

from markupsafe import Markup

from ..state.columns import Column
from .markup import tag
from .naming import shortened


def design_buttons(columns: Sequence[Column], featured: Column) -> Markup:
    """Returns a button for each design, with that of the `featured` one pressed; nothing if there is no choice."""
    if len(columns) < 2:
        return Markup()
    buttons = (
        tag(
            "button",
            shortened(each.name, 28 if len(columns) == 2 else 16),
            type="button",
            data_edits=json.dumps({"orbit_design": each.key}),
            aria_pressed=str(each == featured).lower(),
        )
        for each in columns
    )
    return tag("div.chooser", *buttons, role="group", aria_label="Design on the map")
