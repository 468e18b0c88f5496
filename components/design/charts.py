"""The Design tab's charts: each joins a table to its picture, its words and its sheet."""

from engine import Design, Scenario
from engine.design.sizing import sizing_floor_db
from engine.inputs.field_lists import WALKER_FIELDS

from ..kit.figures.style import Json, Look, blank
from ..kit.slides.basis import Basis
from ..kit.state.columns import Column
from ..kit.state.question import System
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.headline import model_words
from ..kit.widgets.adoption import adopt, with_built_in_designs
from ..kit.widgets.panels import Chart
from . import figures, phrases, sheets, sizing, tables
from . import sentences as text
from . import slide as slides
from .adopting import adopting, mapped
from .judges import JUDGES, Judge
from .price_figure import price_figure
from .standing import standing
from .state import searched, stopping, systems_of

_CLICK_TO_ADOPT = "Click a point to adopt it."
# What the search chooses anew for each point of a chart, and which is therefore no input of it.
_SEARCHED_FIELDS = ("cell_shape", "rings", "hexagons", "ring_aims_deg", "cell_sizing", "aperture_wavelengths")
_ORBIT_FIELDS = ("coverage_half_angle_deg", *WALKER_FIELDS)


def _judge(study: Study) -> Judge:
    return JUDGES[study.view.design_model.name]


def _mapped_columns(study: Study) -> list[Column]:
    return (mapped(study) or study).columns


def _answer_alone(study: Study) -> list[Column]:
    return _mapped_columns(study)[:1]


def _at_worst_size(design: Design) -> str:
    return f", at the worst of {phrases.tolerance_words(design.tolerance)}," if design.tolerance else ""


def _on_map(study: Study) -> Study | None:
    """Returns what the map shows. Where maps are dear, they leave the processor to a search until it ends."""
    state = searched(study)
    if state and state.pending and not _judge(study).is_quick:
        return None
    if not state and (adopted := standing(study)) and not adopted.design:
        return None
    return mapped(study)


def _map_note(study: Study) -> str:
    if state := searched(study):
        state.finished()  # while it is not, the page shows its progress
    return _judge(study).map_note(answer) if (answer := _on_map(study)) else ""


def _map_key(study: Study) -> str:
    """Returns for exports what the card beside the map says on the page."""
    if state := searched(study):
        cautions = [] if state.is_stopped else text.cautions(state.asked, state.finished())
        return " ".join([text.ending(study.scenario, state)[0], *cautions])
    return adopted.headline if (adopted := standing(study)) else "No search has been run."


MAPS = Chart(
    id="design-maps",
    heading=lambda study: _judge(study).map_heading,
    figure=lambda study, look: _judge(study).maps(answer, look) if (answer := _on_map(study)) else blank(look),
    sheet=sheets.MAP,
    note=_map_note,
    key=_map_key,
    subjects=_mapped_columns,
    basis=slides.answer_basis,
    stop=stopping,
    applies=lambda study: bool(_on_map(study)),
)


def _prices(study: Study, look: Look) -> Json:
    systems, state = systems_of(study), searched(study)
    if state:
        return price_figure(systems, systems[0] if systems else None, look)
    adopted = standing(study) if systems else None
    return price_figure(systems, System.of(adopted.design) if adopted and adopted.design else None, look)


def _prices_hint(study: Study) -> str:
    state = searched(study)
    return _CLICK_TO_ADOPT if state and state.found and state.found.systems else ""


def _adopt_system(study: Study, _: Json, point: Json) -> Json | None:
    if not (state := searched(study)) or not state.found:
        return None
    clicked = (each for each in state.found.systems if list(System.of(each)[1:4]) == point.get("customdata"))
    return adopting(study, design, state) if (design := next(clicked, None)) else None


PRICES = Chart(
    id="prices",
    heading=lambda _: "Price against satellites",
    figure=_prices,
    sheet=sheets.PRICES,
    note=lambda _: "Labels give the beams and the antenna's size.",
    hint=_prices_hint,
    subjects=_answer_alone,
    basis=slides.prices_basis,
    stop=stopping,
    depends_on=lambda study: [study.document.address, [each[1:] for each in systems_of(study)]],
    applies=lambda study: bool(systems_of(study)),
    varied=(*_SEARCHED_FIELDS, "altitude_km", *_ORBIT_FIELDS),
    on_click=_adopt_system,
    report_heights_px=(340, 340),
)


def _unit(study: Study) -> str:
    state = searched(study)
    assert state
    return phrases.unit_words(study.scenario, state.asked)


def _one_size(study: Study, look: Look) -> Json:
    return figures.from_one_size(found, _unit(study), look) if (found := tables.from_one_size(study)) else blank(look)


def _one_size_note(study: Study) -> str:
    if not (found := tables.from_one_size(study)) or not found.best:
        return ""
    return (
        f"The most {_unit(study)} found{_at_worst_size(found.best)} for each number of beams. They level off, since "
        "beams that are too wide for their number overlap. Hollow points are estimates, good to about 2%."
    )


def _has_ended(study: Study) -> bool:
    return bool((state := searched(study)) and not state.pending)


