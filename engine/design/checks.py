"""A design against each of its requirements: the table that a review checks."""

from typing import NamedTuple

from .requirements import Requirements
from .results import Design


class Check(NamedTuple):
    """One requirement, in its own unit. The capacity's margin is a share of it, and the others' are differences."""

    name: str  # of the field in `Requirements`
    required: float | None  # None if the figure is only stated; the capacity's is without the reserve
    nominal: float  # at the nominal size
    worst: float | None  # over the tolerance; None if that does not move it
    margin: float | None  # at the worst; negative on the wrong side of the requirement
    is_met: bool


def checks(design: Design, asked: Requirements) -> list[Check]:
    """Returns the rows for the capacity, the peak outage, the lowest gain if it is known, the size and any beams."""

    def at_most(name: str, limit: float | None, nominal: float, worst: float | None = None) -> Check:
        margin = None if limit is None else limit - (nominal if worst is None else worst)
        return Check(name, limit, nominal, worst, margin, name not in design.unmet)

    nominal, worst = design.capacity(asked)
    margin = worst / asked.amount - 1 if asked.amount else None
    rows = [
        Check(asked.amount_field, asked.amount, nominal, worst, margin, "users" not in design.unmet),
        at_most("worst_place", asked.worst_place, design.worst_place_outage, design.highest_worst_place_outage),
    ]
    if design.weakest_place and design.lowest_gain_dbi is not None:
        floor, nominal, worst = asked.min_gain_dbi, design.weakest_place.gain_dbi, design.lowest_gain_dbi
        margin = None if floor is None else worst - floor
        rows.append(Check("min_gain_dbi", floor, nominal, worst, margin, "min_gain_dbi" not in design.unmet))
    rows.append(at_most("max_size_m", asked.max_size_m, design.size_m))
    if asked.beams:
        rows.append(at_most("beams", asked.beams, design.beams))
    return rows
