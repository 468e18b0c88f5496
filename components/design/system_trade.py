"""What a satellite costs against a beam: the antenna that a density needs, against the number of satellites."""

from engine.design.system_trade import TradePoint, system_trade, trade_scenarios

from ..kit.figures.adopting import dotted
from ..kit.figures.style import MUTED, Json, Look, axis, blank, curve, layout, round_up, slots
from ..kit.state.so_far import SoFar, so_far
from ..kit.state.study import Study
from ..kit.text import words
from .adopting import adopting
from .figures import answer_column
from .phrases import cells_words, need_words
from .state import searched


def is_traded(study: Study) -> bool:
    state = searched(study)
    return bool(state and state.asked.question == "density" and study.view.system_trade == "on")


def points_so_far(study: Study) -> SoFar[TradePoint]:
    """Returns the points that are done. They wait for the answer itself, and raise `Pending` until then."""
    if not is_traded(study) or not (state := searched(study)):
        return SoFar([])
    state.finished()
    points = system_trade(study.scenario, state.asked)
    return so_far(points, len(trade_scenarios(study.scenario)), "Searching each constellation")


def satellites_against_beams(study: Study, look: Look) -> Json:
    state, points = searched(study), sorted(points_so_far(study).found, key=lambda each: each.satellites)
    met = [(each, best) for each in points if (best := each.found.best)]
    if not state or not met:
        return blank(look)
    satellites, column = [each.satellites for each, _ in met], answer_column(met[0][1])
    shared: Json = dotted(column, look) | {
        "mode": "lines+markers+text",
        "text": [f"{each.scenario.min_elevation_deg:.0f}°" for each, _ in met],
        "textposition": "top right",
        "textfont": {"color": MUTED, "size": look.px(12)},
        "hovertext": [f"{best.beams} beams in {cells_words(best.scenario)}, {best.size_m:.3g} m" for _, best in met],
        "customdata": [adopting(study, best, state.asked, each.found) for each, best in met],
        "showlegend": False,
        "cliponaxis": False,
    }
    quantities = {"Beams": [float(best.beams) for _, best in met], "Antenna size (m)": [best.size_m for _, best in met]}
    data, axes = list[Json](), Json()
    for slot, (title, values) in zip(slots(2, look, gap=0.09), quantities.items(), strict=True):
        data += slot.holding([curve(column, satellites, values, "%{x:,} satellites<br>%{hovertext}", look, **shared)])
        along = axis("Satellites", look, (0, 1.1 * max(satellites)))
        axes |= slot.axes(along, axis(title, look, (0, round_up(1.15 * max(values)))))
    return {"data": data, "layout": layout(look, **axes)}


def trade_words(study: Study) -> str:
    if not (points := points_so_far(study).finished()) or not (state := searched(study)):
        return ""
    failed = [
        f"{each.scenario.min_elevation_deg:.0f}° ({words.counted(each.satellites, 'satellites')})"
        for each in points
        if not each.found.best
    ]
    none_found = f" No design was found at {words.listed(failed)}." if failed else ""
    return (
        f"The antenna that {need_words(state.asked)} need, at the minimum elevation written beside each point, in the "
        "smallest polar constellation for that elevation. They come from quick searches, which a full one may beat. "
        f"Which is cheapest depends on your prices.{none_found} Click a point to adopt it."
    )
