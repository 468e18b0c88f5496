"""A document with its results: what every figure, table and export is built from."""

from dataclasses import dataclass
from functools import cached_property

from engine import DesignResult, Scenario, evaluate
from engine.antennas.designs import pattern_fields

from .document import Document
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

    def compute(self) -> None:
        """Has the results ready, or raises `Pending`."""
        _ = self.results, self.baseline and self.baseline.results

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
