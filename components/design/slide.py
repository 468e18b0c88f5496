"""The slide of a design that answers a question, and what the Design tab's charts rest on."""

from dataclasses import replace
from functools import partial

from engine import Design
from engine.inputs.field_lists import PRICE_FIELDS
from engine.orbit.model import ORBIT

from ..compare.slide import comparison_slide
from ..kit.slides.basis import Basis
from ..kit.slides.charts import history_lines
from ..kit.slides.content import Exhibit, Input, Line, Slide, Stack
from ..kit.slides.inputs import field_inputs
from ..kit.state.question import Question, System
from ..kit.state.study import Study
from ..kit.text import caveats, words
from ..orbit import sentences as orbit_text
from . import phrases
from . import sentences as text
from .adopting import as_adopted, beside_its_baselines, is_baseline, mapped
from .judges import JUDGES
from .margins import margins
from .price_figure import price_figure
from .standing import Standing, aim_words, standing
from .state import adopted_question, searched
from .systems import PRICE_CAVEAT, firmness_words, rank_words

_OWN_LINES = ("Asked", "Orbit")  # of a slide that the question leads; the constellation is then in the headline


def _system_words(design: Design, question: Question) -> str:
    """Returns the constellation and the cells. The inputs have the pointing."""
    scenario = design.scenario
    if not (fleet := JUDGES[question.asked.judge].fleet(scenario)):
        return f"{phrases.design_words(design)}."
    cells = f"{words.counted(design.beams, 'beams')} in {phrases.cells_words(scenario)}"
    return f"{fleet}, serving above {scenario.min_elevation_deg:.3g}° of elevation; {cells}."


def _compared(shown: Study, question: Question) -> list[Line]:
    """Returns a line on what the baselines carry in the same model."""
    judge, baselines = JUDGES[question.asked.judge], shown.columns[1:]
    if not baselines:
        return []
    said = words.listed(f"“{each.name}” carries {judge.carried(each.scenario).capacity:,}" for each in baselines)
    return [Line("Against", f"At the nominal size, {said} {judge.unit(shown.scenario)}.")]


def _price_inputs(study: Study) -> list[Input]:
    return [each._replace(group="Prices") for each in field_inputs(study.scenario, PRICE_FIELDS)]


def answer_slide(study: Study, state: Standing) -> Slide:
    """Returns the slide of an adopted design that can be checked: its question, margins and outage, and its rivals."""
    question, design = study.document.question, state.design
    assert question and design
    judge, shown, systems = JUDGES[question.asked.judge], beside_its_baselines(study), question.systems(study.scenario)
    basis, stacks, of_traffic = judge.basis(shown), judge.stacks(shown), judge.lines(design.scenario)
    lines = [Line("Asked", aim_words(question.asked, study.scenario, question.found.market)), *of_traffic]
    lines.append(Line("System", _system_words(design, question)))
    weaknesses = [*state.weaknesses, *(each for each in basis.weaknesses if each not in dict(of_traffic).values())]
    weaknesses += [each for each in caveats.array_weakness(shown) if each not in weaknesses]
    inputs, key = judge.inputs(shown.columns[0]), judge.key(shown)
    if question.asked.seeks_system:
        weaknesses.append(PRICE_CAVEAT)
        inputs = [each._replace(is_assumed=False) if "altitude_km" in each.fields else each for each in inputs]
        inputs += _price_inputs(study)
    if systems:
        figure = partial(price_figure, systems, System.of(design))
        stacks = [stacks[0], Stack([Exhibit("Price against satellites, with beams and size", figure)], 1.75)]
        lines.append(Line("Found", " ".join([rank_words(design, question, systems), *firmness_words(systems)])))
    else:
        lines += [Line("Found", state.found), *_compared(shown, question)]
    return Slide(
        title=study.title,
        headline=state.headline,
        lines=[*lines, Line("Model", basis.model), *history_lines(shown)],
        table=margins(design, question.required).on_slide(),
        stacks=stacks,
        key=key,
        weaknesses=weaknesses,
        inputs=inputs,
    )


def with_question(slide: Slide, study: Study, tab: str) -> Slide:
    """Returns a tab's slide with the study's question on it, if it has one.

    In the model that judged the design, the answer's slide takes its place, or only its headline if the user has put
    more designs beside it. In another model the slide stays, and the question follows.
    """
    if not (question := study.document.question) or not (state := standing(study)):
        return slide
    weaknesses = [*state.weaknesses, *slide.weaknesses]
    is_as_judged = state.design and state.design.scenario == study.prepared.scenario.alone(question.found.design)
    shows_capacity = tab != "compare" or study.view.curves == "outage"
    if JUDGES[question.asked.judge].tab != tab or not is_as_judged or not shows_capacity:
        required = Line("Required", f"{state.asked} {state.found} {state.headline}".strip())
        return replace(slide, lines=[*slide.lines, required], weaknesses=weaknesses)
    if not study.baseline and all(each.key == question.found.design or is_baseline(each) for each in study.wanted):
        return answer_slide(study, state)
    others = [line for line in slide.lines if line.label not in _OWN_LINES]
    lines = [Line("Asked", state.asked), Line("Found", state.found), *others]
    return replace(slide, headline=state.headline, subhead="", lines=lines, weaknesses=weaknesses)


def compare_tab_slide(study: Study) -> Slide:
    return with_question(comparison_slide(study), study, "compare")


def _slide_of_adopted(study: Study) -> Slide:
    state = standing(study)
    assert state
    if state.design:
        return answer_slide(study, state)
    return Slide(title=study.title, headline=state.headline, lines=[Line("Asked", state.asked)] if state.asked else [])


def design_tab_slide(study: Study) -> Slide | None:
    """Returns the slide of the tab's answer, or of the nearest design if none will do. It is None without either."""
    if not (state := searched(study)):
        return _slide_of_adopted(study) if adopted_question(study) else None
    (headline, *why), asked = text.ending(study.scenario, state), state.asked
    if not state.shown:
        lines = [Line("Asked", aim_words(asked, study.scenario))]
        return Slide(title=study.title, headline=headline, subhead=" ".join(why), lines=lines)
    slide = _slide_of_adopted(as_adopted(study, state.shown, state))
    if state.is_answered:
        return slide
    return replace(slide, headline=headline, subhead=why[0] if why else "")


def answer_basis(study: Study) -> Basis:
    """Returns the basis of a chart in the model of the tab's answer."""
    answer = mapped(study) or study.prepared
    judge = JUDGES[study.view.design_model.name]
    basis, fleet = judge.basis(answer), judge.fleet(answer.scenario)
    return basis._replace(model=f"{fleet}. {basis.model}") if fleet else basis


def prices_basis(study: Study) -> Basis:
    """Returns the basis of the chart of prices, each of whose points has a constellation of its own."""
    basis = JUDGES["market"].basis(mapped(study) or study.prepared)
    return basis._replace(weaknesses=[PRICE_CAVEAT, *basis.weaknesses]).also_reading(*PRICE_FIELDS)


def trade_basis(study: Study) -> Basis:
    """Returns the basis of the system trade, each of whose points has a constellation of its own."""
    caveats = [*JUDGES[ORBIT.name].caveats(study.scenario), orbit_text.EVEN_USERS]
    return Basis(orbit_text.model(study.scenario), ORBIT.reads, caveats)
