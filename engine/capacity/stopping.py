"""Explains why a design carries nobody, and finds the terminal EIRP that would give it a useful load."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..antennas.coverage import HOLE_DEPTH_DB
from ..cache import stage
from ..inputs.scenario import Scenario, range_for
from .analysis import analysis_of, tables_of
from .limits import capacities_of, capacity_fields, is_drowned, power_to_close_db
from .link import Link
from .tables import Tables
from .worst_place import weak_place

NARROW_DEPTH_DB = 10.0  # a beam that falls by more inside its cell is too narrow for it
_FITTING_DEPTH_DB = 4.0  # about what a beam that fits its cell falls by
_RIM_WITHIN_DEG = 0.5

Cause = Literal["hole", "narrow_beam", "shadow", "weak_terminal", "noise", "outside_users", "other_beams"]


@dataclass(frozen=True)
class Stop:
    cause: Cause
    beam: int  # the one with the highest outage
    sentence: str  # the cause in words
    more_power_db: float | None = None  # for one user per cell; None if no power would do
    useful_power_dbm: float | None = None  # the least that carries half of what any allowed power can
    useful_users: int = 0  # per cell, at that power

    @property
    def reason(self) -> str:
        """The cause, and what more power would do about it."""
        if self.more_power_db is None:
            return self.sentence
        first = f"{self.sentence} Terminals need {self.more_power_db:g} dB more EIRP for the first user"
        if self.useful_users < 2:
            return f"{first}."
        return f"{first}; {self.useful_power_dbm:g} dBm would carry {self.useful_users:,} per beam per carrier."


def _useful_power(scenario: Scenario, link: Link, tables: Tables) -> tuple[float | None, int]:
    """Returns the lowest EIRP, in whole dBm, that carries half of what the best one does, and its users per cell.

    The best is not always the highest, since outside users then send more too.
    """
    powers_dbm = np.arange(np.floor(scenario.terminal_eirp_dbm) + 1, range_for(scenario, "terminal_eirp_dbm").high + 1)
    if not len(powers_dbm):
        return None, 0
    raised = link.with_more_power(powers_dbm[:, None] - scenario.terminal_eirp_dbm)
    users = np.floor(raised.beams(tables.of_beams(tables.contenders)).lowest_capacity())
    first = int(np.argmax(users >= users.max() / 2))
    return (float(powers_dbm[first]), int(users[first])) if users.max() else (None, 0)


def _short_of_power(scenario: Scenario, design: str, beam: int, more_power_db: float) -> tuple[Cause, str]:
    """Returns the cause and its sentence, for a link that more power would close."""
    depths_db, place = analysis_of(scenario, design).depth_db, weak_place(scenario, design, beam)
    assert place
    # The beam is to blame if one that fitted its cell would make up for the missing power.
    if depths_db.max() > max(NARROW_DEPTH_DB, more_power_db + _FITTING_DEPTH_DB):
        fall = f"more than {HOLE_DEPTH_DB:g}" if depths_db.max() > HOLE_DEPTH_DB else f"{depths_db.max():.0f}"
        inside = f"inside cell {depths_db.round(6).argmax()} the gain falls by {fall} dB"
        return "narrow_beam", f"The link does not close, since the beams do not fill their cells: {inside}."
    is_on_rim = place.off_nadir_deg > scenario.coverage_half_angle_deg - _RIM_WITHIN_DEG
    where = "at the edge of coverage" if is_on_rim else f"{place.off_nadir_deg:.0f}° off nadir"
    tables = tables_of(scenario, design)
    unshadowed = replace(Link.of(scenario), shadow_scale=np.array(0.0)).beams(tables)
    if np.all(unshadowed.outage(1)[tables.share > 0] <= scenario.outage_target):
        return "shadow", f"The link does not close for users in shadow, above all {where}."
    return "weak_terminal", f"The link does not close even for users in the clear, above all {where}."


@stage(capacity_fields)
def stop_of(scenario: Scenario, design: str) -> Stop:
    """Explains a design whose capacity is under one user per cell."""
    analysis = analysis_of(scenario, design)
    hole = f"inside cell {analysis.hole_cell} the serving gain falls more than {HOLE_DEPTH_DB:g} dB below its best"
    if is_drowned(scenario, design):
        drowned = f"Coverage hole: {hole}, so users there would drown the other beams."
        return Stop("hole", int(analysis.beam_of_cell[analysis.hole_cell]), drowned)
    link, tables = Link.of(scenario), tables_of(scenario, design)
    outages = np.where(tables.share > 0, link.beams(tables).outage(1), 0)
    beam = int(outages.round(9).argmax())  # of equals by symmetry, the first
    if more_db := power_to_close_db(link, tables):
        cause, sentence = _short_of_power(scenario, design, beam, more_db)
        return Stop(cause, beam, sentence, more_db, *_useful_power(scenario, link, tables))
    if link.beams(Tables.of_factors(0, 0)).outage(1) > link.target:
        cause, why = "noise", "Noise and power-control error alone miss it."
    elif analysis.has_hole:
        return Stop("hole", beam, f"Coverage hole: {hole}. More terminal EIRP would not help.")
    elif capacities_of(scenario, design).without.get("outside_users"):
        cause, why = "outside_users", "The adjacent-satellite interference is too high."
    else:
        cause, why = "other_beams", "The inter-beam interference is too high."
    missed = (
        f"One user per beam already has {100 * outages[beam]:.3g}% outage, above the {100 * link.target:g}% target."
    )
    if scenario.is_limited:
        why += " More terminal EIRP would not help."
    return Stop(cause, beam, f"{missed} {why}")
