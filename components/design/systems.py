"""How firm the cheapest system is, in words."""

from collections.abc import Sequence

from engine.design.prices import NEAR_THE_CHEAPEST, firmness

from ..kit.state.question import System
from ..kit.text import words
from .phrases import price_words, satellites_words

NOT_PRICED = "Launch, power and radiation are not priced, so compare altitudes with care."
_PRICES = {"price_per_satellite": "a satellite", "price_per_m2": "a square metre", "price_per_beam": "a beam"}
_MOST_NAMED = 3


def _named(system: System) -> str:
    return satellites_words(system.satellites, system.altitude_km)


def _rivals(near: Sequence[System]) -> str:
    within = f"{words.percent(NEAR_THE_CHEAPEST)} of the lowest price"
    if not near:
        return f"No other system found is within {within}."
    names = [f"{_named(each)} ({price_words(each.price)})" for each in near[:_MOST_NAMED]]
    more = [f"{len(near) - _MOST_NAMED} more"] if len(near) > _MOST_NAMED else []
    return f"Within {within}: {words.listed([*names, *more])}."


def firmness_words(systems: Sequence[System]) -> list[str]:
    """Returns a sentence on the rivals of the first of `systems`, and one on what a change of a price would do."""
    if len(systems) < 2:
        return []
    near, upsets = firmness(systems)
    causes: dict[System, list[str]] = {}
    for field, factor, winner in upsets:
        causes.setdefault(winner, []).append(f"{_PRICES[field]} costs {'half' if factor < 1 else 'twice'} as much")
    changes = "; ".join(f"{_named(winner)} win if {' or '.join(each)}" for winner, each in causes.items())
    return [_rivals(near), f"{changes}." if changes else "The cheapest stays so if any one price is halved or doubled."]
