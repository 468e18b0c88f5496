"""The designs and the fields behind those trade-offs that do not simply show the study's own."""

from engine import Scenario
from engine.antennas.designs import pattern_reads
from engine.antennas.optimised import OPTIMISED
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.capacity.model import REAL
from engine.inputs.field_lists import TARGET_GAINS
from engine.inputs.scenario import PAPER_SYSTEM

from ..kit.slides.basis import Basis, model_weakness, users_basis
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import caveats, headline, words
from ..kit.text.coverage import measure_of
from .state.antenna_tradeoffs import single_points, wants_frontier
from .state.link_tradeoffs import NEED_FIELDS, map_fields
from .state.real_system import last_step, limited


def frontier_designs(study: Study) -> list[Column]:
    optimised = study.live(OPTIMISED.name)
    has_optimised = wants_frontier(study) or optimised in study.columns
    return [study.live(TAPERED.name), *([optimised] if has_optimised else []), *single_points(study)]


def _of_the_floor(study: Study) -> tuple[str, ...]:
    return (*TARGET_GAINS, "min_margin_db") if measure_of(study.scenario).is_against_target else ()


def antenna_basis(study: Study) -> Basis:
    """Returns the basis of capacity against coverage. In the paper's model, that is the margin against its floor."""
    return users_basis(study).also_reading(*_of_the_floor(study))


def antenna_fields(study: Study) -> set[str]:
    """Returns the fields behind the designs that are drawn whether or not they are ticked."""
    kinds = [TAPERED] if study.view.frontier == "off" else [TAPERED, SHAPED, OPTIMISED]
    drawn = study.scenario.replace(designs=[each.name for each in kinds])
    return {*study.model.reads_in_all(drawn), *_of_the_floor(study), "frequency_ghz"}  # the best aperture is in metres


def effects_basis(study: Study) -> Basis:
    """Returns the basis of the steps from the paper's model to the real system, whichever the controls have."""
    real_reads = users_basis(study).reads

    def reads(real: Scenario) -> set[str]:
        return {*real_reads(real), *pattern_reads(real.trusting(**PAPER_SYSTEM))}

    real = last_step(study.scenario)
    loading = f"adjacent-satellite loading of {words.percent(real.outside_load)}"
    model = f"From the paper's model to the real system, with {loading} in the last step."
    return Basis(model, reads, [*caveats.antenna_warnings(study), model_weakness(real)])


def system_fields(study: Study) -> set[str]:
    """Returns the fields behind the last step, and the gain target to which the first one trims tapered beams."""
    first = (study.scenario.alone(each).trusting(**PAPER_SYSTEM) for each in study.scenario.designs)
    return REAL.reads_in_all(last_step(study.scenario)).union(*map(pattern_reads, first))


def power_basis(study: Study) -> Basis:
    """Returns the basis of capacity against the terminals' EIRP, which is limited there whatever the controls say."""
    scenario = limited(study.scenario)
    warnings = caveats.warnings(study) if study.scenario.is_limited else caveats.antenna_warnings(study)
    model = headline.model_words(scenario, terminals="terminals limited to the EIRP on the axis")
    return Basis(model, users_basis(study).reads, [*warnings, model_weakness(scenario)])


def _as_mapped(study: Study, scenario: Scenario) -> Scenario:
    """Returns a scenario with some users in shadow if the maps have them, whatever share the controls give."""
    return scenario.trusting(shadow_probability=0.5) if "shadow_probability" in map_fields(study) else scenario


def link_basis(study: Study) -> Basis:
    """Returns the basis of the charts that move the link's fields, which mark where those stand now."""
    basis = users_basis(study)
    return basis._replace(reads=lambda scenario: {*basis.reads(_as_mapped(study, scenario)), *NEED_FIELDS})


def link_fields(study: Study) -> set[str]:
    return {*study.model.reads_in_all(_as_mapped(study, study.scenario)), *NEED_FIELDS}
