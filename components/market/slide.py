"""The Market tab's slide, and what its charts rest on."""

from dataclasses import replace
from functools import partial

from engine import Scenario
from engine.inputs.field_lists import WALKER_FIELDS
from engine.market.model import MARKET

from ..kit.figures.style import Json, Look
from ..kit.slides.basis import Basis
from ..kit.slides.charts import history_lines
from ..kit.slides.content import Exhibit, Input, Line, Slide, Stack, TableColumn
from ..kit.slides.inputs import MARKET as MARKET_GROUP
from ..kit.slides.inputs import compared, ranks_by
from ..kit.state.study import Study
from ..kit.text import words
from ..orbit.sentences import constellation_and_source, origin
from ..orbit.slide import with_constellation_row
from . import sentences as text
from .figures import curves_figure
from .maps import demand_map, outage_map
from .state import InMarket, is_running
from .tables import demand_table, outage_curves


def market_basis(study: Study) -> Basis:
    if not is_running(study):
        return Basis("No market has been studied.", lambda _: ())
    market = InMarket(study)
    model = f"{constellation_and_source(market.scenario)}, over {market.demand.name}. {text.model(market.scenario)}"
    return Basis(model, MARKET.reads, text.limits(market))


def _result_columns(market: InMarket) -> list[TableColumn]:
    cells = zip(*(text.result_cells(market, each) for each in market.ranked), strict=True)
    is_dead = [market.results[each.key].has_dead_spot for each in market.ranked]
    return [
        TableColumn(heading, column, warned=is_dead if heading == "Peak outage" else ())
        for heading, column in zip(text.result_headings(market.scenario), cells, strict=True)
        if heading != "Mean outage"
    ]


def _stacks(market: InMarket) -> list[Stack]:
    def curves(look: Look) -> Json:
        figure = curves_figure(outage_curves(market), (), market.scenario, market.asked, look)
        return figure | {"layout": figure["layout"] | {"showlegend": False}}

    when = "" if market.minute is None else f", at {market.minute:g} min"
    return [
        Stack([Exhibit("Demand", partial(demand_map, demand_table(market.demand), market.scenario))], 1.1),
        Stack([Exhibit(f"Outage with {text.load_words(market)}{when}", partial(outage_map, market))], 1.1),
        Stack([Exhibit(f"Outage against {text.subscribers_name(market.scenario)}", curves)], 0.9),
    ]


def market_slide(study: Study) -> Slide | None:
    """Returns the slide of the market, or None while there is none."""
    if not is_running(study):
        return None
    market = InMarket(study)
    scenario, designs = market.scenario, market.ranked

    def reads(alone: Scenario) -> set[str]:
        return MARKET.reads(alone) - {*WALKER_FIELDS, "market", "demand"}

    table, inputs = compared(
        designs, reads, _result_columns(market), ranks_by(designs, lambda each: market.results[each.key].subscribers)
    )
    inputs = with_constellation_row(inputs, scenario)
    demand = market.demand.name + (", estimated" if market.demand.is_estimate else "")
    inputs.insert(0, Input(MARKET_GROUP, "Demand", demand, ("market", "demand")))
    name, target = text.subscribers_name(scenario), words.percent(scenario.outage_target)
    waits = text.waits(market) if scenario.service == "messages" else ""
    return Slide(
        title=study.title,
        headline=text.headline(market),
        subhead=" ".join(
            filter(
                None,
                [text.verdict(market), text.even_promise(market), text.explanation(market).replace(text.ALOHA, "")],
            )
        ),
        lines=[
            Line("Asked", f"How many {name} does the system serve in {market.demand.name}, at {target} outage?"),
            Line("Orbit", f"{origin(scenario)} {waits}".strip()),
            Line("Model", text.model(scenario)),
            *history_lines(replace(study, document=replace(study.document, baseline=None))),
        ],
        table=table,
        stacks=_stacks(market),
        key=f"{text.map_key(market)} {text.curve_key(scenario)}",
        weaknesses=text.limits(market),
        inputs=inputs,
    )
