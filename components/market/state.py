"""The study as the Market tab sees it: each design's subscribers, and one design's market at one load."""

from functools import cached_property

from engine import InputError, MarketResult
from engine.demand import Demand, demand_of
from engine.market.evaluation import MarketState, even_traffic_users, market_state, users_per_subscriber
from engine.market.model import MARKET
from engine.market.timeline import Snapshot, Timeline, market_snapshot, market_timeline

from ..kit.state.columns import Column
from ..kit.state.placed import Placed
from ..kit.state.study import Study
from ..orbit import state as orbit


def is_chosen(study: Study) -> bool:
    return bool(study.scenario.market or study.scenario.demand)


def obstacle(study: Study) -> InputError | None:
    """Returns why the chosen market cannot be studied, if that is so."""
    try:
        demand_of(study.scenario)
    except InputError as error:
        return error
    return orbit.obstacle(study)


def is_running(study: Study) -> bool:
    """Returns whether the page and the reports show a market: one is chosen, and its study is not stopped."""
    return is_chosen(study) and study.view.market_study == "on" and not obstacle(study)


class InMarket(Placed[MarketResult]):
    """The designs of a study in its market."""

    model = MARKET

    def merit(self, result: MarketResult) -> float:
        return result.users

    @property
    def demand(self) -> Demand:
        return demand_of(self.scenario)

    @property
    def result(self) -> MarketResult:
        return self.results[self.featured.key]

    def even_subscribers(self, column: Column) -> int | None:
        """Returns the subscribers that even traffic over the market's land would have promised, if it has land."""
        users = even_traffic_users(column.scenario, column.design)
        return None if users is None else int(users / users_per_subscriber(self.scenario))

    @property
    def asked(self) -> int | None:
        """The subscribers that the user asks about, if any."""
        return self.original.view.subscribers

    @cached_property
    def loaded(self) -> MarketState:
        """The featured design's market under the subscribers asked about, or else at its capacity."""
        users = self.asked and self.asked * users_per_subscriber(self.scenario)
        return market_state(self.featured.scenario, self.featured.design, users)

    @property
    def baseline(self) -> "InMarket | None":
        """The pinned baseline, if it has a market with the same service."""
        pinned = self.original.baseline
        is_alike = pinned and pinned.columns and is_running(pinned) and pinned.scenario.service == self.scenario.service
        return InMarket(pinned) if pinned and is_alike else None

    @property
    def timeline(self) -> Timeline:
        return market_timeline(self.featured.scenario, self.featured.design, self.loaded.users)

    @property
    def minute(self) -> float | None:
        """The moment of the timeline that the maps show, or None for the mean over all moments."""
        return self.original.view.minute

    @cached_property
    def snapshot(self) -> Snapshot | None:
        if self.minute is None:
            return None
        return market_snapshot(self.featured.scenario, self.featured.design, self.loaded.users, self.minute)