ONE_SIZE = Chart(
    id="one-size",
    heading=lambda _: "Capacity against beams, from the size given",
    figure=_one_size,
    sheet=sheets.ONE_SIZE,
    note=_one_size_note,
    subjects=_answer_alone,
    basis=slides.answer_basis,
    stop=stopping,
    applies=lambda study: _has_ended(study) and bool(tables.from_one_size(study)),
    varied=_SEARCHED_FIELDS,
)


def _costs(study: Study, look: Look) -> Json:
    return figures.cost_curves(table, _unit(study), look) if (table := tables.cost_table(study)) else blank(look)


def _costs_note(study: Study) -> str:
    if not (table := tables.cost_table(study)) or not (best := table.answer.design):
        return "Called off." if study.view.search == "answer" else ""
    has_gaps = any(not each.design for each in (*table.by_size, *table.by_worst_place))
    return (
        f"The most {_unit(study)} from {words.counted(best.beams, 'beams')}{_at_worst_size(best)} as the size limit "
        f"moves, and as the peak outage limit does within {table.answer.max_size_m:.3g} m. They come from quick "
        f"searches, which a full one may beat.{' Where a curve stops, none was found.' if has_gaps else ''}"
    )


def _adopt_cost(study: Study, _: Json, point: Json) -> Json | None:
    table, state = tables.cost_table(study), searched(study)
    designs = dict(enumerate(each.design for each in (*table.by_size, *table.by_worst_place))) if table else {}
    return adopting(study, design, state) if state and (design := designs.get(point.get("customdata", -1))) else None


COSTS = Chart(
    id="costs",
    heading=lambda _: "What each requirement costs",
    figure=_costs,
    sheet=sheets.COSTS,
    note=_costs_note,
    hint=lambda study: _CLICK_TO_ADOPT if tables.cost_table(study) else "",
    subjects=_answer_alone,
    basis=slides.answer_basis,
    stop={"search": "answer"},
    applies=lambda study: _has_ended(study) and bool(tables.cost_table(study)),
    varied=_SEARCHED_FIELDS,
    on_click=_adopt_cost,
)


def _aperture_rule(scenario: Scenario) -> str:
    floor_db = sizing_floor_db(scenario)
    keeping = "no dead spot" if floor_db is None else f"a gain margin of about {words.margin(floor_db)}"
    return f"Beside each tapered point is the aperture that carries most from a satellite alone, with {keeping}."


def _sizing_note(study: Study) -> str:
    if not (rows := sizing.sizes_so_far(study).finished()):
        return "The sweep is stopped."
    judge, scenario = sizing.sweep_judge(study), sizing.swept_scenario(study)
    model = f"Among {fleet}, at the nominal size." if (fleet := judge.fleet(scenario)) else model_words(scenario)
    others = "" if searched(study) else " Other cells often carry more, which the search for a design tries."
    hollow = f" Hollow points have {judge.flaw}." if any(each.is_flawed for each in rows) else ""
    return f"{model}{others} {_aperture_rule(scenario)}{hollow}"


def _sizing_heading(study: Study) -> str:
    judge = sizing.sweep_judge(study)
    return f"{judge.unit(study.scenario).split()[0].title()} against beams in the roundest cells, {judge.where}"


def _swept(study: Study) -> Study:
    return (mapped(study) or study.prepared) if sizing.is_asking(study) else study


def _sizing_basis(study: Study) -> Basis:
    return sizing.sweep_judge(study).basis(_swept(study))


SIZING = Chart(
    id="sizing",
    heading=_sizing_heading,
    figure=lambda study, look: figures.against_beams(sizing.sizing_table(study), look),
    sheet=sheets.SIZING,
    note=_sizing_note,
    subjects=lambda study: with_built_in_designs(_swept(study)),
    basis=_sizing_basis,
    stop={"sizing": "off"},
    applies=lambda study: sizing.is_swept(study) and not ((state := searched(study)) and state.pending),
    on_click=adopt,
    report_heights_px=(300, 300),
)


def _trade(study: Study, look: Look) -> Json:
    points = tables.trade_points(study).found
    return figures.satellites_against_beams(points, look) if any(each.found.best for each in points) else blank(look)


def _trade_note(study: Study) -> str:
    if not (points := tables.trade_points(study).finished()) or not (state := searched(study)):
        return ""
    failed = [
        f"{each.scenario.min_elevation_deg:.0f}° ({words.counted(each.satellites, 'satellites')})"
        for each in points
        if not each.found.best
    ]
    none_found = f" No design was found at {words.listed(failed)}." if failed else ""
    return (
        f"The antenna that {phrases.need_words(study.scenario, state.asked)} need, at the minimum elevation written "
        "beside each point, in the smallest polar constellation for that elevation. They come from quick searches, "
        f"which a full one may beat. Which is cheapest depends on your prices.{none_found}"
    )


# It is not on the page, but its export addresses are released.
TRADE = Chart(
    id="system-trade",
    heading=lambda _: "What a satellite costs against a beam",
    figure=_trade,
    sheet=sheets.SYSTEM_TRADE,
    note=_trade_note,
    subjects=_answer_alone,
    basis=slides.trade_basis,
    varied=(*_SEARCHED_FIELDS, *_ORBIT_FIELDS),
)
