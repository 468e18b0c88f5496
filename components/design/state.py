"""The Design tab's question, and how far its search has got."""

from typing import NamedTuple

from engine import Design, DesignSearch, InputError
from engine.cache import Pending
from engine.design.requirements import Requirements
from engine.design.search import check_question, read_offer, search
from engine.studies.resizing import BEAMS

from ..kit.state.study import Study

# By the view's `design_for`: the requirement that it gives, its key in the view, and what to say if it is empty.
_GIVEN = {
    "users": ("users", "total_needed", "Say how many users each satellite must carry."),
    "density": ("density", "density_needed", "Say how many users there are in 1,000 km²."),
    "size": ("max_size_m", "max_size_m", "Say how large the antenna may be."),
}


def requirements_of(study: Study) -> Requirements:
    """Returns what the Design tab asks. Raises `InputError` if that cannot be searched for."""
    view = study.view
    values = {
        name: getattr(view, name) for name in ("max_size_m", "worst_place", "min_gain_dbi", "tolerance", "effort")
    }
    values |= {"antenna": view.design_antenna, "orbit": view.design_orbit}
    if view.design_for in _GIVEN:
        name, key, if_empty = _GIVEN[view.design_for]
        if not getattr(view, key):
            raise InputError({key: if_empty})
        values[name] = getattr(view, key)
    else:
        values["beams"] = view.design_beams or max(study.scenario.cell_count, BEAMS.low)
    asked = Requirements.parse(values)
    check_question(study.scenario, asked)
    return asked


class Searched(NamedTuple):
    asked: Requirements
    found: DesignSearch | None  # while pending, the best so far
    pending: Pending | None = None

    @property
    def shown(self) -> Design | None:
        """The best design, or else the nearest."""
        return (self.found.best or self.found.nearest) if self.found else None

    def finished(self) -> DesignSearch:
        """Returns the result, or raises `Pending` while the search runs."""
        if self.pending:  # without the time so far, since a search cannot know how long it has left
            raise Pending(self.pending.label, self.pending.fraction, pool=self.pending.pool)
        assert self.found
        return self.found


def searched(study: Study) -> Searched | None:
    """Returns the state of the search, or None until one is asked for with requirements that allow it."""
    if study.view.search == "off":
        return None
    try:
        asked = requirements_of(study)
    except InputError:
        return None
    try:
        return Searched(asked, search(study.scenario, asked))
    except Pending as pending:
        return Searched(asked, read_offer(pending.best_so_far) if pending.best_so_far else None, pending)
