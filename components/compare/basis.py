"""What the Compare tab's maps, cut and distributions rest on, beyond the capacity."""

from engine import Scenario
from engine.antennas.designs import pattern_reads
from engine.inputs.field_lists import LOSS_FIELDS, TARGET_GAINS, TRAFFIC_FIELDS
from engine.inputs.relevance import idle_reason
from engine.studies.channel import CHANNEL_FIELDS

from ..kit.slides.basis import Basis, also, users_basis
from ..kit.state.study import Study
from ..kit.state.view import View
from ..kit.text import caveats
from . import channel_words as channel

_OF_HEADROOM = ("terminal_eirp_dbm", "system_temperature_k", *LOSS_FIELDS, "frequency_ghz", "bit_rate_bps", "ebn0_db")


def ci_reads(scenario: Scenario) -> set[str]:
    """Returns the fields behind the distribution of the pattern C/I over the users."""
    return pattern_reads(scenario) | {name for name in TRAFFIC_FIELDS if not idle_reason(scenario, name)}


def sinr_reads(scenario: Scenario) -> set[str]:
    """Returns the fields behind the distribution of the SINR with one user per channel."""
    return ci_reads(scenario) | set(CHANNEL_FIELDS)


def map_fields(view: View) -> tuple[str, ...]:
    """Returns the fields that the view's maps read, beyond those behind the capacity."""
    has_ideal_surface = (view.quantity, view.projection) == ("serving", "3d")
    if view.quantity == "margin" or has_ideal_surface:
        return TARGET_GAINS
    return _OF_HEADROOM if view.quantity == "headroom" else ()


def channel_basis(study: Study) -> Basis:
    """Returns the basis of the C/I or the SINR with one user per channel, whichever the view shows."""
    weaknesses = [*caveats.antenna_warnings(study), *caveats.array_weakness(study), channel.READING]
    if study.view.curves == "sinr":
        return Basis(channel.sinr_model_words(study), sinr_reads, weaknesses)
    return Basis(channel.ci_model_words(study), ci_reads, weaknesses)


def pattern_basis(study: Study) -> Basis:
    """Returns the basis of a figure of the beams beside the isoflux target, in which the link has no part."""
    model = "The antenna patterns alone, with no link and no traffic."
    return Basis(model, also(pattern_reads, *TARGET_GAINS), caveats.antenna_warnings(study))


def maps_basis(study: Study) -> Basis:
    """Returns the capacity's basis if the maps mark the beam that fills first."""
    basis = users_basis(study) if any(map(study.marks_beam, study.columns)) else channel_basis(study)
    return basis.also_reading(*map_fields(study.view))


def cut_basis(study: Study) -> Basis:
    """Returns the patterns' own basis, unless the cut is of the limiting beams, which the link picks."""
    if study.view.cut == "beam" and not all(map(study.has_selection, study.columns)):
        return users_basis(study).also_reading(*TARGET_GAINS)
    return pattern_basis(study)


def curves_basis(study: Study) -> Basis:
    return users_basis(study, shows_coverage=True) if study.view.curves == "outage" else channel_basis(study)


def beyond_the_capacity(study: Study) -> set[str]:
    """Returns the fields that the tab's view reads, whether or not they move the capacity."""
    # The cut always has the gain target, and the cards give sizes in metres.
    names = {*TARGET_GAINS, "frequency_ghz", *map_fields(study.view)}
    return names | set(CHANNEL_FIELDS) if study.view.curves == "sinr" else names
