"""The Validation tab: how far the numbers can be trusted."""

from dash import html
from dash.development.base_component import Component

from engine.market.model import MARKET
from engine.orbit.model import ORBIT
from engine.studies.paper import CITATION, READINGS

from ..compare import channel_words as channel
from ..kit.figures.style import drawn_from
from ..kit.slides.basis import Basis, paper_basis, users_basis
from ..kit.state.columns import Column, columns_of
from ..kit.state.study import Study
from ..kit.text.markup import tag
from ..kit.widgets.controls import Controls
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel, Table
from ..kit.widgets.tab import Tab
from ..market.simulation import SIMULATION as MARKET_SIMULATION
from . import equations, orbit_checks, paper_tables
from .figures import figures_6_to_8, interference_bars, monte_carlo_points


def _papers_designs(study: Study) -> list[Column]:
    return columns_of(READINGS[study.view.reading])


def _simulation_basis(study: Study) -> Basis:
    basis = users_basis(study)
    return basis.also_reading("seed") if study.view.monte_carlo == "on" else basis


FIGURES = Chart(
    id="paper-figures",
    heading=lambda _: "The paper's figures 6–8 recomputed, with the points of its Table 1",
    figure=drawn_from(paper_tables.paper_curves, figures_6_to_8),
    key=paper_tables.verdict,
    subjects=_papers_designs,
    basis=paper_basis,
    is_of_the_paper=True,
    varied=("sinr_req_db", "pce_shadowed_db"),
)
SHARES = Chart(
    id="shares",
    heading=lambda _: "Where the interference comes from",
    figure=drawn_from(paper_tables.limiting_shares, interference_bars),
    subjects=_papers_designs,
    basis=paper_basis,
    is_of_the_paper=True,
    report_heights_px=(150, 150),
)
MONTE_CARLO = Chart(
    id="monte-carlo",
    heading=lambda _: "Monte Carlo check of the current scenario",
    figure=drawn_from(paper_tables.checks, monte_carlo_points),
    note=paper_tables.monte_carlo_note,
    basis=_simulation_basis,
    stop={"monte_carlo": "off"},
)

TABLES = [
    Table(
        "table-1",
        "Table 1 beside ours",
        lambda _: "Users per beam per carrier at 5% outage. Ours come from the antenna patterns.",
        paper_tables.table_1,
    ),
    Table(
        "fits",
        "The equations alone: a fit",
        lambda _: (
            "No antenna here. The other-cell interference factor f2, the power from other cells' users over that from "
            "a beam's own, is fitted to each row. The same factor for the variance, f4, is taken as f2/2."
        ),
        paper_tables.fits,
    ),
    Table("claims", "The paper's claims", lambda _: "", paper_tables.claims),
]
CALIBRATION = Table(
    "calibration", "3GPP's calibration beside ours", channel.calibration_note, channel.calibration_table
)
GEOMETRIES = Table(
    "orbit-geometry",
    "Published constellations beside ours",
    lambda _: orbit_checks.GEOMETRY_NOTE,
    orbit_checks.geometry_table,
)
ORBIT_SIMULATION = Table(
    "orbit-simulation",
    "Simulation of the constellation's capacity",
    lambda _: orbit_checks.SIMULATION_NOTE,
    orbit_checks.simulation_table,
    stop={"orbit_check": "off"},
)
_ALL_TABLES = (*TABLES, CALIBRATION, GEOMETRIES, ORBIT_SIMULATION, MARKET_SIMULATION)


def _button(study: Study) -> str:
    label, state = ("Run the check", "on") if study.view.monte_carlo == "off" else ("Clear", "off")
    style = "button.primary" if state == "on" else "button"
    return tag(style, label, type="button", data_edits=f'{{"monte_carlo": "{state}"}}')


VERDICT = Panel("verdict", paper_tables.verdict)
RUN = Html("monte-carlo-button", _button)


def _cards(controls: Controls) -> list[Component]:
    table_1, fits, claims = (table.card() for table in TABLES)
    source = f"{CITATION}. The comparison uses the paper's own scenario and model, whatever the controls say."
    source += " Further down are 3GPP's calibration, published constellations, simulations and the equations."
    return [
        html.Div([html.P(id=VERDICT.id, className="finding"), controls.segments("reading")], className="verdict"),
        html.P(source, className="lead"),
        html.Div([table_1, fits], className="pair"),
        FIGURES.card(),
        html.Div([claims, SHARES.card()], className="pair"),
        CALIBRATION.card(),
        GEOMETRIES.card(),
        MONTE_CARLO.card(RUN.slot()),
        ORBIT_SIMULATION.card(),
        MARKET_SIMULATION.card(),
        equations.card(),
    ]


def _read_by_simulations(study: Study) -> set[str]:
    """The constellation and the market are simulated in their own models, which read more fields than the paper's."""
    names = {"seed"}
    for state, model in ((study.view.orbit_check, ORBIT), (study.view.market_check, MARKET)):
        if state == "on":
            names |= model.reads_in_all(model.prepare(study.scenario)) - set(model.fixed)
    return names


SCREEN = Screen(
    name="paper",
    cards=_cards,
    panels=[VERDICT, RUN, *(panel for table in _ALL_TABLES for panel in table.panels), *equations.PANELS],
    charts=[FIGURES, SHARES, MONTE_CARLO],
    controls=["reading"],
    also_reads=_read_by_simulations,
)
TAB = Tab(name="paper", screens=[SCREEN])
