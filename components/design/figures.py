"""A search's answer as an outage map, what its requirements cost, and the users that one size carries."""

from collections.abc import Callable

from engine import Design, DesignSearch
from engine.design.costs import CostPoint, Costs, costs_of
from engine.design.requirements import NEAR_THE_MOST
from engine.earth import wavelength_m

from ..kit.figures.adopting import current_ring, dotted
from ..kit.figures.maps import beam_maps
from ..kit.figures.style import MUTED, PENS, Json, Look, Slot, axis, blank, curve, label, layout, level, round_up, slots
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.naming import metres
from .adopting import adopting, beside_its_baselines
from .phrases import cells_words, tolerance_words
from .state import Searched, searched

USERS_TITLE = "Users per satellite"


def answer_column(design: Design) -> Column:
    """Returns a design with the pen that it has once it is adopted."""
    return Column.live(design.scenario, design.design)


def mapped(study: Study) -> Study | None:
    """Returns the design that the search shows, beside what it is compared with."""
    if not (state := searched(study)) or not state.found or not state.shown:
        return None
    return beside_its_baselines(study, state.shown, state.asked, state.found)


def mapped_columns(study: Study) -> list[Column]:
    return answer.columns if (answer := mapped(study)) else study.columns


def answer_maps(study: Study, look: Look) -> Json:
    if not (answer := mapped(study)):
        return blank(look)
    return beam_maps(answer, look, has_cut=False, is_half_width=not look.size_px)


def at_worst_size(tolerance: float) -> str:
    """Returns the words that follow “users” where a chart shows the lowest over a tolerance."""
    return f", at the worst of {tolerance_words(tolerance)}," if tolerance else ""


def is_priced(study: Study, state: Searched) -> bool:
    """Returns whether the costs are wanted. In orbit they take a minute or more, and so wait to be asked for."""
    return study.view.search == "on" and (study.view.pricing == "on" or not state.asked.is_in_orbit)


def priced(study: Study) -> tuple[Design, Costs] | None:
    """Returns the answer and its costs, or None if there is no answer that holds or they are not wanted."""
    if not (state := searched(study)) or not is_priced(study, state):
        return None
    best = state.finished().best
    return (best, costs_of(study.scenario, state.asked, best)) if best and best.holds else None


def _cost_curve(study: Study, points: list[CostPoint], x_of: Callable[[float], float], hover: str, look: Look) -> Json:
    state = searched(study)
    assert state and state.found and state.found.best
    column, designs = answer_column(state.found.best), [each.best for each in points if each.best]
    hints = [f"{cells_words(each.scenario)}, {metres(each.scenario, each.size_wavelengths)}" for each in designs]
    return curve(
        column,
        [x_of(each.limit) for each in points if each.best],
        [each.lowest_users_total for each in designs],
        f"%{{y:,.0f}} users within {hover}<br>%{{hovertext}}",
        look,
        hovertext=hints,
        customdata=[adopting(study, each, state.asked, state.found) for each in designs],
        showlegend=False,
        cliponaxis=False,
        **dotted(column, look),
    )


def _panel(slot: Slot, title: str, span: tuple[float, float], top: float, look: Look) -> Json:
    has_y = slot.x_domain[0] == 0
    return slot.axes(axis(title, look, span), axis(USERS_TITLE if has_y else "", look, (0, top), showticklabels=has_y))


def cost_curves(study: Study, look: Look) -> Json:
    if not (found := priced(study)):
        return blank(look)
    (best, costs), (left, right) = found, slots(2, look)
    length_m, limit_percent = wavelength_m(study.scenario.frequency_ghz), 100 * study.view.worst_place
    totals = [each.best.lowest_users_total for each in (*costs.by_size, *costs.by_worst_place) if each.best]
    top = round_up(1.1 * max([best.lowest_users_total, *totals]))
    by_size = _cost_curve(study, costs.by_size, lambda size: size * length_m, "%{x:.3g} m", look)
    by_outage = _cost_curve(study, costs.by_worst_place, lambda share: 100 * share, "%{x:.3g}%", look)
    users = [best.lowest_users_total]
    on_size = current_ring([costs.size_wavelengths * length_m], users, look, name="The answer", showlegend=False)
    on_outage = current_ring([limit_percent], users, look, name="The answer", showlegend=True)
    sizes_m = [each.limit * length_m for each in costs.by_size]
    axes = _panel(left, "Largest antenna (m)", (0.95 * min(sizes_m), 1.03 * max(sizes_m)), top, look)
    axes |= _panel(right, "Peak outage limit (%)", (0, 52), top, look)
    data = left.holding([by_size, on_size]) + right.holding([by_outage, on_outage])
    return {"data": data, "layout": layout(look, **axes)}


def costs_words(study: Study) -> str:
    if not (found := priced(study)):
        return "Called off." if study.view.search == "answer" else ""
    best, costs = found
    size = metres(study.scenario, costs.size_wavelengths)
    has_gaps = any(not each.best for each in (*costs.by_size, *costs.by_worst_place))
    return (
        f"The most users from {words.counted(best.beams, 'beams')}{at_worst_size(best.tolerance)} as the size limit "
        f"moves, and as the peak outage limit does within {size}. They come from quick searches, which a full one may "
        f"beat.{' Where a curve stops, none was found.' if has_gaps else ''} Click a point to adopt it."
    )


def from_one_size(study: Study) -> DesignSearch | None:
    """Returns the finished search if it has a curve of users against beams, as that for a size has."""
    state = searched(study)
    if not state or state.asked.question != "size":
        return None
    found = state.finished()
    return found if found.best and found.by_beams else None


def users_from_one_size(study: Study, look: Look) -> Json:
    if not (found := from_one_size(study)) or not (best := found.best):
        return blank(look)
    column, enough = answer_column(best), NEAR_THE_MOST * found.most_users_total
    beams, users, estimates = zip(*found.by_beams, strict=True)
    colour, style = PENS[column.pen].colour, dotted(column, look)
    fills = ["#fff" if is_estimate else colour for is_estimate in estimates]
    style["marker"] |= {"color": fills, "size": look.px(8), "line": {"color": colour, "width": 1.3}}
    hover = "%{y:,.0f} users by %{x} beams"
    data = [
        curve(column, beams, users, hover, look, showlegend=False, cliponaxis=False, **style),
        current_ring([best.beams], [best.lowest_users_total], look, name="The answer"),
    ]
    place: Json = {"xanchor": "left", "yanchor": "bottom", "font": {"color": MUTED}}
    settings = layout(
        look,
        xaxis=axis("Beams", look, (0, 1.03 * max(beams))),
        yaxis=axis(USERS_TITLE, look, (0, round_up(1.1 * max(users)))),
        shapes=[level(enough)],
        annotations=[label(f"{words.percent(NEAR_THE_MOST)} of the most found", 0, enough, "paper", "y", **place)],
    )
    return {"data": data, "layout": settings}


def one_size_words(study: Study) -> str:
    if not (found := from_one_size(study)) or not found.best:
        return ""
    return (
        f"The most users found{at_worst_size(found.best.tolerance)} for each number of beams. They level off, since "
        "beams that are too wide for their number overlap. Hollow points are estimates, good to about 2%."
    )
