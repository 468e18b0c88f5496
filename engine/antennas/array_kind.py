"""What the kinds of antenna on the hexagonal array have in common. They differ only in their weights."""

import math
from typing import cast

from ..inputs.fields import Choice
from ..inputs.scenario import Scenario
from .hexarray import array_of
from .kind import SUITS_WITHIN, Kind, SuitedSize, metres


class ArrayKind(Kind):
    size_field = "array_elements"

    def size_words(self, scenario: Scenario) -> str:
        return f"{scenario.array_elements} elements"

    def description(self, scenario: Scenario) -> str:
        across = metres(scenario, array_of(scenario).extent_wavelengths)
        return f"An array of {scenario.array_elements} elements, {across} across"

    def sized_label(self, scenario: Scenario) -> str:
        return f"{self.label} {scenario.array_elements} el."

    def construction(self, scenario: Scenario) -> str:
        return self.size_words(scenario)

    def noun(self, scenario: Scenario) -> str:
        return f"array of {self.size_words(scenario)}"

    def resized(self, scenario: Scenario, ratio: float) -> int:
        """Returns the filled hexagon that comes nearest to `ratio` times as many elements."""
        counts: list[int] = list(cast(Choice, Scenario.specs()["array_elements"]).options)
        return min(counts, key=lambda count: abs(math.log(count / scenario.array_elements / ratio)))

    def suited_size(self, scenario: Scenario, suited: Scenario) -> SuitedSize:
        ratio = array_of(scenario).size_wavelengths / array_of(suited).size_wavelengths
        is_far = not 1 / SUITS_WITHIN < ratio < SUITS_WITHIN
        return SuitedSize("array_elements", suited.array_elements, "array", self.size_words(suited), is_far)

    def follows_gain_target(self, scenario: Scenario) -> bool:
        return True
