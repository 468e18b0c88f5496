"""The Market tab: the subscribers that the constellation serves where people live."""

from collections.abc import Callable
from functools import partial

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import InputError
from engine.demand import demand_of
from engine.inputs.regions import WORLD
from engine.orbit.zone import Zone, market_zone

from ..importing.demand_status import DEMAND_FILE
from ..kit.figures.style import Json, Look, blank
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text.chooser import design_buttons
from ..kit.text.markup import edit_button, join, tag
from ..kit.widgets.assumed import own_values
from ..kit.widgets.controls import Controls, browser_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel, Table
from ..kit.widgets.tab import Chapter, Tab
from ..orbit.choosing import Chooser
from ..orbit.sentences import origin
from . import sentences as text
from . import sheets
from .controls import FIELDS, demand_fields, subscribers_label
from .figures import curves_figure, timeline_figure
from .maps import demand_map, outage_map
from .slide import market_basis, market_slide
from .state import InMarket, is_chosen, is_running, obstacle
from .tables import demand_table, outage_curves

_STOP = {"market_study": "off"}
_EXAMPLES = ("India", "Indonesia", "Brazil", "Nigeria", "Australia", "Europe", WORLD)


def _of_market(content: Callable[[InMarket], str]) -> Callable[[Study], str]:
    return lambda study: content(InMarket(study)) if is_running(study) else ""


def _invitation() -> Markup:
    examples = (edit_button(name.replace(WORLD, "The world"), "", market=[name]) for name in _EXAMPLES)
    return tag(
        "div.invitation",
        tag("p.finding", "How many subscribers can this system serve where people really live?"),
        tag("p", "Choose a market above, import your own demand, or try one of these:"),
        tag("p.examples", *examples),
    )


def finding(market: InMarket, remedy: Markup | None = None) -> Markup:
    """Returns the sentence with its explanation and its warnings, for the page and the reports."""
    verdict = text.verdict(market)
    style = "better" if text.is_met(market) else "worse"
    waits = text.waits(market) if market.scenario.service == "messages" else ""
    return join(
        [
            tag(
                "p.finding",
                text.headline(market),
                " ",
                tag(f"span.{style}", verdict) if verdict else None,
                " ",
                remedy,
                id="market-sentence",
            ),
            tag("p.note", f"{text.explanation(market)} {waits}"),
            *(tag("p.caution", warning) for warning in text.warnings(market)),
        ]
    )


def _answer(study: Study) -> Markup:
    if not is_chosen(study):
        return _invitation()
    if error := obstacle(study):
        return tag("p.error", str(error), role="alert")
    if not is_running(study):
        return tag("p.finding", "The study is stopped. ", edit_button("Run it", "", market_study="on"))
    market = InMarket(study)
    if text.is_met(market):
        return finding(market)
    asked = {"design_for": "subscribers", "subscribers_needed": market.asked, "design_system": "off"}
    return finding(market, edit_button("Design for it", "Find an antenna that serves them", tab="design", **asked))


def _promise(market: InMarket) -> Markup:
    if (promised := market.even_subscribers(market.featured)) is None:
        return Markup()
    figure, ratio = tag("b", text.subscribers_words(market.scenario, promised)), text.even_ratio(market)
    opening = tag("p.note", text.even_opening(market), title=text.EVEN_KEY)
    why = tag("p.note", said) if (said := text.why_none_is_promised(market)) else None
    return join([opening, tag("p", figure, tag("span.ratio", ratio) if ratio else None), why])


def _zone(study: Study) -> Zone | None:
    try:
        return market_zone(study.scenario)
    except InputError:  # there is no market, or its demand is missing
        return None


def _maps(study: Study, look: Look) -> Json:
    if is_running(study):
        return outage_map(InMarket(study), look, with_demand=True)
    if is_chosen(study):
        return blank(look)
    world = study.scenario.replace(market=WORLD)
    return demand_map(demand_table(demand_of(world)), world, look)


def _maps_heading(study: Study) -> str:
    if not is_running(study):
        return "Where people live"
    market = InMarket(study)
    when = "" if market.minute is None else f", at {market.minute:g} min"
    return f"Demand, and the outage with {text.load_words(market)}{when}"


def _maps_note(study: Study) -> str:
    if is_running(study):
        market = InMarket(study)
        if market.snapshot:
            return text.moment_words(market)
        empty_key = " White: nobody, in this estimate." if market.demand.is_estimate else ""
        return market.demand.source + empty_key + text.uncovered_key(market)
    return "" if is_chosen(study) else demand_of(study.scenario.replace(market=WORLD)).source


def _map_tools(market: InMarket) -> Markup:
    back = (
        None if market.minute is None else edit_button("Back to the mean", "Show the mean over all moments", minute="")
    )
    return join([back, design_buttons(market.columns, market.featured)])


def _timeline(study: Study, look: Look) -> Json:
    if not _is_loaded(study):
        return blank(look)
    market = InMarket(study)
    return timeline_figure(market.timeline, market.featured, market.minute, look)


