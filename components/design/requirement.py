"""The line that carries an adopted design's question on the tabs that show it, and in the reports."""

from dataclasses import replace

from markupsafe import Markup

from engine.cache import Pending

from ..kit.slides.content import Slide
from ..kit.state.document import ANSWERED
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, row, table, tag
from ..kit.widgets.panels import Html
from ..kit.widgets.tab import Tab
from .adopting import answer_or_itself
from .slide import with_question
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


def with_requirement(tab: Tab) -> Tab:
    """Returns a tab of one screen, with any question above its cards and on its slide."""
    (screen,) = tab.screens
    banner = Html(f"{tab.name}-requirement", requirement_banner, needs_results=False, can_wait=True)

    def slide(study: Study) -> Slide | None:
        own = screen.slide(study) if screen.slide else None
        return own and with_question(own, study, is_in_orbit=tab.name == "orbit")

    asking = replace(
        screen,
        cards=lambda controls: [banner.slot("asking"), *screen.cards(controls)],
        panels=[banner, *screen.panels],
        slide=slide,
    )
    return replace(tab, screens=[asking])


def reported(study: Study) -> tuple[Study, Markup | None]:
    """Returns the study that a report is of, and the question and answer that open it, if it has any."""
    study = answer_or_itself(study)
    if not (state := standing(study)):
        return study, None
    facts = table(
        [], [row("Asked", state.asked), row("Found", state.found), row("Margin", state.margin)], ".prose.facts"
    )
    question = tag("section", tag("h3", "The question"), facts, *(tag("p.caution", each) for each in state.weaknesses))
    return study, join([tag("p.finding", state.headline) if state.headline else None, question])
