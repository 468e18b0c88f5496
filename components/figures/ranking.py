"""How firm the ranking is: the ratio between the two leading designs, as each assumption moves."""

import math

import numpy as np

from engine import Scenario
from engine.antennas.designs import is_heavy
from engine.studies.ranking import Sensitivity, Trial, assumed_fields, sensitivities, trial

from ..state.columns import Column
from ..state.study import Study
from ..text.naming import subject, verb
from .adopting import SoFar, so_far
from .style import GHOST_OPACITY, INK, MUTED, PENS, RULE, Json, Look, axis, coloured, label, layout, level

_SPECS = Scenario.specs()
_WIDEST_RATIO = 30.0  # beyond it, and where a design carries nobody, a point stands at the axis's end


def leaders(study: Study) -> list[Column]:
    """The two to compare, or none."""
    return study.ranked[:2] if len(study.columns) > 1 and study.users(study.ranked[0]) else []


def wants_ranking(study: Study) -> bool:
    """Each trial shapes an array anew, so on a large one it waits to be asked for."""
    is_slow = any(each.result.weights is not None and is_heavy(each.scenario, each.design) for each in leaders(study))
    return bool(leaders(study)) and (study.view.ranking == "on" or (study.view.ranking == "auto" and not is_slow))


def ranking_so_far(study: Study) -> SoFar[Sensitivity]:
    if not wants_ranking(study):
        return SoFar([])
    first, second = (each.scenario for each in leaders(study))
    return so_far(sensitivities(first, second), len(assumed_fields(first, second)), "Testing the assumptions")


def values_tried(study: Study, field: str, tried: Trial) -> str:
    """One value, or one for each design where they have their own."""
    pairs = zip(leaders(study), tried.scenarios, strict=True)
    moved = [new for column, new in pairs if new != column.scenario] or tried.scenarios[:1]
    return " and ".join(dict.fromkeys(_SPECS[field].show(getattr(each, field)) for each in moved))


def _clipped(ratio: float) -> float:
    return min(max(ratio, 1 / _WIDEST_RATIO), _WIDEST_RATIO)


def _ratio_words(ratio: float) -> str:
    return f"{ratio:.2f}×" if 0 < ratio < math.inf else "all" if ratio else "none"


def _rows(study: Study, now: float) -> list[tuple[str, list[tuple[float, str]]]]:
    """Each field with its ratios and their values, the widest range first."""
    rows = [
        (field, [(each.ratio, values_tried(study, field, each)) for each in trials if each.ratio is not None])
        for field, trials in ranking_so_far(study).found
    ]
    return sorted(
        (row for row in rows if row[1]), key=lambda row: -np.ptp(np.log([_clipped(r) for r, _ in [*row[1], (now, "")]]))
    )


