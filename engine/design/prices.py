"""How firm the cheapest system is against its prices."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..inputs.field_lists import PRICE_FIELDS
from ..inputs.scenario import Scenario
from .results import satellite_price

NEAR_THE_CHEAPEST = 0.05  # the local search and the sampling leave a price uncertain by about so much
_FACTORS = (0.5, 2.0)  # an early estimate of a price can be that far out


class Priced(Protocol):
    """What a system's price depends on. A `Design` has it."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def satellites(self) -> int: ...
    @property
    def beams(self) -> int: ...
    @property
    def size_wavelengths(self) -> float: ...
    @property
    def price(self) -> float: ...


System = TypeVar("System", bound=Priced)


class Upset(NamedTuple, Generic[System]):
    """A change of one price under which another system is the cheapest."""

    price_field: str
    factor: float
    winner: System


class Firmness(NamedTuple, Generic[System]):
    near: tuple[System, ...]  # the other systems within 5% of the winner's price
    upsets: tuple[Upset[System], ...]


def _price_if(system: Priced, field: str, factor: float) -> float:
    prices = system.scenario.trusting(**{field: factor * getattr(system.scenario, field)})
    return system.satellites * satellite_price(prices, system.beams, system.size_wavelengths)


def firmness(systems: Sequence[System]) -> Firmness[System]:
    """Returns the rivals of the first of `systems`, which is the cheapest, and which wins as each price moves."""
    winner, *others = systems
    upsets = []
    for field in PRICE_FIELDS:
        for factor in _FACTORS:
            prices = [_price_if(each, field, factor) for each in systems]
            if place := prices.index(min(prices)):
                upsets.append(Upset(field, factor, systems[place]))
    near = [each for each in others if each.price <= (1 + NEAR_THE_CHEAPEST) * winner.price]
    return Firmness(tuple(near), tuple(upsets))
