"""The designs and the basis behind those trade-off charts that do not simply show the study's own."""

from engine import Scenario
from engine.antennas.designs import pattern_reads
from engine.antennas.optimised import OPTIMISED
from engine.antennas.tapered import TAPERED
from engine.inputs.scenario import PAPER_SYSTEM, TARGET_GAINS

from ..kit.slides.basis import Basis, model_weakness, users_basis
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import caveats, headline
from .state.antenna_tradeoffs import single_points, wants_frontier
from .state.real_system import limited


def aperture_designs(study: Study) -> list[Column]:
    """Returns the tapered design in the controls, ticked or not, and the tapered candidates."""
    return list(dict.fromkeys([study.live(TAPERED.name), *(each for each in study.columns if each.kind is TAPERED)]))


def frontier_designs(study: Study) -> list[Column]:
    optimised = study.live(OPTIMISED.name)
    has_optimised = wants_frontier(study) or optimised in study.columns
    return [study.live(TAPERED.name), *([optimised] if has_optimised else []), *single_points(study)]


def antenna_basis(study: Study) -> Basis:
    """Returns the basis of capacity against coverage. In the paper's model, that is the margin against its floor."""
    basis = users_basis(study)
    if study.scenario.is_limited:
        return basis
    return basis.also_reading(*TARGET_GAINS, "min_margin_db")


def effects_basis(study: Study) -> Basis:
    """Returns the basis of the steps from the paper's model to the real system, whichever the controls have."""
    real_reads = users_basis(study).reads

    def reads(real: Scenario) -> set[str]:
        return {*real_reads(real), *pattern_reads(real.trusting(**PAPER_SYSTEM))}

    model = "From the paper's model to the real system, with adjacent-satellite loading of 100% in the last step."
    return Basis(model, reads, [*caveats.antenna_warnings(study), model_weakness(study.scenario.real_system())])


def power_basis(study: Study) -> Basis:
    """Returns the basis of capacity against the terminals' EIRP, which is limited there whatever the controls say."""
    scenario = limited(study.scenario)
    warnings = caveats.warnings(study) if study.scenario.is_limited else caveats.antenna_warnings(study)
    model = headline.model_words(scenario, terminals="terminals limited to the EIRP on the axis")
    return Basis(model, users_basis(study).reads, [*warnings, model_weakness(scenario)])
