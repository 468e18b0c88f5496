"""How firm the cheapest system is, in words."""

from collections.abc import Sequence
from itertools import groupby

from engine import Design
from engine.design.prices import NEAR_THE_CHEAPEST, firmness

from ..kit.state.question import Question, System
from ..kit.text import words
from .phrases import price_words, satellites_words

PRICE_CAVEAT = (
    "Launch, power and radiation are not priced. The search is local, so a somewhat cheaper system may exist."
)
_PRICES = {"price_per_satellite": "satellite", "price_per_m2": "m²", "price_per_beam": "beam"}
_MOST_NAMED = 2


def _named(system: System) -> str:
    return satellites_words(system.satellites, system.altitude_km)


def _rivals(near: Sequence[System]) -> str:
    within = f"within {words.percent(NEAR_THE_CHEAPEST)} of the lowest price"
    if not near:
        return f"No other found is {within}."
    names = [f"{_named(each)} ({price_words(each.price)})" for each in near[:_MOST_NAMED]]
    more = [f"{len(near) - _MOST_NAMED} more"] if len(near) > _MOST_NAMED else []
    return f"Also {within}: {words.listed([*names, *more])}."


def _moved(factor: float) -> str:
    return "halved" if factor < 1 else "doubled"


def rank_words(design: Design, question: Question, systems: list[System]) -> str:
    """Returns where a system stands among those found, at the present prices."""
    among = f"of {words.counted(len(systems), 'systems')} found"
    if question.found.finished == "no":
        among += " so far"
    if System.of(design).is_same_as(systems[0]):
        return f"The cheapest {among}."
    return f"Chosen by hand: the cheapest {among} costs {price_words(systems[0].price)}."


def firmness_words(systems: Sequence[System]) -> list[str]:
    """Returns a sentence on the rivals of the first of `systems`, and one on which prices could unseat it."""
    if len(systems) < 2:
        return []
    near, upsets = firmness(systems)
    if not upsets:
        return [_rivals(near), "The cheapest stays the same if any one price is halved or doubled."]
    by_price = groupby(upsets, lambda each: each.price_field)
    changes = (f"per {_PRICES[field]} is {' or '.join(_moved(each.factor) for each in own)}" for field, own in by_price)
    return [_rivals(near), f"Another wins if the price {', or that '.join(changes)}."]


def upsets_by_winner(systems: Sequence[System]) -> dict[System, str]:
    """Returns, for each other system that could win, the end of the sentence “It wins if the price …”."""
    changes: dict[System, list[str]] = {}
    for field, factor, winner in firmness(systems).upsets:
        changes.setdefault(winner, []).append(f"per {_PRICES[field]} is {_moved(factor)}")
    return {winner: ", or ".join(each) for winner, each in changes.items()}
