"""How each model that can judge a design is described and drawn. Nothing else in this folder asks which it is."""

from functools import partial
from typing import NamedTuple

import numpy as np

from engine import Design, InputError, Scenario
from engine.capacity.model import ALONE, PAPER, REAL
from engine.demand import demand_of
from engine.design.requirements import Requirements
from engine.design.sizing import Size
from engine.design.verdict import judged_wait_min
from engine.inputs.field_lists import WALKER_FIELDS
from engine.inputs.model import Model
from engine.market.evaluation import GAP_UNDER, market_wait
from engine.market.model import MARKET
from engine.orbit.constellation import constellation_of
from engine.orbit.coverage import latitude_coverage
from engine.orbit.model import ORBIT

from ..compare.map_words import bare_maps_key
from ..compare.slide import comparison_stacks
from ..kit.figures.maps import beam_maps
from ..kit.figures.style import Json, Look
from ..kit.sheets import Rows
from ..kit.slides.basis import Basis, capacity_basis
from ..kit.slides.content import Exhibit, Input, Line, Stack
from ..kit.slides.inputs import compared
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words
from ..market import sentences as market_text
from ..market import sheets as market_sheets
from ..market.figures import curves_figure
from ..market.maps import outage_map
from ..market.state import InMarket
from ..market.tables import outage_curves
from ..orbit import sentences as orbit_text
from ..orbit import slide as orbit_slide
from ..orbit.state import InOrbit
from . import footprints

_NAMING_THE_DEMAND = ("market", "demand")
_FITTED_TO_THE_ESTIMATE = (  # measured on the answer in docs/example.md
    "A design fitted to estimated people can serve a fifth fewer on a census grid, so import one before you sign."
)
_NO_ANTENNA_MENDS = "No antenna mends a gap: change the constellation"
_MIRROR_CAVEAT = (
    "This is one satellite among mirror images of itself. In its constellation it can carry far more or far fewer "
    "users, so judge it there before it is signed."
)


class Carried(NamedTuple):
    """What one antenna carries at its nominal size."""

    capacity: int  # users per satellite, or a market's subscribers
    users_total: int  # the same, or a market's simultaneous calls
    has_dead_spot: bool


class Judge:
    """One satellite. A `study` is one that the model has prepared, with the design in question first."""

    tab = "compare"  # that shows a design in this model
    where = "for a satellite alone"
    flaw = "dead spots"  # of an antenna's coverage
    is_quick = True  # whether maps and sweeps cost too little to hold back
    has_even_traffic = True
    map_heading = "Outage over the footprint"

    def __init__(self, model: Model[object]) -> None:
        self.model = model

    def lacking(self, scenario: Scenario) -> InputError | None:
        """Returns what the user must choose before the model can judge anything."""
        return None

    def opening(self, design: Design, asked: Requirements) -> dict[str, object]:
        """Returns the view that shows an adopted design."""
        return {"tab": self.tab, "quantity": "outage"}

    def unit(self, scenario: Scenario) -> str:
        """Returns the name of what `carried` counts."""
        return "users per satellite"

    def carried(self, scenario: Scenario) -> Carried:
        result = REAL.evaluate(scenario, scenario.designs[0])
        return Carried(result.users_total, result.users_total, result.has_dead_spot and result.users_total > 0)

    def is_flawed(self, size: Size, carried: Carried) -> bool:
        return carried.has_dead_spot

    def coverage_words(self, size: Size, carried: Carried) -> str:
        return "dead spots" if carried.has_dead_spot else "no dead spot" if carried.capacity else "carries nobody"

    def fleet(self, scenario: Scenario) -> str:
        """Returns the satellites that the model places, if it places any."""
        return ""

    def gap_warning(self, scenario: Scenario) -> str:
        return ""

    def caveats(self, scenario: Scenario) -> list[str]:
        """Returns what the reader of any figure in this model must know."""
        return [_MIRROR_CAVEAT] if ALONE.prepare(scenario).outside_load else []

    def wait_min(self, scenario: Scenario) -> float | None:
        """Returns the time within which 95% of waits for a satellite end at every latitude, if traffic can wait."""
        return None

    def basis(self, study: Study) -> Basis:
        return capacity_basis(study)

    def lines(self, scenario: Scenario) -> list[Line]:
        """Returns a slide's lines on the traffic."""
        return []

    def inputs(self, column: Column) -> list[Input]:
        return compared([column], self.model.reads).inputs

    def maps(self, study: Study, look: Look) -> Json:
        return beam_maps(study, look, has_cut=False, is_half_width=not look.size_px)

    def map_rows(self, study: Study) -> Rows:
        return footprints.rows(footprints.alone(study), study.view.projection)

    def map_note(self, study: Study) -> str:
        return ""

    def stacks(self, study: Study) -> list[Stack]:
        """Returns a slide's exhibits, of which the first is the map of the outage."""
        return comparison_stacks(study, study.columns)

    def key(self, study: Study) -> str:
        return bare_maps_key(study)


