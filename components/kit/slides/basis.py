"""What a result rests on: the model that gave it, the fields that move it, and where it is weak."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from engine import Scenario
from engine.antennas.designs import pattern_reads
from engine.capacity.model import PAPER, model_of
from engine.inputs.field_lists import TARGET_GAINS

from ..state.study import Study
from ..text import caveats, headline

# Takes the scenario of one design, and returns the names of the fields that move that design's result.
Reads = Callable[[Scenario], Collection[str]]

_MIRROR = "Adjacent satellites are mirror images of this one, not a constellation, which can be far out either way."
_PAPER = "With unlimited terminal EIRP, absolute gain does not count: do not choose an antenna on this model."
_INFERRED = "The paper's printed parameters do not give its own table, and its authors have not confirmed our reading."
_ALONE = "Users of adjacent satellites are left out, which flatters every design."


def capacity_reads(scenario: Scenario) -> set[str]:
    """Returns the fields behind a design's users, and behind its peak outage or, in the paper's model, its margin."""
    return model_of(scenario).reads(scenario)


def also(reads: Reads, *names: str) -> Reads:
    """Returns `reads` with further fields."""
    return lambda scenario: {*reads(scenario), *names}


class Basis(NamedTuple):
    model: str  # a sentence or two that name the model, and no other
    reads: Reads = capacity_reads
    weaknesses: Sequence[str] = ()

    def also_reading(self, *names: str) -> "Basis":
        """Returns the same basis with further fields."""
        return self._replace(reads=also(self.reads, *names))


def model_weakness(scenario: Scenario) -> str:
    """Returns the gravest simplification in a scenario's model of one satellite."""
    if model_of(scenario) is PAPER:
        return _PAPER
    return _MIRROR if scenario.outside_load else _ALONE


def capacity_basis(study: Study) -> Basis:
    """Returns the basis of the CDMA capacity of a study's designs."""
    weaknesses = [*caveats.warnings(study), model_weakness(study.scenario), *caveats.array_weakness(study)]
    return Basis(headline.model_words(study.scenario), capacity_reads, weaknesses)


def users_basis(study: Study, shows_coverage: bool = False) -> Basis:
    """Returns the basis of a chart of users in the study's measure alone, which per carrier needs no count of them.

    With `shows_coverage` the chart also gives the peak outage or, in the paper's model, the gain margin.
    """

    def reads(scenario: Scenario) -> set[str]:
        names = capacity_reads(scenario)
        if not shows_coverage:
            names = names - set(TARGET_GAINS) | pattern_reads(scenario)
        return names if study.is_in_total else names - {"carriers"}

    return capacity_basis(study)._replace(reads=reads)


def paper_basis(_: Study) -> Basis:
    """Returns the basis of a chart that uses the paper's own scenario, whatever the controls say."""
    model = "The paper's own scenario and model: one satellite alone, and terminals of unlimited EIRP."
    return Basis(model, _without_results_in_total, [_INFERRED])


def _without_results_in_total(scenario: Scenario) -> set[str]:
    return capacity_reads(scenario) - {"carriers"}
