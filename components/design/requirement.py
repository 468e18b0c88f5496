"""The line that carries an adopted design's question on the Compare and Orbit tabs."""

from markupsafe import Markup

from engine.cache import Pending

from ..kit.state.document import ANSWERED
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, tag
from .standing import asked_words, standing


def requirement_banner(study: Study) -> Markup:
    """Returns whether the adopted design meets its question, with the question itself. It is empty without one."""
    if not (question := study.document.question):
        return Markup()
    forget = edit_button("Forget the question", "It is then left off links, slides and reports", **{ANSWERED: None})
    try:
        state = standing(study)
    except Pending:  # the page asks again by itself
        return tag("p.requirement", tag("b", "Checking the requirement…"), f" Asked: {asked_words(question)} ", forget)
    assert state
    is_elsewhere = question.asked.is_in_orbit and study.view.tab != "orbit"
    alone = "The figures below are those of a satellite alone. " if is_elsewhere else ""
    style = "p.requirement.unmet"
    if state.is_met:
        style = "p.requirement.flawed" if state.is_flawed else "p.requirement.met"
    return tag(style, tag("b", state.headline or state.margin), f" Asked: {state.asked} {alone}", forget)
