"""The keys of an address that belong to the Market tab."""

from typing import Annotated

from engine.inputs.fields import SWITCH, Choice, Fields, Requirement
from engine.market.timeline import SPAN_MIN


class MarketView(Fields):
    # fmt: off
    market_study: Annotated[str, Choice(label="Study of the market", options=SWITCH)] = "on"
    subscribers: Annotated[int | None, Requirement(
        label="Subscribers or devices", high=10**12,
        help="The load on the maps. Empty is as many as are served.")] = None
    minute: Annotated[float | None, Requirement(
        label="Moment on the maps", unit="min", low=0, high=SPAN_MIN, whole=False)] = None
    market_check: Annotated[str, Choice(label="Simulation of the market", options=SWITCH)] = "off"
    # fmt: on