class _InThePaper(Judge):
    """It judges no search, but a sweep of the beams can be in it."""

    flaw = "a coverage hole"

    def is_flawed(self, size: Size, carried: Carried) -> bool:
        return size.has_hole

    def coverage_words(self, size: Size, carried: Carried) -> str:
        return f"worst gain margin {words.margin(size.worst_margin_db)}"


class _InOrbit(Judge):
    tab, where, is_quick = "orbit", "in orbit", False
    map_heading = "Outage over the footprint, in the constellation"

    def opening(self, design: Design, asked: Requirements) -> dict[str, object]:
        return super().opening(design, asked) | {"orbit_study": "on", "orbit_design": design.design}

    def carried(self, scenario: Scenario) -> Carried:
        result = ORBIT.evaluate(scenario, scenario.designs[0])
        return Carried(result.users_per_satellite, result.users_per_satellite, result.has_dead_spot)

    def fleet(self, scenario: Scenario) -> str:
        return orbit_text.constellation_words(scenario)

    def gap_warning(self, scenario: Scenario) -> str:
        warning = orbit_text.gap_warning(scenario)
        return f"{warning} {_NO_ANTENNA_MENDS} or the served latitudes." if warning else ""

    def caveats(self, scenario: Scenario) -> list[str]:
        return [orbit_text.DIVERSITY_CAVEAT] if scenario.diversity == "on" else []

    def basis(self, study: Study) -> Basis:
        scenario = study.scenario
        weaknesses = self.gap_warning(scenario), *self.caveats(scenario), orbit_text.EVEN_USERS
        return Basis(orbit_text.model(scenario), ORBIT.reads, [*filter(None, weaknesses)])

    def inputs(self, column: Column) -> list[Input]:
        inputs = compared([column], lambda each: self.model.reads(each) - {*WALKER_FIELDS, *_NAMING_THE_DEMAND}).inputs
        return orbit_slide.with_constellation_row(inputs, column.scenario)

    def maps(self, study: Study, look: Look) -> Json:
        return footprints.figure(footprints.in_orbit(study), study.scenario.outage_target, look)

    def map_rows(self, study: Study) -> Rows:
        return footprints.rows(footprints.in_orbit(study), "deg")

    def map_note(self, study: Study) -> str:
        return "Each place has its highest outage while this satellite serves it. Neighbours serve the grey ground."

    def stacks(self, study: Study) -> list[Stack]:
        maps = Stack([Exhibit("Outage over the footprint", partial(self.maps, study))], 0.4 + 0.7 * len(study.columns))
        return [maps, orbit_slide.orbit_exhibits(InOrbit(study))[-1]]

    def key(self, study: Study) -> str:
        return f"{self.map_note(study)} Peak outage leaves out the worst 0.1% of users."


