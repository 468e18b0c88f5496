"""A market's timeline, and its outage against subscribers."""

from collections.abc import Sequence

import numpy as np

from engine import Scenario
from engine.arrays import FloatArray
from engine.market.timeline import SPAN_MIN, Timeline

from ..kit.figures.outage import outage_axis, target_line
from ..kit.figures.style import (
    INK,
    MOST_NUMBERED,
    PENS,
    Json,
    Look,
    Slot,
    axis,
    curve,
    ghosts,
    guide,
    layout,
    level,
    points,
    round_up,
)
from ..kit.state.columns import Column
from .sentences import load_name, rounded, subscribers_name
from .tables import Curve

_UPPER, _LOWER = Slot("", (0, 1), (0.55, 1)), Slot("2", (0, 1), (0, 0.45))
_WORST = "#c2341f"


def timeline_figure(timeline: Timeline, column: Column, minute: float | None, look: Look) -> Json:
    """Returns the busiest satellite's load over the worst beam's outage, with a line at the `minute` on the maps."""
    scenario, colour, name = column.scenario, PENS[column.pen].colour, load_name(column.scenario)

    def filled(values: FloatArray, label: str, hover: str, colour: str) -> Json:
        style: Json = {"line": {"color": colour, "width": look.px(1.2)}, "fillcolor": f"{colour}22"}
        style["fill"] = "none" if np.isnan(values).any() else "tozeroy"  # Plotly would fill across a gap
        trace = curve(column, timeline.minutes, values, "", look, name=label, legendgroup=label, **style)
        return trace | {"hovertemplate": f"{hover} at %{{x}} min<extra></extra>"}

    load = filled(timeline.busiest_satellite_users, f"Busiest satellite's {name}", f"%{{y:,.3~r}} {name}", colour)
    outage = filled(100 * timeline.worst_beam_outages, "Worst beam's outage", "%{y:.2~r}% outage", _WORST)
    shapes = [level(100 * scenario.outage_target, "x2", "y2")]
    if minute is not None:
        at = {"xref": "x", "x0": minute, "x1": minute, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append({"type": "line", "line": {"color": INK, "width": 1.5}, **at})
    time: Json = {"range": [0, SPAN_MIN], "dtick": 30}
    from_zero: Json = {"rangemode": "tozero", "nticks": 4, "fixedrange": True}
    return {
        "data": [*_UPPER.holding([load]), *_LOWER.holding([outage])],
        "layout": layout(
            look,
            (50, 14, 22, 38),
            **_UPPER.axes(
                axis("", look, showticklabels=False, **time),
                axis("Calls" if scenario.service == "calls" else "Load", look, tickformat="~s", **from_zero),
            ),
            **_LOWER.axes(axis("Time (min)", look, matches="x", **time), axis("Outage (%)", look, **from_zero)),
            shapes=shapes,
            hovermode="x",
            modebar={"orientation": "v"},  # across the top it would cover the legend
        ),
    }


def curves_figure(
    curves: Sequence[Curve], pinned: Sequence[Curve], scenario: Scenario, asked: int | None, look: Look
) -> Json:
    """Returns outage against subscribers, with a baseline's `pinned` curves faint, and the number `asked` marked."""
    name, target = subscribers_name(scenario), scenario.outage_target
    served = max(each.served for each in (*curves, *pinned))
    most = round_up(max(1.7 * served or curves[0].subscribers[-1] / 2, 1.1 * (asked or 0), 1))

    def traces(some: Sequence[Curve]) -> list[Json]:
        hover = f"%{{y:.3~g}}% outage with %{{x:,.3r}} {name}"
        return [curve(each.column, each.subscribers, each.outages_percent, hover, look) for each in some]

    data = [*(ghosts(traces(pinned)) if pinned else ()), *traces(curves), target_line(target, most)]
    if asked:
        data.append(guide(f"Your {asked:,}", [asked, asked], [0, 100], "solid"))
    for rank, each in enumerate(sorted((each for each in curves if each.served), key=lambda each: each.served)):
        text = rounded(each.served) if len(curves) <= MOST_NUMBERED else ""
        is_after_asked = 0 < each.served - (asked or each.served) < most / 6  # its line would cross a label on the left
        position = "bottom right" if is_after_asked or (rank and rank == len(curves) - 1) else "top left"
        hover = f"{each.served:,} {name} at the target<extra></extra>"
        data.append(
            points(
                each.column,
                [each.served],
                [float(np.interp(each.served, each.subscribers, each.outages_percent))],
                look,
                text=[text],
                textposition=position,
                hovertemplate=hover,
            )
        )
    x_axis = axis(
        name.capitalize(),
        look,
        (0, most),
        tickformat="~s" if look.size_px or look.is_narrow or most > 1e7 else ",",
        nticks=6,
    )
    return {
        "data": data,
        "layout": layout(look, (46, 30, 22, 38), xaxis=x_axis, yaxis=outage_axis(target if served else 1, False, look)),
    }
