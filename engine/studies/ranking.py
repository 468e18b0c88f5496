"""How the ratio between two designs' capacities moves with each assumed field."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

from ..antennas.designs import kind_of
from ..footprint.rings import splits
from ..inputs.fields import Choice, InputError
from ..inputs.plausible import Adjacent, Instead, OtherSplits, Plus, Times
from ..inputs.relevance import fields_in_use
from ..inputs.scenario import Scenario, clipped
from .dead_spots import has_dead_spot
from .sweeps import users_of


class Trial(NamedTuple):
    """Two designs' results with one assumption moved. Every pair holds the first design's value, then the second's."""

    scenarios: tuple[Scenario, Scenario]
    users_total: tuple[float, float]  # unrounded
    whole_totals: tuple[int, int]  # of whole users per cell, by which designs are ranked everywhere
    dead_spots: tuple[bool, bool]

    @property
    def ratio(self) -> float | None:
        """The first design's users over the second's: infinite if only the second has none, and None if neither has."""
        first, second = self.users_total
        return first / second if second else math.inf if first else None


class Sensitivity(NamedTuple):
    field: str
    trials: list[Trial]


def _alternatives(scenario: Scenario, name: str) -> Sequence[dict[str, Any]]:
    """Returns the edits that move one field to each of its plausible values."""
    value, spec = getattr(scenario, name), Scenario.specs()[name]
    match spec.plausible:
        case Times(factors):
            return [{name: clipped(name, value * factor, scenario)} for factor in factors]
        case Plus(steps):
            return [{name: clipped(name, value + step, scenario)} for step in steps]
        case Instead(values):
            return [{name: each} for each in values]
        case Adjacent():
            options = list(cast(Choice, spec).options)
            return [{name: options[min(max(options.index(value) + step, 0), len(options) - 1)]} for step in (-1, 1)]
        case OtherSplits(count):
            others = [split.rings for split in splits(scenario, sum(value), count + 1) if split.rings != value]
            return [{name: rings, "ring_aims_deg": ()} for rings in others[:count]]
    return []


def _uses(scenario: Scenario, name: str) -> bool:
    """Returns whether a design's capacity depends on a field. The seed counts only if the antenna reads it."""
    return name in (kind_of(scenario.designs[0]).fields if name == "seed" else fields_in_use(scenario))


def assumed_fields(first: Scenario, second: Scenario) -> list[str]:
    """Returns the assumed fields that either design depends on, with the seed if either antenna reads it."""
    assumed = (name for name, spec in Scenario.specs().items() if spec.plausible)
    return [name for name in assumed if _uses(first, name) or _uses(second, name)]


def trial(first: Scenario, second: Scenario) -> Trial:
    one, other = (users_of(each, each.designs[0]) for each in (first, second))
    return Trial(
        scenarios=(first, second),
        users_total=(one * first.cell_carriers, other * second.cell_carriers),
        whole_totals=(first.users_total(one), second.users_total(other)),
        dead_spots=(has_dead_spot(first, first.designs[0]), has_dead_spot(second, second.designs[0])),
    )


def sensitivities(first: Scenario, second: Scenario) -> Iterator[Sensitivity]:
    """Yields the trials of each assumed field in turn, for two scenarios of one design each.

    A field is moved in each design that reads it.
    """
    for name in assumed_fields(first, second):
        values = [_alternatives(each, name) if _uses(each, name) else [] for each in (first, second)]
        trials = []
        for index in range(max(map(len, values))):
            with suppress(InputError):  # as when the coverage would pass the Earth's limb
                moved = (
                    each.replace(**own[index]) if index < len(own) else each
                    for each, own in zip((first, second), values, strict=True)
                )
                trials.append(trial(*moved))
        yield Sensitivity(name, trials)
