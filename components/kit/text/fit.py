"""Where the rings, the antenna or the gain target do not suit the rest of the scenario."""

from collections.abc import Iterator

from engine import Scenario
from engine.antennas.designs import KINDS
from engine.footprint.rings import roundest_rings, worst_aspect
from engine.inputs.fields import as_text
from engine.inputs.scenario import clipped
from engine.studies.resizing import BEAMS, path_loss_rise_db, suited, suited_sizes, unsuited_sizes

from ..state.columns import layout_key
from .coverage import measure_of
from .offers import Caveat
from .words import counted, listed, number

_DEFAULT = Scenario()
_MOST_ASPECT = 3.0
_MOST_RISE_ERROR_DB = 2.0


def _long_cells(scenario: Scenario) -> Iterator[Caveat]:
    if scenario.has_hexagons or scenario.cell_count < BEAMS.low or worst_aspect(scenario) <= _MOST_ASPECT:
        return
    if (rounder := as_text(roundest_rings(scenario, scenario.cell_count))) != as_text(scenario.rings):
        thin = f"Some cells are {worst_aspect(scenario):.1f} times as long as they are wide."
        yield Caveat(thin, f"Use rings of {rounder}", {"rings": rounder})


def _unsuited_antennas(scenario: Scenario) -> Iterator[Caveat]:
    if layout_key(scenario) == layout_key(_DEFAULT):
        return  # the aperture slider is there to be moved
    if unsuited := unsuited_sizes(scenario):
        parts, verb = listed(size.part for size in unsuited), "does" if len(unsuited) == 1 else "do"
        unfit = f"The {parts} {verb} not suit {counted(scenario.cell_count, 'cells')}"
        rescaled = suited(scenario).replace(**{size.field: size.value for size in suited_sizes(scenario, KINDS)})
        would = listed(size.words for size in unsuited)
        yield Caveat(f"{unfit}: {would} would.", "Rescale", rescaled.differences(scenario))


def _wrong_rise(scenario: Scenario) -> Iterator[Caveat]:
    is_fitted = any(KINDS[design].follows_gain_target(scenario) for design in scenario.designs)
    if not (is_fitted or measure_of(scenario).is_against_target):
        return  # no beam is fitted to the target, and no card shows a gain margin
    rise_db, true_db = scenario.edge_gain_dbi - scenario.nadir_gain_dbi, path_loss_rise_db(scenario)
    if abs(rise_db - true_db) > _MOST_RISE_ERROR_DB:
        edge_dbi = clipped("edge_gain_dbi", round(scenario.nadir_gain_dbi + true_db, 1), scenario)
        target = f"The gain target {'rises' if rise_db >= 0 else 'falls'} by {number(abs(rise_db))} dB to the edge"
        loss = "the path loss by" if rise_db >= 0 else "the path loss rises by"
        text = f"{target}, but {loss} {number(true_db)} dB."
        yield Caveat(text, "Match the path loss", {"edge_gain_dbi": edge_dbi})


def fit_caveats(scenario: Scenario) -> list[Caveat]:
    """Returns a warning for each rule of thumb that the live designs break.

    With limited power and the strongest beam serving they do not hold: cells then only aim the beams, the best
    designs break all three, and the peak outage shows any harm.
    """
    if not scenario.designs or (scenario.is_limited and scenario.serving == "strongest"):
        return []
    return [*_long_cells(scenario), *_unsuited_antennas(scenario), *_wrong_rise(scenario)]
