"""The model of a constellation over a market."""

from ..inputs.field_lists import DEMAND_FIELDS
from ..inputs.model import InService
from ..inputs.scenario import Scenario
from ..orbit.model import ORBIT
from .evaluation import MarketResult, market_result


class InMarket(InService[MarketResult]):
    name, label = "market", "In its market"

    def reads(self, scenario: Scenario) -> set[str]:
        names = ORBIT.reads(scenario) - {"served_latitude_deg"} | {*DEMAND_FIELDS, "service"}
        if scenario.service == "calls":
            return names | {"erlangs_per_subscriber"}
        return names - {"voice_activity"} | {"messages_per_day", "message_bits"}

    def evaluate(self, scenario: Scenario, design: str) -> MarketResult:
        return market_result(scenario, design)


MARKET = InMarket()
