"""The pictures of the tables in tables.py and sizing.py."""

from collections.abc import Sequence

from engine import Design, DesignSearch
from engine.design.requirements import NEAR_THE_MOST
from engine.design.system_trade import TradePoint

from ..kit.figures.adopting import baseline_ring, current_ring, dotted
from ..kit.figures.style import (
    MUTED,
    PENS,
    Json,
    Look,
    Slot,
    axis,
    blank,
    curve,
    label,
    layout,
    level,
    points,
    round_up,
    slots,
)
from ..kit.state.columns import Column
from ..kit.text import words
from ..kit.text.naming import layout_words, metres
from .phrases import cells_words
from .sizing import Mark, SizeRow, SizingTable
from .tables import Cost, CostTable

_LABELS_APART_BEAMS = 10
_STEPS = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 4, 5, 6, 8)


def _column(design: Design) -> Column:
    """Returns a design with the pen that it has once it is adopted."""
    return Column.live(design.scenario, design.design)


def _title(unit: str) -> str:
    return unit[0].upper() + unit[1:]


def _hollow_where(column: Column, are_hollow: Sequence[bool], size_px: float, look: Look) -> Json:
    """Returns the settings of a curve with a marker on each point."""
    colour, style = PENS[column.pen].colour, dotted(column, look)
    fills = ["#fff" if is_hollow else colour for is_hollow in are_hollow]
    style["marker"] |= {"color": fills, "size": look.px(size_px), "line": {"color": colour, "width": 1.3}}
    return style | {"cliponaxis": False}


def cost_curves(table: CostTable, unit: str, look: Look) -> Json:
    """Returns a panel for each limit. A point's `customdata` is its place among the rows of both."""
    best = table.answer.design
    assert best
    column, rows = _column(best), [*table.by_size, *table.by_worst_place]
    capacities = {each: each.design.capacity(table.asked)[1] for each in (table.answer, *rows) if each.design}
    top, sizes_m = round_up(1.1 * max(capacities.values())), [each.max_size_m for each in table.by_size]

    def traces(costs: list[Cost], field: str, scale: float, limit_unit: str, is_listed: bool) -> list[Json]:
        found = {each: each.design for each in costs if each.design}
        hints = [f"{cells_words(each.scenario)}, {each.size_m:.3g} m" for each in found.values()]
        hover = f"%{{y:,.6~r}} {unit} within %{{x:.3g}}{limit_unit}<br>%{{hovertext}}"
        x, y = [scale * getattr(each, field) for each in found], [capacities[each] for each in found]
        more = {"hovertext": hints, "customdata": [*map(rows.index, found)], "showlegend": False, "cliponaxis": False}
        answer = [scale * getattr(table.answer, field)], [capacities[table.answer]]
        return [
            curve(column, x, y, hover, look, **more, **dotted(column, look)),
            current_ring(*answer, look, name="The answer", showlegend=is_listed),
        ]

    def panel(slot: Slot, title: str, span: tuple[float, float]) -> Json:
        has_y = slot.x_domain[0] == 0
        return slot.axes(axis(title, look, span), axis(_title(unit) * has_y, look, (0, top), showticklabels=has_y))

    left, right = slots(2, look)
    data = left.holding(traces(table.by_size, "max_size_m", 1, " m", is_listed=False))
    data += right.holding(traces(table.by_worst_place, "worst_place", 100, "%", is_listed=True))
    axes = panel(left, "Largest antenna (m)", (0.95 * min(sizes_m), 1.03 * max(sizes_m)))
    return {"data": data, "layout": layout(look, **axes, **panel(right, "Peak outage limit (%)", (0, 52)))}


def from_one_size(found: DesignSearch, unit: str, look: Look) -> Json:
    best = found.best
    assert best
    column, enough = _column(best), NEAR_THE_MOST * found.most_users_total
    beams, users, estimates = zip(*found.by_beams, strict=True)
    style = _hollow_where(column, estimates, 8, look)
    data = [
        curve(column, beams, users, f"%{{y:,.0f}} {unit} by %{{x}} beams", look, showlegend=False, **style),
        current_ring([best.beams], [best.lowest_subscribers or best.lowest_users_total], look, name="The answer"),
    ]
    place: Json = {"xanchor": "left", "yanchor": "bottom", "font": {"color": MUTED}}
    settings = layout(
        look,
        xaxis=axis("Beams", look, (0, 1.03 * max(beams))),
        yaxis=axis(_title(unit), look, (0, round_up(1.1 * max(users)))),
        shapes=[level(enough)],
        annotations=[label(f"{words.percent(NEAR_THE_MOST)} of the most found", 0, enough, "paper", "y", **place)],
    )
    return {"data": data, "layout": settings}


