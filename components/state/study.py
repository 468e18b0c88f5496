"""A document with its results: what every figure, table and export is built from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from engine import DesignResult, PatternError, Scenario, evaluate
from engine.antennas.designs import pattern_fields
from engine.antennas.imported import imported_antenna

from .document import PIN, Document
from .view import View


@dataclass(frozen=True)
class Study:
    document: Document

    @property
    def scenario(self) -> Scenario:
        return self.document.scenario

    @property
    def view(self) -> View:
        return self.document.view

    @property
    def title(self) -> str:
        return self.document.heading.title

    @cached_property
    def results(self) -> dict[str, DesignResult]:
        return evaluate(self.scenario).designs

    @cached_property
    def baseline(self) -> "Study | None":
        pinned = self.document.baseline
        return Study(Document(pinned, self.view)) if pinned else None

    def computations(self) -> Iterator[tuple[dict[str, object], Callable[[], object]]]:
        """The work behind the results, each piece with the edits that would call it off."""
        for design in self.scenario.designs:
            others = [other for other in self.scenario.designs if other != design] or ["tapered"]
            yield {"designs": others}, partial(evaluate, self.scenario.replace(designs=design))
        if baseline := self.document.baseline:
            yield {PIN: False}, partial(evaluate, baseline)

    def before(self, design: str) -> DesignResult | None:
        """The design's result in the pinned baseline."""
        return self.baseline.results.get(design) if self.baseline else None

    def beams_key(self) -> object:
        """Changes when a figure of the beams can: with their patterns, the view, or which beam is shown."""
        fields = [getattr(self.scenario, name) for design in self.results for name in pattern_fields(design)]
        pinned = self.baseline and self.baseline.beams_key()
        return fields, dict(self.view), {design: self.beam(design) for design in self.results}, pinned

    def has_selection(self, design: str) -> bool:
        return 0 <= self.view.beam < len(self.results[design].beams)

    def beam(self, design: str) -> int:
        """The selected beam, or else the design's limiting one."""
        return self.view.beam if self.has_selection(design) else self.results[design].limiting_beam


class Usable(NamedTuple):
    study: Study
    problem: PatternError | None
    baseline_problem: PatternError | None


def _without_missing_pattern(scenario: Scenario) -> tuple[Scenario, PatternError | None]:
    try:
        if "imported" in scenario.designs:
            imported_antenna(scenario)
    except PatternError as error:
        others = [each for each in scenario.designs if each != "imported"]
        return scenario.replace(designs=others or Scenario().designs), error
    return scenario, None


def usable(document: Document) -> Usable:
    """The study without an imported design that cannot be shown."""
    scenario, problem = _without_missing_pattern(document.scenario)
    baseline, baseline_problem = _without_missing_pattern(document.baseline) if document.baseline else (None, None)
    return Usable(Study(replace(document, scenario=scenario, baseline=baseline)), problem, baseline_problem)
