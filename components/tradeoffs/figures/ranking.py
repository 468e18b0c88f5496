"""The chart of the ratio between the two leading designs, as each assumption moves."""

import math

import numpy as np

from engine import Scenario

from ...kit.figures.marks import dead_spots, with_dead_spot_key
from ...kit.figures.measuring import plain, width_px
from ...kit.figures.style import (
    GHOST_OPACITY,
    INK,
    MUTED,
    PENS,
    RULE,
    Json,
    Look,
    axis,
    blank,
    coloured,
    label,
    layout,
    level,
)
from ...kit.state.study import Study
from ...kit.text import words
from ..state.ranking import Outcome, Ranking

_SPECS = Scenario.specs()
_TICKS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 20, 30)


def _row_name(table: Ranking, row: list[Outcome], joint: str) -> str:
    field, values = row[0].field, list(dict.fromkeys(each.value for each in row))
    if field == "rings":
        has_aims = any(each.scenario.ring_aims_deg for each in table.pair)
        tried = words.counted(len(row), "splits").replace(" ", " other ") + (", pointed anew" if has_aims else "")
    else:
        tried = f"{values[0]} to {values[-1]}" if len(values) > 2 else " or ".join(values)
    return f"{_SPECS[field].label}:{joint}<span style='color:{MUTED}'>{tried}</span>"


def _row_traces(table: Ranking, row: list[Outcome], y: int, look: Look) -> list[Json]:
    first, second = (PENS[each.pen].colour for each in table.pair)
    x, now = [each.place for each in row], table.now.place
    line = {"type": "scatter", "mode": "lines", "x": [min(*x, now), max(*x, now)], "y": [y] * 2, "hoverinfo": "skip"}
    colours = [MUTED if each.ratio == 1 else first if each.ratio > 1 else second for each in row]
    dots: Json = {"type": "scatter", "mode": "markers", "x": x, "y": [y] * len(x), "showlegend": False}
    dots |= {"marker": {"color": colours, "size": look.px(8)}, "hovertemplate": "%{hovertext}<extra></extra>"}
    dots["hovertext"] = [f"{each.value}: {each.counts}{_dead_words(table, each)}" for each in row]
    dead = [each.place for each in row if any(each.dead_spots)]
    return [
        line | {"line": {"color": RULE, "width": look.px(6)}, "showlegend": False},
        dots,
        dead_spots(dead, [y] * len(dead), look, size_px=10) | {"name": "Dead spot in either design"},
    ]


def _dead_words(table: Ranking, outcome: Outcome) -> str:
    names = [coloured(each) for each, is_dead in zip(table.pair, outcome.dead_spots, strict=True) if is_dead]
    return f"<br>Dead spot: {words.listed(names)}" if names else ""


def _end_labels(row: list[Outcome], now: Outcome, y: int, look: Look) -> list[Json]:
    labels = []
    for side in (-1, 1):
        end = max(row, key=lambda each: side * each.ratio)
        if side * math.log(end.place / now.place) > 0.02:
            beside = {"xanchor": "left" if side > 0 else "right", "xshift": side * look.px(8)}
            if end.place != end.ratio:  # at the axis's end there is no room beyond, so it stands on its bar
                beside = {"xanchor": "right" if side > 0 else "left", "xshift": -side * look.px(8)}
            text = f'<b>{end.text}</b> <span style="color:{MUTED}">at {end.value}</span>'
            # On white, so that no line strikes through it.
            labels.append(label(text, math.log10(end.place), y, "x", "y", bgcolor="#fff", borderpad=0, **beside))
    return labels


def _range_with_labels(low: float, high: float, notes: list[Json], look: Look) -> tuple[float, float]:
    """Returns the ends of an axis that holds the points from `low` to `high` and their labels, all as logarithms."""
    pad = 0.03 + 0.05 * (high - low)
    start, end = low - pad, high + pad
    if look.is_narrow:
        return start, end
    # The row names take about a third of a slide. The report has smaller type than the page, and less width.
    plot_px = 0.62 * look.size_px[0] if look.size_px else 680 if look.font_px >= 12 else 370
    # A label takes a fixed share of the axis, so widening the axis widens the label. Shares under a half converge.
    for _ in range(20):
        for note in notes:
            share = min((width_px(plain(note["text"]), look.font_px) + look.px(14)) / plot_px, 0.45)
            if note.get("xanchor") == "right":
                start = min(start, note["x"] - share * (end - start))
            else:
                end = max(end, note["x"] + share * (end - start))
    return start, end


def ranking_ranges(_: Study, table: Ranking, look: Look) -> Json:
    if not table.pair:
        return blank(look)
    (first, second), now, rows = table.pair, table.now, table.rows
    data, notes, every = [], [], [1, now.place, *(each.place for row in rows for each in row)]
    for y, row in enumerate(rows):
        data += _row_traces(table, row, y, look)
        notes += [] if look.is_narrow else _end_labels(row, now, y, look)
    shapes = [level(1, "y", "x"), level(now.place, "y", "x") | {"line": {"color": INK, "width": 1.3}}]
    if table.before:
        every.append(before := table.before.place)
        shapes.append(level(before, "y", "x") | {"line": {"color": INK}, "opacity": GHOST_OPACITY})
        notes.append(label("baseline", math.log10(before), 0, "x", yanchor="bottom", font={"color": MUTED}))
    for text, x, colour, side in (("equal", 1, MUTED, "right"), (f"now <b>{now.text}</b>", now.place, INK, "left")):
        notes.append(label(text, math.log10(x), 1, "x", yanchor="bottom", xanchor=side, font={"color": colour}))
    low, high = np.log10([min(every), max(every)])
    start, end = _range_with_labels(low, high, notes, look)
    apart, ticks = (0.2 if look.is_narrow else 0.08) * (end - start), [1.0]
    for tick in _TICKS:
        if all(abs(math.log10(tick / other)) > apart for other in ticks):
            ticks.append(tick)
    joint, most = ("<br>", 16) if look.is_narrow else (" ", 26)
    title = f"Users of {coloured(first, most=most)}{joint}over {coloured(second, most=most)}"
    x_axis = axis(title, look, type="log", range=[start, end], tickvals=ticks, ticktext=[f"{t:g}×" for t in ticks])
    names = [_row_name(table, row, joint) for row in rows]
    y_axis = axis(
        "", look, range=[max(len(rows), 1) - 0.4, -0.6], tickvals=list(range(len(rows))), ticktext=names, tickfont={}
    )
    margin = (150, 12, 40, 58) if look.is_narrow else (200, 12, 24, 42)
    y_axis |= {"fixedrange": True, "automargin": True}
    settings = layout(look, margin, xaxis=x_axis, yaxis=y_axis, shapes=shapes, annotations=notes)
    return {"data": with_dead_spot_key(data), "layout": settings | {"uirevision": f"{low} {high} {len(rows)}"}}
