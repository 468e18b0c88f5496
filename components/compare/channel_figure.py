"""The distributions of C/I and of SINR with one user per channel, which take the outage curves' place on request."""

import math

import numpy as np

from engine import ChannelResult

from ..kit.figures.style import Json, Look, axis, curve, ghosts, layout, name_of, points
from ..kit.state.columns import Column
from ..kit.state.study import Study
from . import channel_words as channel

_PERCENTS = (5, 50, 95)
_STEP_DB = 5  # of the axis's ends, so that it seldom moves while a slider does


def _curve(column: Column, result: ChannelResult, key: str, look: Look) -> Json:
    figures = f"{channel.points(getattr(result, key))} dB"
    if key == "sinr_db":
        figures += f", {channel.bits(result)} bit/s/Hz"
    is_finite, name = np.isfinite(result.curves_db[key]), f"{name_of(column, 18)}: {figures}"
    levels_db, percents = result.curves_db[key][is_finite], 100 * result.shares[is_finite]
    trace = curve(column, levels_db, percents, "%{y:.3~g}% of users under %{x:.1f} dB", look, name=name)
    return trace if is_finite.any() else trace | {"x": [None], "y": [None]}  # or Plotly leaves it out of the legend


def _marks(column: Column, result: ChannelResult, key: str, look: Look) -> Json:
    x = [each if math.isfinite(each) else None for each in getattr(result, key)]
    return points(column, x, list(_PERCENTS), look, hovertemplate="%{y}% under %{x:.2f} dB<extra></extra>")


def _span_db(table: dict[Column, ChannelResult], key: str) -> tuple[float, float]:
    """Returns the span of the axis, which holds from 2 to 98% of the users of every curve."""
    levels_db = np.array([each.curves_db[key][3:-3] for each in table.values()])
    finite_db = levels_db[np.isfinite(levels_db)] if np.isfinite(levels_db).any() else np.array([0, 30])
    return _STEP_DB * math.floor(finite_db.min() / _STEP_DB), _STEP_DB * (math.floor(finite_db.max() / _STEP_DB) + 1)


def distributions(study: Study, table: dict[Column, ChannelResult], look: Look) -> Json:
    key = channel.SHOWN[study.view.curves]
    data = (
        ghosts([_curve(each, table[each], key, look) for each in study.pinned_columns]) if study.pinned_columns else []
    )
    data += [draw(each, table[each], key, look) for draw in (_curve, _marks) for each in study.columns]
    link = f", at {channel.power_words(study.scenario)}" if key == "sinr_db" else ""
    return {
        "data": data,
        "layout": layout(
            look,
            xaxis=axis(f"{channel.NAMES[key]} (dB){link}", look, _span_db(table, key)),
            yaxis=axis("Users below (%)", look, (0, 100), type="linear", tickvals=[5, 25, 50, 75, 95]),
            uirevision=key,
        ),
    }