def ranking_ranges(study: Study, look: Look) -> Json:
    if not leaders(study):
        return {"data": [], "layout": layout(look, xaxis={"visible": False}, yaxis={"visible": False})}
    first, second = leaders(study)
    now = _clipped(trial(first.scenario, second.scenario).ratio or 1)
    rows, data, notes, every = _rows(study, now), [], [], [1, now]
    for place, (_, tried) in enumerate(rows):
        x = [_clipped(ratio) for ratio, _ in tried]
        every += x
        line = {"type": "scatter", "mode": "lines", "x": [min(*x, now), max(*x, now)], "y": [place] * 2}
        colours = [PENS[(first if ratio >= 1 else second).pen].colour for ratio in x]
        dots: Json = {"type": "scatter", "mode": "markers", "x": x, "y": [place] * len(x)}
        dots |= {"marker": {"color": colours, "size": look.px(8)}, "hovertemplate": "%{hovertext}<extra></extra>"}
        data.append(line | {"line": {"color": RULE, "width": look.px(6)}, "hoverinfo": "skip"})
        data.append(dots | {"hovertext": [f"{value}: {_ratio_words(ratio)}" for ratio, value in tried]})
        for (ratio, value), side in ((min(tried), -1), (max(tried), 1)):
            if side * math.log(_clipped(ratio) / now) > 0.02 and not look.is_narrow:
                beside = {"xanchor": "left" if side > 0 else "right", "xshift": side * look.px(6)}
                text = f'<b>{_ratio_words(ratio)}</b> <span style="color:{MUTED}">at {value}</span>'
                notes.append(
                    label(text, math.log10(_clipped(ratio)), place, "x", "y", font={"size": look.px(11)}, **beside)
                )
    shapes = [level(1, "y", "x"), level(now, "y", "x") | {"line": {"color": INK, "width": 1.3}}]
    marks = [("equal", 1, MUTED), (f"now <b>{_ratio_words(now)}</b>", now, INK)]
    pinned = study.before(first), study.before(second)
    if pinned[0] and pinned[1] and (before := trial(pinned[0].scenario, pinned[1].scenario).ratio):
        every.append(before := _clipped(before))
        shapes.append(level(before, "y", "x") | {"line": {"color": INK}, "opacity": GHOST_OPACITY})
        notes.append(label("baseline", math.log10(before), 0, "x", yanchor="bottom", font={"color": MUTED}))
    for index, (text, x_mark, colour) in enumerate(marks):
        notes.append(
            label(
                text,
                math.log10(x_mark),
                1,
                "x",
                yanchor="bottom",
                xanchor=("right", "left")[index],
                font={"color": colour},
            )
        )
    low, high = np.log10([min(every), max(every)])
    room = 0.03 + (0.05 if look.is_narrow else 0.22) * (high - low)
    ticks = [
        tick
        for tick in (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 20, 30)
        if tick == 1 or abs(math.log10(tick)) > (0.3 if look.is_narrow else 0.09) * (high - low)
    ]
    joint, most = ("<br>", 16) if look.is_narrow else (" ", 26)
    names = [
        f"{_SPECS[field].label}:{joint}<span style='color:{MUTED}'>{_range_words(field, tried)}</span>"
        for field, tried in rows
    ]
    title = f"Users of {coloured(first, most=most)}{joint}over {coloured(second, most=most)}"
    x_axis = axis(
        title, look, type="log", range=[low - room, high + room], tickvals=ticks, ticktext=[f"{t:g}×" for t in ticks]
    )
    y_axis = axis(
        "", look, range=[max(len(rows), 1) - 0.4, -0.6], tickvals=list(range(len(rows))), ticktext=names, tickfont={}
    )
    margin = (150, 12, 20, 58) if look.is_narrow else (330, 12, 20, 42)
    settings = layout(look, margin, xaxis=x_axis, yaxis=y_axis | {"fixedrange": True}, shapes=shapes, annotations=notes)
    return {"data": data, "layout": settings | {"showlegend": False, "uirevision": f"{low} {high} {len(rows)}"}}


def _range_words(field: str, tried: list[tuple[float, str]]) -> str:
    if field == "rings":
        return "two other splits"
    is_choice = field in ("cell_sizing", "pce_convention")
    return (" or " if is_choice else " to ").join(dict.fromkeys([tried[0][1], tried[-1][1]]))


def ranking_words(study: Study) -> str:
    if not leaders(study):
        return "This needs two designs, one of which carries users."
    if not ranking_so_far(study).finished():
        return "Each trial shapes the array anew, so this is left out until you ask for it."
    first, second = leaders(study)
    tried = [(ratio, f"{_SPECS[field].label}: {value}") for field, row in _rows(study, 1) for ratio, value in row]
    lost = sum(ratio < 1 for ratio, _ in tried)
    standing = f"{subject(first, starts=True)} {verb(first, 'stay', 'stays')} ahead in all {len(tried)} trials"
    if lost:
        standing = f"The ranking turns in {lost} of {len(tried)} trials, in favour of {subject(second)}"
    (low, at_low), (high, at_high) = min(tried), max(tried)
    ends = f"from {_ratio_words(low)} ({at_low}) to {_ratio_words(high)} ({at_high})"
    return f"{standing}: {ends}. One field moves at a time."