class _InMarket(_InOrbit):
    tab, where, has_even_traffic = "market", "over its market", False
    map_heading = "Outage over the market"

    def lacking(self, scenario: Scenario) -> InputError | None:
        if scenario.market or scenario.demand:
            return None
        return InputError({"market": "Choose a market, or import a demand."})

    def opening(self, design: Design, asked: Requirements) -> dict[str, object]:
        view = {"market_study": "on", "orbit_design": design.design, "subscribers": asked.subscribers, "minute": None}
        if asked.seeks_system and design.scenario.service == "messages":  # “Find the smallest” keeps to the same wait
            return {"tab": self.tab, "wait_min": asked.wait_min, **view}
        return {"tab": self.tab, **view}

    def unit(self, scenario: Scenario) -> str:
        return market_text.subscribers_name(scenario)

    def carried(self, scenario: Scenario) -> Carried:
        result = MARKET.evaluate(scenario, scenario.designs[0])
        return Carried(result.subscribers, int(result.users), result.has_dead_spot)

    def gap_warning(self, scenario: Scenario) -> str:
        if scenario.service == "messages":  # they wait, so they need only ever be covered
            never_share = market_wait(scenario).never_share
            covered_share, gap = 1 - never_share, f"{market_text.share_words(never_share)} of the market never has one"
        else:
            demand, coverage = demand_of(scenario), latitude_coverage(scenario)
            covered = np.interp(np.abs(demand.latitudes_deg), coverage.latitudes_deg, coverage.single)
            covered_share, gap = float(demand.shares @ covered), "part of the market is at times or always without one"
        if covered_share >= GAP_UNDER:
            return ""
        satellites = words.counted(constellation_of(scenario).satellites, "satellites")
        return (
            f"Coverage gap: with {satellites}, {gap}, and the capacity counts only those who are covered. "
            f"{_NO_ANTENNA_MENDS}."
        )

    def caveats(self, scenario: Scenario) -> list[str]:
        aloha = [market_text.ALOHA] if scenario.service == "messages" else []
        fitted = [] if scenario.demand else [_FITTED_TO_THE_ESTIMATE]
        return [*super().caveats(scenario), *aloha, demand_of(scenario).source, *fitted]

    def wait_min(self, scenario: Scenario) -> float | None:
        return judged_wait_min(scenario)

    def basis(self, study: Study) -> Basis:
        scenario = study.scenario
        if self.lacking(scenario):
            return Basis("No market has been chosen.", MARKET.reads)
        cautious = market_text.CAUTIOUS if scenario.service == "calls" else ""
        weaknesses = self.gap_warning(scenario), *self.caveats(scenario), cautious
        return Basis(market_text.model(scenario), MARKET.reads, [*filter(None, weaknesses)])

    def lines(self, scenario: Scenario) -> list[Line]:
        return [Line("Demand", demand_of(scenario).source)]

    def inputs(self, column: Column) -> list[Input]:
        others = super().inputs(column)
        group = next(each.group for each in others if "service" in each.fields)
        return [Input(group, "Demand", demand_of(column.scenario).name, _NAMING_THE_DEMAND), *others]

    def maps(self, study: Study, look: Look) -> Json:
        return outage_map(InMarket(study), look)

    def map_rows(self, study: Study) -> Rows:
        return market_sheets.PLACES.rows(study)

    def map_note(self, study: Study) -> str:
        return f"The mean outage with {market_text.load_words(InMarket(study))}, and a ring where it limits."

    def stacks(self, study: Study) -> list[Stack]:
        market = InMarket(study)

        def curves(look: Look) -> Json:
            return curves_figure(outage_curves(market), (), market.scenario, market.asked, look)

        return [
            Stack([Exhibit(f"Outage with {market_text.load_words(market)}", partial(self.maps, study))]),
            Stack([Exhibit(f"Outage against {self.unit(study.scenario)}", curves)], 1.2),
        ]

    def key(self, study: Study) -> str:
        return (
            f"Map: the mean outage, ringed where it limits. The target holds for 95% of the "
            f"{self.unit(study.scenario)}. Peak outage leaves out the worst 0.1% of the traffic."
        )


# By the model's name.
JUDGES = {
    each.model.name: each
    for each in (_InThePaper(PAPER), Judge(REAL), Judge(ALONE), _InOrbit(ORBIT), _InMarket(MARKET))
}
