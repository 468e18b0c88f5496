"""The demand that a scenario's fields choose."""

from dataclasses import replace

import numpy as np

from ..cache import stage
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from .atlas import land_cells
from .places import Demand

DEMAND_FIELDS = ("market", "demand", "most_people_per_km2")


@stage(DEMAND_FIELDS)
def demand_of(scenario: Scenario) -> Demand:
    """Returns where the scenario's users are. Raises `InputError` if it does not say."""
    if not scenario.market:
        raise InputError({"market": "Choose a market (market), such as India, Africa or world."})
    demand = land_cells(scenario.market)
    if scenario.most_people_per_km2 is not None:
        demand = replace(demand, people=np.minimum(demand.people, scenario.most_people_per_km2 * demand.areas_km2))
    is_empty = demand.people == 0
    return replace(demand.where(~is_empty), empty_km2=demand.empty_km2 + float(demand.areas_km2[is_empty].sum()))
