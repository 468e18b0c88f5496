"""What the page says of the imported designs that it holds."""

from engine import PatternError, Scenario
from engine.antennas.imported import IMPORTED, UnassignedBeams, imported_antenna

from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, tag
from ..kit.text.summary import leaving_out, pattern_problem


def _problem(scenario: Scenario) -> PatternError | None:
    try:
        if scenario.designs == (IMPORTED.name,):
            imported_antenna(scenario)
    except PatternError as error:
        return error
    return None


def _request(study: Study, column: Column, error: PatternError) -> str:
    mend = tag("button.link", "Choose the file…", type="button", data_action="choosePattern")
    if isinstance(error, UnassignedBeams):
        mend = edit_button("Serve by the strongest beam", "For every design", serving="strongest")
    name = study.view.pattern_name if column.index is None else column.name
    drop = edit_button("Leave it out", "", **leaving_out(study, column))
    return tag("p", pattern_problem(error), f" ({name})" if name else "", mend, drop)


def status(study: Study) -> str:
    """Returns the HTML that says why an imported design cannot be shown, with what would mend that."""
    requests = [_request(study, each, error) for each in study.listed if (error := _problem(each.scenario))]
    pinned = study.baseline.listed if study.baseline and not requests else []
    return join(
        requests
        or [
            tag("p", f"In the baseline: {pattern_problem(error)}")
            for each in pinned
            if (error := _problem(each.scenario))
        ]
    )
