"""The demand that a scenario's fields choose."""

from dataclasses import replace

import numpy as np

from ..cache import stage
from ..inputs.field_lists import DEMAND_FIELDS
from ..inputs.fields import InputError
from ..inputs.regions import WORLD
from ..inputs.scenario import Scenario
from ..patterns.model import DemandError
from ..patterns.store import DEMAND, store
from . import stored
from .atlas import land_cells, shares_inside
from .importing import swap_warning
from .places import Demand


def _within(demand: Demand, market: tuple[str, ...]) -> Demand:
    """Returns the part of an imported demand that lies in a market."""
    land, shares = land_cells(market), shares_inside(demand, market)
    if not shares.any():
        advice = swap_warning(demand) or "Choose another market, or none."
        raise DemandError(f"None of the places in {demand.name} is in {land.name}. {advice}")
    areas_km2 = shares * demand.areas_km2
    return replace(
        demand,
        people=shares * demand.people,
        areas_km2=areas_km2,
        name=f"{demand.name} within {land.name}",
        source=f"{demand.source} Borders are Natural Earth's.",
        empty_km2=max(land.land_km2 - float(areas_km2.sum()), 0),
    )


@stage(DEMAND_FIELDS)
def _chosen_demand(scenario: Scenario) -> Demand:
    if scenario.demand:
        demand = stored.decode(store.read(scenario.demand, DEMAND)).demand
        if scenario.market not in ((), (WORLD,)):
            demand = _within(demand, scenario.market)
    else:
        demand = land_cells(scenario.market)
    if scenario.most_people_per_km2 is not None:
        demand = replace(demand, people=np.minimum(demand.people, scenario.most_people_per_km2 * demand.areas_km2))
    is_empty = demand.people == 0
    if is_empty.all():
        raise DemandError(f"The places in {demand.name} have no area, so the cap on density leaves nobody. Remove it.")
    return replace(demand.where(~is_empty), empty_km2=demand.empty_km2 + float(demand.areas_km2[is_empty].sum()))


def demand_of(scenario: Scenario) -> Demand:
    """Returns where the scenario's users are. Raises `InputError` if it does not say, or if its file is not here."""
    if scenario.demand:
        store.require(scenario.demand, DEMAND)  # a deleted demand must not live on in some worker's memory
    elif not scenario.market:
        raise InputError({"market": "Choose a market (market), such as India, Africa or world, or import a demand."})
    return _chosen_demand(scenario)
