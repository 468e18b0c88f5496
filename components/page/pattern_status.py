"""What the page says of an imported design that it holds."""

from engine.antennas.imported import UnassignedBeams, imported_antenna
from engine.patterns.importing import SET_NOTE
from engine.patterns.store import MissingPattern

from ..state.study import Usable
from ..text.markup import edit_button, join, tag

_CELL_NOTE = "The imported antenna is a whole set of beams, and its beam k serves cell k."


def status(found: Usable) -> str:
    """What the page says of an imported design: why it cannot be shown, or how a set of beams is used."""
    study = found.study
    if error := found.problem:
        mend = tag("button.link", "Choose the file…", type="button", data_action="choosePattern")
        if isinstance(error, UnassignedBeams):
            mend = edit_button("Serve by the strongest beam", "For every design", serving="strongest")
        drop = edit_button("Leave it out", "Drop the imported design", designs=study.scenario.designs)
        name = f" ({study.view.pattern_name})" * bool(study.view.pattern_name and isinstance(error, MissingPattern))
        return join([str(error), name, mend, drop])
    if found.baseline_problem:
        return f"In the baseline: {found.baseline_problem}"
    if "imported" in study.scenario.designs and imported_antenna(study.scenario).is_set:
        return SET_NOTE if study.scenario.serving == "strongest" else _CELL_NOTE
    return ""
