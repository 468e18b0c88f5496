"""The models of one satellite, among mirror images of itself."""

from collections.abc import Mapping

from ..antennas.designs import KINDS, pattern_reads
from ..inputs.field_lists import TARGET_GAINS
from ..inputs.model import InService, Model
from ..inputs.relevance import fields_in_use
from ..inputs.scenario import PAPER_SYSTEM, REAL_SYSTEM, Scenario
from .evaluation import DesignResult, nominal_result

_OF_SHADOWED_USERS = ("pce_shadowed_db", "shadow_loss_db", "shadow_spread_db")


class OneSatellite(Model[DesignResult]):
    """One satellite as the scenario has it, with terminals of limited EIRP. Its coverage is its peak outage."""

    name, label = "real", "Real system"
    settings: Mapping[str, object] = REAL_SYSTEM  # the values that its name stands for

    def departures(self, scenario: Scenario) -> list[str]:
        """Returns the fields in which a scenario is not what the model's name stands for."""
        return [name for name, value in self.settings.items() if getattr(scenario, name) != value]

    def reads(self, scenario: Scenario) -> set[str]:
        kind = KINDS[scenario.designs[0]]
        names = set(fields_in_use(scenario)) - {"seed", *kind.fields} | pattern_reads(scenario)
        if scenario.environment == "uniform" and not scenario.shadow_probability:
            names -= set(_OF_SHADOWED_USERS)
        return names

    def evaluate(self, scenario: Scenario, design: str) -> DesignResult:
        return nominal_result(scenario, design)


class Paper(OneSatellite):
    """Terminals of unlimited EIRP. Absolute gain does not count, so coverage is the margin over the gain target."""

    name, label = "paper", "Paper"
    settings = PAPER_SYSTEM | {"traffic": "per_cell", "serving": "cell", "environment": "uniform"}

    def reads(self, scenario: Scenario) -> set[str]:
        return super().reads(scenario) | set(TARGET_GAINS)


class SatelliteAlone(InService[DesignResult], OneSatellite):
    """One satellite in service, as the search for a design judges it."""

    name, label = "alone", "A satellite alone"


PAPER, REAL, ALONE = Paper(), OneSatellite(), SatelliteAlone()


def model_of(scenario: Scenario) -> OneSatellite:
    """Returns the model that a scenario's own settings choose."""
    return REAL if scenario.is_limited else PAPER
