"""The table of outage against load, from which both the chart and its sheet are made."""

from typing import NamedTuple

import numpy as np

from engine import outage_curve
from engine.arrays import FloatArray, IntArray

from ..kit.figures.outage import most_users
from ..kit.figures.style import round_up
from ..kit.state.columns import Column
from ..kit.state.study import Study

_MOST_ROWS, _MOST_DRAWN = 1000, 120


class Outages(NamedTuple):
    users: IntArray  # per beam per carrier
    of_design: FloatArray  # probabilities
    of_beam: FloatArray | None  # of the selected beam, if it has users


def _loads(study: Study) -> IntArray:
    """Returns whole numbers of users per beam per carrier, to well past every design's capacity.

    On an axis of users in total, a design with few cells needs higher loads than that to reach its end.
    """
    columns = *study.columns, *study.pinned_columns
    top = int(round_up(max(10, *(1.35 * each.result.users for each in columns))))
    end = max(top, np.ceil(most_users(study) / min(map(study.scale, columns))))
    loads = np.concatenate([np.linspace(1, top, min(top, _MOST_ROWS)), np.linspace(top, end, _MOST_DRAWN)])
    return np.asarray(np.unique(loads.round()), dtype=np.intp)


def outages(study: Study, is_drawn: bool = True) -> dict[Column, Outages]:
    """Returns each design's outages. To be drawn, only as many of the rows are computed as its curve needs."""
    loads, most = _loads(study), most_users(study)

    def of(column: Column) -> Outages:
        users, beam = loads, study.view.beam
        if is_drawn:
            shown = loads[: np.searchsorted(loads, most / study.scale(column)) + 1]
            users = np.unique(shown[np.searchsorted(shown, np.linspace(shown[0], shown[-1], _MOST_DRAWN))])
        has_beam = column in study.columns and study.has_selection(column) and column.result.beams[beam].users
        of_beam = outage_curve(column.scenario, column.design, users, beam) if has_beam else None
        return Outages(users, outage_curve(column.scenario, column.design, users), of_beam)

    return study.by_design(of)