def _is_loaded(study: Study) -> bool:
    return is_running(study) and (state := InMarket(study).loaded).users > 0 and state.covered_share > 0


def _is_covered(study: Study) -> bool:
    return is_running(study) and InMarket(study).result.covered_share > 0


def _curves(study: Study, look: Look) -> Json:
    if not _is_covered(study):
        return blank(look)
    market = InMarket(study)
    pinned = outage_curves(market.baseline) if market.baseline else []
    return curves_figure(outage_curves(market), pinned, market.scenario, market.asked, look)


def _columns(study: Study) -> list[Column]:
    return InMarket(study).columns if is_running(study) else []


def _featured(study: Study) -> list[Column]:
    return [InMarket(study).featured] if is_running(study) else []


_chart = partial(Chart, basis=market_basis, stop=_STOP)
MAPS = _chart(
    id="market-maps",
    heading=_maps_heading,
    figure=_maps,
    sheet=sheets.PLACES,
    note=_maps_note,
    key=_of_market(text.map_key),
    subjects=_featured,
    applies=lambda study: is_running(study) or (not is_chosen(study) and study.view.tab == "market"),
    report_heights_px=(290, 290),
)
TIMELINE = _chart(
    id="market-timeline",
    heading=lambda _: "Three hours in orbit",
    figure=_timeline,
    sheet=sheets.TIMELINE,
    key=_of_market(lambda market: f"{market.featured.name} with {text.load_words(market)}. Dotted: the outage target."),
    subjects=_featured,
    applies=_is_loaded,
    on_click=lambda _study, _trace, point: {"minute": round(float(point["x"]), 2)},
)
CURVES = _chart(
    id="market-outage",
    heading=lambda study: f"Outage against {text.subscribers_name(study.scenario)}",
    figure=_curves,
    sheet=sheets.CURVES,
    key=lambda study: text.curve_key(study.scenario),
    subjects=_columns,
    applies=_is_covered,
)
CHOOSER = Chooser(name="market", zone=_zone, is_running=is_running)
ANSWER = Html("market-answer", _answer, stop=_STOP)
PROMISE = Html("market-promise", _of_market(_promise), stop=_STOP)
MAP_TOOLS = Html("market-tools", _of_market(_map_tools), stop=_STOP)
DESIGNS = Table(
    "market-designs",
    "Each design in this market",
    _of_market(
        lambda market: (
            f"{origin(market.scenario)} {text.model(market.scenario)} {text.EVEN_KEY} Each design is at its own "
            f"capacity. {text.TABLE_KEY}"
        )
    ),
    _of_market(text.results_table),
    sheets.RESULTS,
    _STOP,
)


def _form(controls: Controls) -> html.Section:
    load = controls.asked("subscribers", placeholder="as many as fit")
    rows = (
        html.Div(each, className="requirements")
        for each in (demand_fields(controls), [*CHOOSER.fields(controls), load])
    )
    errors = map(controls.error, (*FIELDS, "subscribers"))
    return html.Section([*rows, *errors, *CHOOSER.notes(controls)], id="market-form", className="card")


def _cards(controls: Controls) -> list[Component]:
    geojson = html.Div(
        browser_button("GeoJSON", "The outage by place", download="market.geojson"), className="downloads"
    )
    hint = html.Span("Click a moment to see it on the maps", className="note")
    first = [
        _form(controls),
        CHOOSER.card(controls),
        html.Div([ANSWER.slot(), PROMISE.slot()], className="answer"),
        MAPS.card(MAP_TOOLS.slot(), geojson),
        html.Div([TIMELINE.card(hint), CURVES.card()], className="pair answers"),
    ]
    return [html.Div([html.Div(first, className="opening"), CHOOSER.waits.card(), DESIGNS.card()], id="market-tab")]


def _chapter(study: Study) -> Markup:
    market = InMarket(study)
    limits = (each for each in text.limits(market) if each not in text.warnings(market))
    return join(
        [finding(market), tag("p", text.even_promise(market)), DESIGNS.content(study), tag("p.note", " ".join(limits))]
    )


SCREEN = Screen(
    name="market",
    cards=_cards,
    panels=[
        DEMAND_FILE,
        subscribers_label("subscribers"),
        ANSWER,
        PROMISE,
        MAP_TOOLS,
        *DESIGNS.panels,
        *CHOOSER.panels,
        own_values("market-form", (*FIELDS, *CHOOSER.controls)),
        Panel("market-tab", lambda study: str(is_running(study)), "data-running", needs_results=False),
        Panel("market-tab", lambda study: study.scenario.service, "data-service", needs_results=False),
    ],
    charts=[MAPS, TIMELINE, CURVES, CHOOSER.waits],
    controls=[*FIELDS, "subscribers", *CHOOSER.controls],
    slide=market_slide,
)
TAB = Tab(
    name="market",
    screens=[SCREEN],
    sheets=[sheets.RESULTS],
    files={"market.geojson": sheets.outage_geojson},
    chapter=Chapter(heading="In the market", finding=_chapter, is_wanted=is_running),
)
