"""The Design tab's question, and how far its search has got."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import NamedTuple, TypeVar, cast

from engine import Design, DesignSearch, InputError, Scenario
from engine.design.requirements import Requirements
from engine.design.search import check_question, read_offer, search
from engine.design.verdict import verdict_on
from engine.inputs.field_lists import PRICE_FIELDS
from engine.inputs.fields import as_text
from engine.jobs import Pending, attempt
from engine.studies.resizing import BEAMS

from ..kit.state.design_view import KEYS
from ..kit.state.question import Question, System, systems_from, systems_text
from ..kit.state.study import Study
from .judges import JUDGES

T = TypeVar("T")

# By the view's `design_for`: the requirement that it gives, and what to say if that is empty.
_GIVEN = {
    "subscribers": ("subscribers", "Say how many subscribers or devices the market has."),
    "users": ("users", "Say how many users each satellite must carry."),
    "density": ("density", "Say how many users there are in 1,000 km²."),
    "size": ("max_size_m", "Say how large the antenna may be."),
}


def once_per_request(function: Callable[[Study], T]) -> Callable[[Study], T]:
    """Keeps a result on the page's study, as a cached property does. All panels then show one moment of a search."""

    @wraps(function)
    def remembered(study: Study) -> T:
        kept = vars(study) if study.is_partial else {}  # any other study may outlive the request
        if function.__name__ not in kept:
            kept[function.__name__] = function(study)
        return cast(T, kept[function.__name__])

    return remembered


def requirements_of(study: Study) -> Requirements:
    """Returns what the Design tab asks. Raises `InputError` if that cannot be searched for."""
    view = study.view
    values = {name: getattr(view, key) for name, key in KEYS.items() if key not in view.idle_design_keys}
    if error := JUDGES[view.design_model.name].lacking(study.scenario):
        raise error
    if view.design_for in _GIVEN:
        name, if_empty = _GIVEN[view.design_for]
        if not values[name]:
            raise InputError({KEYS[name]: if_empty})
    else:
        values["beams"] = view.design_beams or max(study.scenario.cell_count, BEAMS.low)
    asked = Requirements.parse(values | {"judge": view.design_model.name})
    check_question(study.scenario, asked)
    return asked


class Searched(NamedTuple):
    asked: Requirements
    found: DesignSearch | None  # while pending or once stopped, the best so far
    pending: Pending | None = None
    is_stopped: bool = False
    kept_systems: str = ""  # of a stopped search, in place of `found.systems`

    @property
    def shown(self) -> Design | None:
        """The best design, or else the nearest."""
        return (self.found.best or self.found.nearest) if self.found else None

    @property
    def is_answered(self) -> bool:
        return bool(self.found and self.found.best and not self.pending and not self.is_stopped)

    def finished(self) -> DesignSearch:
        """Returns the result, or raises `Pending` while the search runs."""
        if self.pending:  # without the time so far, since a search cannot know how long it has left
            raise type(self.pending)(self.pending.label, self.pending.fraction, pool=self.pending.pool)
        assert self.found
        return self.found

    def role_of(self, design: Design) -> str:
        """Returns what the search made of one of its designs, as a key of `ROLES`."""
        found = self.found
        assert found
        if self.is_stopped:
            return "so_far"
        if design == found.best:
            return "best"
        if found.best:
            return "runner_up" if design in found.runners_up and not found.systems else "point"
        if design == found.nearest:
            return "glance" if found.ceiling else "nearest"
        return "eased"

    def question(self, design: Design) -> Question:
        """Returns the record that goes with one of its designs."""
        assert self.found
        question = Question.answered_by(design, self.asked, self.found, self.role_of(design))
        return replace(question, found=question.found.replace(systems=self.kept_systems or question.found.systems))


def stopping(study: Study) -> dict[str, str]:
    """Returns the step that cancels the search. It carries the best so far, since the server keeps nothing."""
    state = searched(study)
    if not state or not state.pending:
        return {}
    if state.is_stopped:
        return {"search": "off"}
    if not state.found or not state.shown:
        return {"search": "stopped"}
    chosen = state.shown.scenario.differences(_unsearched(study, state.asked))
    chosen = {name: value for name, value in chosen.items() if name not in PRICE_FIELDS}
    settings = " ".join(f"{name}={as_text(value)}" for name, value in chosen.items())
    return {"search": "stopped", "stopped_at": settings, "stopped_among": systems_text(state.found.systems)}


def _unsearched(study: Study, asked: Requirements) -> Scenario:
    return asked.model.prepare(study.scenario.replace(candidates=(), designs=Scenario().designs))


def _stopped(study: Study, asked: Requirements) -> Searched:
    """Returns a cancelled search, with the figures of the design that it had reached."""
    found = DesignSearch(best=None, current=None, is_finished=False)
    state = Searched(asked, found, is_stopped=True, kept_systems=study.view.stopped_among)
    settings = {name: text for name, _, text in (each.partition("=") for each in study.view.stopped_at.split())}
    try:
        scenario = _unsearched(study, asked).replace(**settings)
        design = attempt(verdict_on, scenario, asked.without_system()) if len(scenario.designs) == 1 else None
    except InputError:  # the link was altered
        return state
    if isinstance(design, Pending):
        return state._replace(found=None, pending=design)
    if design and design.holds:
        return state._replace(found=replace(found, best=design))
    return state._replace(found=replace(found, nearest=design))


@once_per_request
def searched(study: Study) -> Searched | None:
    """Returns the state of the search, or None until one is asked for with requirements that allow it."""
    if study.view.search == "off":
        return None
    try:
        asked = requirements_of(study)
    except InputError:
        return None
    if study.view.search == "stopped":
        return _stopped(study, asked)
    found = attempt(search, study.scenario, asked)
    if isinstance(found, Pending):
        return Searched(asked, read_offer(found.best_so_far) if found.best_so_far else None, found)
    return Searched(asked, found)


def adopted_question(study: Study) -> Question | None:
    """Returns the question of an adopted design, while the Design tab shows that in place of a search."""
    question = study.document.question
    is_in_its_model = question and question.asked.model is study.view.design_model
    return question if is_in_its_model and not searched(study) else None


def systems_of(study: Study) -> list[System]:
    """Returns the systems that the tab's search has found, or that of its adopted design, the cheapest first."""
    if state := searched(study):
        found = [System.of(each) for each in state.found.systems] if state.found else []
        return found or systems_from(state.kept_systems, study.scenario)
    question = adopted_question(study)
    return question.systems(study.scenario) if question else []
