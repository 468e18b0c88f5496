"""A search's answer as an outage map, and what its requirements cost."""

from collections.abc import Callable

from engine import Design
from engine.design.costs import CostPoint, Costs, costs_of
from engine.earth import wavelength_m

from ..state.columns import Column
from ..state.designing import adopting, beside_the_current, searched
from ..state.study import Study
from ..text import words
from ..text.design import cells_words
from ..text.naming import metres
from .adopting import current_ring, dotted
from .maps import beam_maps
from .style import Json, Look, Slot, axis, curve, layout, round_up, slots


def _blank(look: Look) -> Json:
    return {"data": [], "layout": layout(look, (0, 0, 0, 0), xaxis={"visible": False}, yaxis={"visible": False})}


def mapped(study: Study) -> Study | None:
    """The design that the search shows, beside the present one."""
    if not (state := searched(study)) or not state.found or not state.shown or not state.found.current:
        return None
    name = "Nearest" if not state.found.best else "Best so far" if state.pending else "Best found"
    return beside_the_current(study, state.shown, state.found.current, name)


def mapped_columns(study: Study) -> list[Column]:
    return pair.columns if (pair := mapped(study)) else study.columns


def answer_maps(study: Study, look: Look) -> Json:
    return beam_maps(pair, look, has_cut=False) if (pair := mapped(study)) else _blank(look)


def priced(study: Study) -> tuple[Design, Costs] | None:
    """The answer and its costs; None without an answer, or if their work was called off."""
    if study.view.search != "on" or not (state := searched(study)) or not (best := state.finished().best):
        return None
    return best, costs_of(study.scenario, state.asked, best)


def _curve(study: Study, points: list[CostPoint], x_of: Callable[[float], float], hover: str, look: Look) -> Json:
    state = searched(study)
    assert state and state.found and state.found.best and state.found.current
    column = Column.live(state.found.best.scenario, state.found.best.design)
    designs = [each.best for each in points if each.best]
    hints = [f"{cells_words(each.scenario)}, {metres(each.scenario, each.size_wavelengths)}" for each in designs]
    return curve(
        column,
        [x_of(each.limit) for each in points if each.best],
        [each.users_total for each in designs],
        f"%{{y:,.0f}} users within {hover}<br>%{{hovertext}}",
        look,
        hovertext=hints,
        customdata=[adopting(study, each, state.found.current) for each in designs],
        showlegend=False,
        cliponaxis=False,
        **dotted(column, look),
    )


def _panel(slot: Slot, title: str, span: tuple[float, float], top: float, look: Look) -> Json:
    has_y = slot.x_domain[0] == 0
    return slot.axes(axis(title, look, span), axis("Users in total" * has_y, look, (0, top), showticklabels=has_y))


def cost_curves(study: Study, look: Look) -> Json:
    if not (found := priced(study)):
        return _blank(look)
    (best, costs), (left, right) = found, slots(2, look)
    length_m, place = wavelength_m(study.scenario.frequency_ghz), 100 * study.view.worst_place
    top = round_up(1.1 * max(each.best.users_total for each in (*costs.by_size, *costs.by_worst_place) if each.best))
    by_size = _curve(study, costs.by_size, lambda size: size * length_m, "%{x:.3g} m", look)
    by_place = _curve(study, costs.by_worst_place, lambda share: 100 * share, "%{x:.3g}%", look)
    rings = [
        current_ring([x], [best.users_total], look, name="The answer", showlegend=x is place)
        for x in (costs.size_wavelengths * length_m, place)
    ]
    sizes_m = [each.limit * length_m for each in costs.by_size]
    axes = _panel(left, "Largest antenna (m)", (0.95 * min(sizes_m), 1.03 * max(sizes_m)), top, look)
    axes |= _panel(right, "Highest outage allowed at the worst place (%)", (0, 52), top, look)
    return {
        "data": left.holding([by_size, rings[0]]) + right.holding([by_place, rings[1]]),
        "layout": layout(look, **axes),
    }


def costs_words(study: Study) -> str:
    if not (found := priced(study)):
        return "Called off." if study.view.search == "answer" else ""
    best, costs = found
    size = metres(study.scenario, costs.size_wavelengths)
    gaps = " Where a curve stops, none was found." * any(
        not each.best for each in (*costs.by_size, *costs.by_worst_place)
    )
    return (
        f"The most users from {words.counted(best.beams, 'beams')} as the size moves, and as the worst place does "
        f"within {size}, by quick searches that a full one may beat.{gaps} Click a point to adopt it."
    )
