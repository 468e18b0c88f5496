"""The mark “assumed” in a tab's own form, which assets/controls.css hides once the value is replaced."""

from collections.abc import Collection

from engine import Scenario

from ..state.document import SPECS
from ..state.study import Study
from ..state.view import View
from .panels import Panel


def own_values(form_id: str, names: Collection[str]) -> Panel:
    """Returns the panel that lists, on a form, those of its controls whose assumed value the user has replaced."""

    def replaced(study: Study) -> str:
        changed = study.scenario.differences(Scenario()) | study.view.differences(View())
        return " ".join(name for name in names if SPECS[name].assumed and name in changed)

    return Panel(form_id, replaced, "data-own", needs_results=False)
