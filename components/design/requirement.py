"""An adopted design's question on the tabs that show the design, and the answer that opens the reports."""

from dataclasses import replace

from markupsafe import Markup

from engine.inputs.field_lists import PRICE_FIELDS
from engine.jobs import if_ready

from ..kit.slides.content import Slide
from ..kit.slides.inputs import field_inputs
from ..kit.state.document import ANSWERED
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, row, table, tag
from ..kit.widgets.panels import Html
from ..kit.widgets.tab import Tab
from . import sentences as text
from .adopting import answer_or_itself, as_adopted
from .judges import JUDGES
from .margins import margins
from .slide import with_question
from .standing import aim_words, standing
from .state import searched
from .systems import PRICE_CAVEAT, firmness_words

FORGET = edit_button("Forget the question", "It is then left off links, slides and reports", **{ANSWERED: None})


def requirement_banner(study: Study) -> Markup:
    """Returns whether the adopted design meets its question. It is empty without one."""
    if not (question := study.document.question):
        return Markup()
    if not (state := if_ready(standing, study)):
        return tag("p.requirement", tag("b", "Checking the requirement… "), FORGET)
    is_elsewhere = JUDGES[question.asked.judge].tab != study.view.tab
    elsewhere = (
        f"It was judged {JUDGES[question.asked.judge].where}, unlike the figures below. " if is_elsewhere else ""
    )
    table_button = edit_button("Margins", "The table of requirements, on the Design tab", tab="design")
    buttons = [table_button, " · "] if question.asked.model is study.view.design_model else []
    asked = f" Asked: {state.asked}" if state.asked else ""
    return tag(f"p.requirement.{state.state}", tag("b", state.headline), f"{asked} {elsewhere}", *buttons, FORGET)


def with_requirement(tab: Tab) -> Tab:
    """Returns a tab of one screen, with any question above its cards and on its slide."""
    (screen,) = tab.screens
    banner = Html(f"{tab.name}-requirement", requirement_banner, needs_results=False, can_wait=True)

    def slide(study: Study) -> Slide | None:
        own = screen.slide(study) if screen.slide else None
        return own and with_question(own, study, tab.name)

    asking = replace(
        screen,
        cards=lambda controls: [banner.slot("asking"), *screen.cards(controls)],
        panels=[banner, *screen.panels],
        slide=slide,
    )
    return replace(tab, screens=[asking])


def _facts(study: Study) -> Markup | None:
    """Returns the question of a study, with its table of margins."""
    if not (state := standing(study)) or not (question := study.document.question):
        return None
    firm = " ".join(firmness_words(question.systems(study.scenario)))
    facts = {"Asked": state.asked, "Found": state.found, "Rivals": firm}
    if question.asked.seeks_system:
        prices = field_inputs(study.scenario, PRICE_FIELDS)
        stated = (f"{each.label}: {each.value}{' (assumed)' if each.is_assumed else ''}." for each in prices)
        facts["Prices"] = " ".join([*stated, PRICE_CAVEAT])
    rows = table([], (row(name, said) for name, said in facts.items() if said), ".prose.facts")
    checked = margins(state.design, question.required).as_html() if state.design else None
    cautions = (tag("p.caution", each) for each in state.weaknesses)
    return tag("section", tag("h3", "The question"), rows, checked, *cautions)


def _where_it_is_judged(study: Study, judge: str) -> Study:
    view = study.view.replace(tab=JUDGES[judge].tab)
    return replace(study, document=replace(study.document, view=view))


def reported(study: Study) -> tuple[Study, Markup | None]:
    """Returns the study that a report is of, and the question and answer that open it, if it has any.

    That of a refused question is of the nearest design, in the model that judged it.
    """
    search = searched(study) if study.view.tab == "design" else None
    if search and not search.finished().best:
        headline, *why = text.ending(study.scenario, search)
        opening = [tag("p.finding", headline), *(tag("p", each) for each in why)]
        if search.shown:
            nearest = as_adopted(study, search.shown, search)
            return nearest, join([*opening, _facts(nearest)])
        own = tag("p", f"Asked: {aim_words(search.asked, study.scenario)} The designs below are those in the controls.")
        return _where_it_is_judged(study.prepared, search.asked.judge), join([*opening, own])
    study = answer_or_itself(study)
    if not (question := study.document.question) or not (state := standing(study)):
        return study, None
    if study.view.tab == "design":
        study = _where_it_is_judged(study, question.asked.judge)
    return study, join([tag("p.finding", state.headline), _facts(study)])
