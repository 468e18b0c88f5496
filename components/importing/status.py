"""What the page says of the imported designs that it holds."""

from engine import PatternError
from engine.antennas.imported import UnassignedBeams

from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, tag
from ..kit.text.summary import leaving_out, pattern_problem


def _request(study: Study, column: Column, error: PatternError) -> str:
    mend = tag("button.link", "Choose the file…", type="button", data_action="choosePattern")
    if isinstance(error, UnassignedBeams):
        mend = edit_button("Serve by the strongest beam", "For every design", serving="strongest")
    name = study.view.pattern_name if column.index is None else column.name
    drop = edit_button("Leave it out", "", **leaving_out(study, column))
    return tag("p", pattern_problem(error), f" ({name})" if name else "", mend, drop)


def status(study: Study) -> str:
    """Returns the HTML that says why an imported design cannot be shown, with what would mend that."""
    if requests := [_request(study, each, each.problem) for each in study.listed if each.problem]:
        return join(requests)
    pinned = study.baseline.listed if study.baseline else []
    return join(tag("p", f"In the baseline: {pattern_problem(each.problem)}") for each in pinned if each.problem)
