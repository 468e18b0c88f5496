"""The model beside the paper, and beside a simulation."""

import numpy as np

from engine.antennas.designs import KINDS
from engine.studies.paper import CASES, READINGS, TABLE_1, Shares
from engine.studies.verification import Check

from ..kit.figures.outage import hover, most_users, outage_axis, outage_trace, target_line
from ..kit.figures.style import (
    INK,
    PENS,
    Json,
    Look,
    axis,
    coloured,
    curve,
    guide,
    layout,
    level,
    name_of,
    points,
    slots,
)
from ..kit.state.columns import Column, pen_of
from ..kit.state.study import Study
from .paper_tables import PaperCurves

_SHARE_BARS = {"Own cell": "#33415c", "Its neighbours": "#a9b4c4", "The rest": "#e1e5eb"}


def _marker_key(name: str) -> Json:
    return guide(name, [None], [None], "solid", mode="markers", marker={"color": INK, "size": 8})


def figures_6_to_8(_: Study, curves: PaperCurves, look: Look) -> Json:
    scenarios, users = curves.scenarios, curves.users
    target = scenarios[0].outage_target
    data, settings = [], layout(look, (52, 12, 6, 42), shapes=[], annotations=[])
    for index, (sinr_db, slot) in enumerate(zip((4, 5, 6), slots(3, look, 0.03), strict=True)):
        for design, published in TABLE_1.items():
            for case, ((case_sinr_db, pce_db), scenario) in enumerate(zip(CASES, scenarios, strict=True)):
                if case_sinr_db != sinr_db:
                    continue
                column = Column.live(scenario, design)
                name = f"{KINDS[design].label}, σ {pce_db} dB"
                outage = curves.outage_percent[design][case]
                line = curve(column, users, outage, hover(), look, name=name, showlegend=not index, legendgroup=name)
                at = f"Table 1: %{{x}} users per beam per carrier<extra>{name}</extra>"
                mark = points(column, [published[case]], [100 * target], look, hovertemplate=at, legendgroup=name)
                if pce_db == 3:
                    line["line"]["width"] = look.px(1.1)
                    mark["marker"] |= {"color": "#fff", "line": {"color": PENS[pen_of(design)].colour, "width": 1.5}}
                data += slot.holding([line, mark])
        has_y, (low, high) = look.is_narrow or not index, slot.y_domain
        slot = slot._replace(y_domain=(low, low + 0.9 * (high - low)))  # room for the heading, under the legend
        y_axis = outage_axis(target, False, look) | ({} if has_y else {"title": {"text": ""}, "showticklabels": False})
        settings |= slot.axes(axis("Users per beam per carrier", look, (0, float(users[-1]))), y_axis)
        settings["shapes"].append(level(100 * target, slot.x, slot.y))
        settings["annotations"].append(slot.heading(f"<b>Figure {6 + index}</b> · required SINR {sinr_db} dB"))
    key = _marker_key("Table 1 (hollow: σ 3 dB)")
    return {"data": [*data, key], "layout": settings}


def interference_bars(study: Study, shares: dict[str, Shares], look: Look) -> Json:
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": [100 * each[index] for each in shares.values()],
            "y": [coloured(Column.live(READINGS[study.view.reading], design)) for design in shares],
            "marker": {"color": colour},
            "text": [f"{each[index]:.0%}" if each[index] > 0.04 else "" for each in shares.values()],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "hovertemplate": "%{x:.1f}% of the mean interference<extra>%{fullData.name}</extra>",
        }
        for index, (name, colour) in enumerate(_SHARE_BARS.items())
    ]
    settings = layout(
        look,
        (88, 16, 6, 42),
        barmode="stack",
        xaxis=axis("Share of the limiting beam's interference (%)", look, (0, 100)),
        yaxis=axis("", look, autorange="reversed", showgrid=False, fixedrange=True),
    )
    return {"data": data, "layout": settings}


def monte_carlo_points(study: Study, checks: dict[Column, Check | str], look: Look) -> Json:
    scenario, most = study.scenario, most_users(study)
    data = [outage_trace(study, each, look, name=f"{name_of(each)}, formula") for each in study.columns]
    for column, check in checks.items():
        if isinstance(check, Check):
            # No outage in any trial has no place on a log scale: draw the interval's upper end alone.
            low, high = 100 * np.array(check.counts.interval())
            outage = np.maximum(100 * check.counts.outage, 1e-9)
            bars = {
                "symmetric": False,
                "array": (high - outage).tolist(),
                "arrayminus": np.maximum(outage - low, 0).tolist(),
            }
            more = {
                "error_y": bars | {"color": INK, "thickness": 1.2, "width": 6},
                "hovertemplate": f"{hover(study.users_name)}<extra>Simulated</extra>",
                "cliponaxis": True,
            }
            data.append(
                points(column, (study.scale(column) * check.counts.users).tolist(), outage.tolist(), look, **more)
            )
            data[-1]["marker"]["size"] = look.px(7)
    if len(data) > len(study.columns):
        data.append(_marker_key("Simulated, with 95% interval"))
    target = scenario.outage_target
    return {
        "data": [*data, target_line(target, most)],
        "layout": layout(
            look,
            xaxis=axis(study.users_name.capitalize(), look, (0, most)),
            yaxis=outage_axis(target, True, look, decades_under=1),
        ),
    }
