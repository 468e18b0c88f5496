"""The Validation tab's table of the market's formula beside its simulation."""

from markupsafe import Markup

from engine import InputError
from engine.market.checks import AGREEMENT, comparisons
from engine.market.simulation import NEAR_KM

from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..kit.widgets.panels import Table
from ..orbit.sentences import constellation_words
from . import sentences as text
from .state import InMarket, is_chosen, obstacle

_NOTE = (
    "Each trial draws a moment, then every call, shadow and error, and counts the calls that fail. It shares no code "
    f"with the formula. It agrees if it is within {AGREEMENT:.0%} of the formula's outage, beyond its sampling error."
)


def _table(study: Study) -> Markup:
    if not is_chosen(study):
        run = edit_button("Run it for India", "It takes some ten seconds", market=["India"], market_check="on")
        return tag("p.run", run, ", or first ", edit_button("choose a market", "", tab="market"), ".")
    if study.view.market_check == "off":
        return tag("p.run", edit_button("Run the simulation", "It takes some ten seconds", market_check="on"))
    if error := obstacle(study):
        return tag("p", str(error))
    market = InMarket(study)
    try:
        compared = comparisons(market.featured.scenario, market.featured.design)
    except InputError as too_large:
        return tag("p", str(too_large))
    if not compared:
        return tag("p", f"There is nothing to simulate. {market.result.zero_reason}")
    rows = []
    for each in compared:
        where = f"Within {NEAR_KM} km of the limit" if each.is_nearby else "The whole market"
        simulated = f"{100 * each.simulated.outage:.3g} ± {100 * each.simulated.margin:.2g}%"
        verdict = tag("span.better", "Agrees") if each.agrees else tag("span.worse", "Differs")
        load, style = ("", ".under") if each.is_nearby else (text.rounded(each.users), "")
        rows.append(row(load, where, words.percent(each.formula), simulated, verdict, style=style))
    head = header_row(text.load_name(market.scenario).capitalize(), "Mean outage", "Formula", "Simulated", "Verdict")
    system = constellation_words(study.scenario)
    subject = f"{market.featured.name} in the real system, over {market.demand.name}, with {system}."
    return join([tag("p", f"{subject} The middle load is its capacity."), table([head], rows)])


SIMULATION = Table("market-simulation", "Simulation of a market", lambda _: _NOTE, _table, stop={"market_check": "off"})
