"""One strategy for each family of designs: tapered rings, tapered hexagons, and arrays."""

from ..goal import Goal
from ..history import History
from .arrays import Arrays
from .base import QUICK_OVER_FULL, Family
from .hexagons import Hexagons
from .rings import Rings

__all__ = ["QUICK_OVER_FULL", "Family", "Rings", "family_for"]


def family_for(goal: Goal, history: History) -> Family:
    if goal.is_array:
        return Arrays(history)
    return Hexagons(history) if goal.scenario.reuse > 1 else Rings(history)
