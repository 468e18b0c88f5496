"""How the ratio between two designs' capacities moves with each assumed field."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

from ..footprint.rings import splits
from ..inputs.fields import Choice, InputError
from ..inputs.relevance import fields_in_use
from ..inputs.scenario import Scenario
from .resizing import clipped
from .sweeps import users_of

# What is plausible: a factor on the value, a step from it, or values in its place.
_FACTORS = {"aperture_wavelengths": (0.8, 1.2), "altitude_km": (0.75, 1.25), "frequency_ghz": (0.8, 1.25)}
_STEPS = {"ebn0_db": (-3, 3), "terminal_eirp_dbm": (-3, 3), "min_margin_db": (-2, 2)}
_VALUES = {
    "element_spacing_wavelengths": (0.5, 0.7),
    "element_exponent": (0.5, 2),
    "system_temperature_k": (300, 800),
    "link_loss_db": (0, 3),
    "shadow_loss_db": (3, 12),
    "shadow_spread_db": (1, 4),
    "blocked_below_deg": (0, 15),
    "seed": (0, 1, 2, 3, 4),
}


class Trial(NamedTuple):
    scenarios: tuple[Scenario, Scenario]
    users_total: tuple[float, float]  # unrounded

    @property
    def ratio(self) -> float | None:
        """Infinite if only the second design carries nobody, None if both do."""
        first, second = self.users_total
        return first / second if second else math.inf if first else None


class Sensitivity(NamedTuple):
    field: str
    trials: list[Trial]


def _alternatives(scenario: Scenario, name: str) -> Sequence[Any]:
    value, spec = getattr(scenario, name), Scenario.specs()[name]
    if name in _FACTORS:
        return [clipped(name, value * factor) for factor in _FACTORS[name]]
    if name in _STEPS:
        return [clipped(name, value + step) for step in _STEPS[name]]
    if name == "rings":
        return [split.rings for split in splits(scenario, sum(value), 3) if split.rings != value][:2]
    if name == "array_elements":
        sizes = list(cast(Choice, spec).options)
        return [sizes[max(sizes.index(value) - 1, 0)], sizes[min(sizes.index(value) + 1, len(sizes) - 1)]]
    return _VALUES.get(name) or list(cast(Choice, spec).options)


def _uses(scenario: Scenario, name: str) -> bool:
    return name in fields_in_use(scenario) and (name != "seed" or scenario.designs == ("shaped",))


def assumed_fields(first: Scenario, second: Scenario) -> list[str]:
    """Those that either design depends on, and the genetic algorithm's seed."""
    assumed = (name for name, spec in Scenario.specs().items() if spec.assumed or name == "seed")
    return [name for name in assumed if _uses(first, name) or _uses(second, name)]


def trial(first: Scenario, second: Scenario) -> Trial:
    one, other = (users_of(each, each.designs[0]) * sum(each.rings) * each.carriers for each in (first, second))
    return Trial((first, second), (one, other))


def sensitivities(first: Scenario, second: Scenario) -> Iterator[Sensitivity]:
    """For two scenarios of one design each: one field at a time, moved in each design that reads it."""
    for name in assumed_fields(first, second):
        values = [_alternatives(each, name) if _uses(each, name) else [] for each in (first, second)]
        trials = []
        for index in range(max(map(len, values))):
            with suppress(InputError):  # as when the coverage would pass the Earth's limb
                moved = (
                    each.replace(**{name: own[index]}) if index < len(own) else each
                    for each, own in zip((first, second), values, strict=True)
                )
                trials.append(trial(*moved))
        yield Sensitivity(name, trials)