def _sizing_curve(column: Column, rows: list[SizeRow], table: SizingTable, look: Look) -> Json:
    texts, last = [], 0
    apart = _LABELS_APART_BEAMS * table.most_beams / 127 * (2 if look.is_narrow else 1)
    for size, _, extent, *_ in rows:
        has_room = column.kind.is_closed_form and size.beams - last >= apart
        texts.append(metres(size.scenario, extent, digits=2) if has_room else "")
        last = size.beams if has_room else last
    hints = [
        f"{each.extent_wavelengths:.3g} λ, {metres(each.size.scenario, each.extent_wavelengths)}<br>"
        f"{layout_words(each.size.scenario)}<br>{each.coverage}"
        for each in rows
    ]
    more = _hollow_where(column, [each.is_flawed for each in rows], 7, look) | {
        "mode": "lines+markers+text",
        "text": texts,
        "hovertext": hints,
        "customdata": [each.step for each in rows],
        "textposition": "top left",
        "textfont": points(column, [], [], look)["textfont"] | {"weight": 400, "size": look.px(11)},
    }
    x, y = [each.size.beams for each in rows], [each.carried.capacity for each in rows]
    return curve(column, x, y, f"%{{y:,.0f}} {table.unit} with %{{x}} beams<br>%{{hovertext}}", look, **more)


def _places(marks: list[Mark]) -> tuple[list[float], list[float]]:
    return [each.column.scenario.cell_count for each in marks], [each.capacity for each in marks]


def against_beams(table: SizingTable, look: Look) -> Json:
    if not (any(table.curves.values()) or table.marks or table.pinned):
        return blank(look)  # with no points, Plotly would number the axis from −1
    data = [_sizing_curve(column, rows, table, look) for column, rows in table.curves.items()]
    hover, swept = f"%{{y:,.0f}} {table.unit}<extra>%{{fullData.name}}</extra>", [each.key for each in table.curves]
    for mark in table.marks:
        is_listed = mark.column.key not in swept and mark.column.name != table.marks_name
        data.append(points(mark.column, *_places([mark]), look, showlegend=is_listed, hovertemplate=hover))
    if table.marks:
        data.append(current_ring(*_places(table.marks), look, name=table.marks_name))
    if table.pinned:
        data.append(baseline_ring(*_places(table.pinned), look, showlegend=True))
    capacities = [each.carried.capacity for rows in table.curves.values() for each in rows]
    highest = max(table.needed or 1, *capacities, *(each.capacity for each in (*table.marks, *table.pinned)), 1)
    settings = layout(
        look,
        xaxis=axis("Beams", look, (0, 1.03 * table.most_beams)),
        yaxis=axis(_title(table.unit), look, (0, round_up(1.1 * highest, _STEPS))),
    )
    if table.needed:
        is_by_the_axis = table.needed < 0.1 * highest
        place: Json = {"xanchor": "right", "yanchor": "bottom" if is_by_the_axis else "top", "font": {"color": MUTED}}
        said = label(f"{table.needed:,} needed", 1, table.needed, "paper", "y", **place)
        settings |= {"shapes": [level(table.needed)], "annotations": [said]}
    return {"data": data, "layout": settings}


def satellites_against_beams(trade: Sequence[TradePoint], look: Look) -> Json:
    """Returns the beams and the size at the points of a trade, of which at least one has a design."""
    met = [(each, best) for each in trade if (best := each.found.best)]
    satellites, column = [each.satellites for each, _ in met], _column(met[0][1])
    shared: Json = dotted(column, look) | {
        "mode": "lines+markers+text",
        "text": [f"{each.scenario.min_elevation_deg:.0f}°" for each, _ in met],
        "textposition": "top right",
        "textfont": {"color": MUTED, "size": look.px(12)},
        "showlegend": False,
        "cliponaxis": False,
    }
    quantities = {"Beams": [float(best.beams) for _, best in met], "Antenna size (m)": [best.size_m for _, best in met]}
    data, axes = list[Json](), Json()
    for slot, (title, values) in zip(slots(2, look, gap=0.09), quantities.items(), strict=True):
        data += slot.holding([curve(column, satellites, values, "%{y} with %{x:,} satellites", look, **shared)])
        along = axis("Satellites", look, (0, 1.1 * max(satellites)))
        axes |= slot.axes(along, axis(title, look, (0, round_up(1.15 * max(values)))))
    return {"data": data, "layout": layout(look, **axes)}
