"""Capacity against the required SINR and the power-control error, with what the users needed allow of each."""

from engine import Scenario

from ...kit.figures.adopting import current_ring
from ...kit.figures.marks import dead_spots, thinned, with_dead_spot_key
from ...kit.figures.style import (
    MOST_NUMBERED,
    MUTED,
    Json,
    Look,
    axis,
    coloured,
    curve,
    ghosts,
    label,
    layout,
    level,
    points,
    round_up,
    slots,
)
from ...kit.state.study import Study
from ..state.link_tradeoffs import Need

_SPECS = Scenario.specs()


def need_curves(study: Study, table: dict[str, Need], look: Look) -> Json:
    """Draws a panel for each of the two fields. A trace's `meta` names the field that a click on it sets."""
    scenario, needed = study.scenario, study.view.users_needed
    now = [each.result.users for each in study.columns]
    most = max(needed or 0, *now) or max(
        need.sweeps[each].users.max() for each in study.columns for need in table.values()
    )
    top = round_up(1.6 * max(most, 1))
    data, settings = [], layout(look, shapes=[], annotations=[])
    for index, ((field, need), slot) in enumerate(zip(table.items(), slots(2, look, 0.04), strict=True)):
        traces, answers, adopt = [], [], {"meta": {"x": field}}
        at = "%{y:.1f} users per beam per carrier at %{x:.1f} dB"
        for column in study.columns:
            values, users, is_dead = need.sweeps[column]
            traces.append(curve(column, values, users, at, look, showlegend=not index, **adopt))
            is_marked = thinned(is_dead, len(values) // 16) & (users <= top)
            traces.append(dead_spots(values[is_marked], users[is_marked], look, size_px=6))
            if allowed := need.allowed.get(column):
                answers.append(coloured(column, allowed.label))
                if allowed.value_db is not None and not allowed.is_end_of_range:
                    hover = f"at most {allowed.label}<extra></extra>"
                    traces.append(points(column, [allowed.value_db], [needed], look, hovertemplate=hover, **adopt))
        traces.append(current_ring([getattr(scenario, field)] * len(now), now, look, showlegend=not index))
        if study.pinned_columns:
            pinned = ghosts(
                [
                    curve(each, need.sweeps[each].values, need.sweeps[each].users, at, look)
                    for each in study.pinned_columns
                ]
            )
            traces += pinned[:-1] if index else pinned  # the last is their entry in the legend
        data += slot.holding(traces)
        has_y = look.is_narrow or not index
        settings |= slot.axes(
            axis(_SPECS[field].title, look, (values[0], values[-1])),
            axis("Users per beam per carrier" if has_y else "", look, (0, top), showticklabels=has_y),
        )
        if needed:
            top_right: Json = {
                "xanchor": "right",
                "yanchor": "top",
                "align": "right",
                "bgcolor": "rgba(255,255,255,0.8)",
            }
            corner = {"xanchor": "left", "yanchor": "top", "font": {"color": MUTED}}
            settings["shapes"].append(level(needed, slot.x, slot.y))
            settings["annotations"].append(label(f"{needed:,} needed", 0, needed, f"{slot.x} domain", slot.y, **corner))
            if len(answers) <= MOST_NUMBERED:  # more would cover the curves, and the table has them
                text = "<br>".join(["Highest allowed", *answers])
                settings["annotations"].append(label(text, 1, 1, f"{slot.x} domain", f"{slot.y} domain", **top_right))
    return {"data": with_dead_spot_key(data), "layout": settings}
