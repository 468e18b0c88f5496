"""The distributions of C/I and of SINR with one user per channel, which take the outage curves' place on request."""

import math

import numpy as np

from ..kit.figures.outage import outage_curves
from ..kit.figures.style import Json, Look, axis, curve, ghosts, layout, name_of, points
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import headline
from . import channel_words as channel

_SHOWN = {"ci": "pattern_ci_db", "sinr": "sinr_db"}
_PERCENTS = (5, 50, 95)
_STEP_DB = 5  # of the axis's ends, so that it seldom moves while a slider does


def _curve(study: Study, column: Column, look: Look) -> Json:
    result, key = channel.result_of(study, column), _SHOWN[study.view.curves]
    figures = f"{channel.points(getattr(result, key))} dB"
    if key == "sinr_db":
        figures += f", {channel.bits(result)} bit/s/Hz"
    is_finite, name = np.isfinite(result.curves_db[key]), f"{name_of(column, 18)}: {figures}"
    levels_db, percents = result.curves_db[key][is_finite], 100 * result.shares[is_finite]
    trace = curve(column, levels_db, percents, "%{y:.3~g}% of users under %{x:.1f} dB", look, name=name)
    return trace if is_finite.any() else trace | {"x": [None], "y": [None]}  # or Plotly leaves it out of the legend


def _marks(study: Study, column: Column, look: Look) -> Json:
    levels_db = getattr(channel.result_of(study, column), _SHOWN[study.view.curves])
    x = [each if math.isfinite(each) else None for each in levels_db]
    return points(column, x, list(_PERCENTS), look, hovertemplate="%{y}% under %{x:.2f} dB<extra></extra>")


def _span_db(study: Study) -> tuple[float, float]:
    """Returns the span of the axis, which holds from 2 to 98% of the users of every curve."""
    key, columns = _SHOWN[study.view.curves], (*study.columns, *study.pinned_columns)
    levels_db = np.array([channel.result_of(study, each).curves_db[key][3:-3] for each in columns])
    finite_db = levels_db[np.isfinite(levels_db)] if np.isfinite(levels_db).any() else np.array([0, 30])
    return _STEP_DB * math.floor(finite_db.min() / _STEP_DB), _STEP_DB * (math.floor(finite_db.max() / _STEP_DB) + 1)


def _distributions(study: Study, look: Look) -> Json:
    key = _SHOWN[study.view.curves]
    data = ghosts([_curve(study, each, look) for each in study.pinned_columns]) if study.pinned_columns else []
    data += [_curve(study, each, look) for each in study.columns]
    link = f", at {channel.power_words(study.scenario)}" if key == "sinr_db" else ""
    return {
        "data": [*data, *(_marks(study, each, look) for each in study.columns)],
        "layout": layout(
            look,
            xaxis=axis(f"{channel.NAMES[key]} (dB){link}", look, _span_db(study)),
            yaxis=axis("Users below (%)", look, (0, 100), type="linear", tickvals=[5, 25, 50, 75, 95]),
            uirevision=key,
        ),
    }


def curves(study: Study, look: Look) -> Json:
    """Draws whichever curves the view asks for: outage against users, or one of the distributions."""
    return (outage_curves if study.view.curves == "outage" else _distributions)(study, look)


def curves_heading(study: Study) -> str:
    if study.view.curves == "outage":
        return "Outage against load"
    return f"{channel.NAMES[_SHOWN[study.view.curves]]}, one user per channel"


def curves_key(study: Study) -> str:
    return headline.finding(study) if study.view.curves == "outage" else channel.channel_key(study)
