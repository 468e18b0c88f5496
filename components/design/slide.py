"""The slide of a design that answers a question, and what the Design tab's charts rest on."""

from dataclasses import replace

from engine.orbit.model import ORBIT

from ..compare.slide import comparison_slide
from ..kit.slides.basis import Basis, capacity_basis
from ..kit.slides.content import Line, Slide
from ..kit.state.study import Study
from ..orbit import sentences as orbit_text
from ..orbit import slide as orbit
from . import sentences as text
from .adopting import answer_or_itself
from .figures import mapped
from .standing import standing
from .state import searched

_OWN_LINES = ("Asked", "Orbit")  # of a slide that the question leads; the constellation is then in the headline


def with_question(slide: Slide, study: Study, is_in_orbit: bool) -> Slide:
    """Returns the slide with the study's question on it, if it has one.

    Where the slide shows the model that judged the design, the answer is its headline. Otherwise the slide keeps its
    own, and the question follows.
    """
    if not (question := study.document.question) or not (state := standing(study)):
        return slide
    weaknesses = [*state.weaknesses, *slide.weaknesses]
    shows_capacity = is_in_orbit or (study.view.curves == "outage" and study.scenario.is_limited)
    if question.asked.is_in_orbit != is_in_orbit or not shows_capacity or not state.headline:
        required = Line("Required", f"{state.asked} Found: {state.found} {state.headline or state.margin}")
        return replace(slide, lines=[*slide.lines, required], weaknesses=weaknesses)
    lines = [Line("Asked", state.asked), Line("Found", state.found), Line("Margin", state.margin)]
    others = [line for line in slide.lines if line.label not in _OWN_LINES]
    return replace(slide, headline=state.headline, subhead="", lines=[*lines, *others], weaknesses=weaknesses)


def compare_tab_slide(study: Study) -> Slide:
    return with_question(comparison_slide(study), study, is_in_orbit=False)


def orbit_tab_slide(study: Study) -> Slide | None:
    slide = orbit.orbit_slide(study)
    return slide and with_question(slide, study, is_in_orbit=True)


def design_tab_slide(study: Study) -> Slide | None:
    """Returns the slide that Adopt would give, that of the nearest design if none will do, or None before a search."""
    if not (state := searched(study)):
        return None
    found = state.finished()
    if found.best:
        answer = answer_or_itself(study)
        return orbit_tab_slide(answer) if state.asked.is_in_orbit else compare_tab_slide(answer)
    if not (nearest := mapped(study)):
        return None
    in_orbit = replace(nearest, document=replace(nearest.document, view=nearest.view.replace(orbit_study="on")))
    slide = orbit_tab_slide(in_orbit) if state.asked.is_in_orbit else compare_tab_slide(nearest)
    why = text.details(study.scenario, state.asked, found)[0]
    return slide and replace(slide, headline=text.finding(state.asked, found), subhead=f"{why} The nearest is shown.")


def maps_basis(study: Study) -> Basis:
    """Returns the basis of the answer's outage maps, which are always those of a satellite alone."""
    return capacity_basis(mapped(study) or study)


def answer_basis(study: Study) -> Basis:
    """Returns the basis of a chart of users that follows the search's own model, once there is a search."""
    state, answer = searched(study), mapped(study)
    if not state or not answer:
        return capacity_basis(study)
    if not state.asked.is_in_orbit:
        return capacity_basis(answer)
    model = f"{orbit_text.constellation_words(answer.scenario)}. {orbit_text.model(answer.scenario)}"
    weaknesses = text.gap_warning(answer.scenario, True), text.model_caveat(answer.scenario, state.asked)
    return Basis(model, ORBIT.reads, [*filter(None, weaknesses), orbit_text.EVEN_USERS])


def trade_basis(study: Study) -> Basis:
    """Returns the basis of the system trade, each of whose points has a constellation of its own."""
    caveats = [orbit_text.DIVERSITY_CAVEAT] if study.scenario.diversity == "on" else []
    return Basis(orbit_text.model(study.scenario), ORBIT.reads, [*caveats, orbit_text.EVEN_USERS])
