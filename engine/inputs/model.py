"""What a model of capacity declares. Greyed controls, the inputs of slides and the search's judges derive from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, Generic, TypeVar

from .kinds import OWN_FIELDS
from .operating import prepared_line_up
from .scenario import EVEN_TRAFFIC, Scenario

Result = TypeVar("Result", covariant=True)


class Model(ABC, Generic[Result]):
    """One way to find an antenna's capacity: the paper's, a satellite alone, its constellation, or a market."""

    name: str  # in links, files and flags
    label: str
    fixed: ClassVar[Mapping[str, object]] = {}  # the values that `prepare` sets, whatever the scenario has

    def prepare(self, scenario: Scenario) -> Scenario:
        """Returns the scenario that the model studies in place of this one, its candidates included."""
        return scenario

    @abstractmethod
    def reads(self, scenario: Scenario) -> set[str]:
        """Returns the fields that move the result of a prepared scenario's only design."""

    @abstractmethod
    def evaluate(self, scenario: Scenario, design: str) -> Result:
        """Returns the result of one design of a prepared scenario."""

    def reads_in_all(self, scenario: Scenario) -> set[str]:
        """Returns the fields of a prepared scenario that move the result of any design or shown candidate."""
        names = {name for design in scenario.designs for name in self.reads(scenario.alone(design))}
        for candidate in scenario.candidates:
            if not candidate.hidden:
                names |= self.reads(scenario.alone(candidate)) - set(OWN_FIELDS[candidate.design])
        return names


class InService(Model[Result]):
    """A model of a satellite in service: the real system, with untrimmed beams of which the strongest serves."""

    fixed: ClassVar[Mapping[str, object]] = {"terminal_power": "limited", "ring_gain": "aperture", **EVEN_TRAFFIC}

    def prepare(self, scenario: Scenario) -> Scenario:
        return prepared_line_up(scenario)
