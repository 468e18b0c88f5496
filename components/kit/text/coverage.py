"""How well a design covers the footprint: the one figure that its model measures that by, and its dead spots."""

from abc import ABC, abstractmethod
from typing import Protocol

from engine import DesignResult, Scenario
from engine.antennas.coverage import LOWEST_MARGIN_DB
from engine.capacity.model import PAPER, model_of
from engine.capacity.worst_place import DEAD_OUTAGE

from ..state.columns import Column
from . import words
from .naming import subject, verb
from .offers import Caveat, tried

_STRONGEST = {"serving": "strongest"}
_NOTABLY_WORSE = 1.1  # times the outage


class Covering(Protocol):
    """A design's result, or a point of a trade-off."""

    @property
    def worst_margin_db(self) -> float: ...

    @property
    def worst_place_outage(self) -> float: ...


class Measure(ABC):
    """A measure of coverage."""

    name: str
    unit: str
    definition: str
    digits: int  # of a change in it
    is_higher_better: bool
    is_against_target: bool  # whether it is taken from the gain target, and has the gain floor as its limit
    limit_name: str

    @abstractmethod
    def value(self, antenna: Covering) -> float:
        """Returns the figure in `unit`."""

    @abstractmethod
    def words(self, antenna: Covering) -> str:
        """Returns the figure as text, with its unit."""

    @abstractmethod
    def limit(self, scenario: Scenario) -> float:
        """Returns the value that an antenna should not cross."""

    @abstractmethod
    def cost(self, best: Column, second: Column | None) -> str:
        """Returns the clause that ends a finding, on what the leader pays in coverage."""

    def is_cut_off(self, *antennas: Covering) -> bool:
        """Returns whether any of their figures is only a bound, so that a difference would mean nothing."""
        return False

    def phrase(self, antenna: Covering) -> str:
        return f"a {self.name.lower()} of {self.words(antenna)}"


class _GainMargin(Measure):
    name, unit, digits, limit_name = "Worst gain margin", "dB", 1, "gain floor"
    definition = "Gain margin: gain over the isoflux target, which rises towards the edge to make up for path loss."
    is_higher_better = is_against_target = True

    def value(self, antenna: Covering) -> float:
        return antenna.worst_margin_db

    def words(self, antenna: Covering) -> str:
        return words.margin(antenna.worst_margin_db)

    def limit(self, scenario: Scenario) -> float:
        return scenario.min_margin_db

    def is_cut_off(self, *antennas: Covering) -> bool:
        return min(map(self.value, antennas)) <= LOWEST_MARGIN_DB

    def cost(self, best: Column, second: Column | None) -> str:
        if second is None:
            return f"with {self.phrase(best.result)}"
        more_db = round(self.value(best.result), 1) - round(self.value(second.result), 1)
        own = f"{'but' if more_db < 0 else 'and'} {verb(best, 'their', 'its')} worst gain margin is"
        if self.is_cut_off(best.result, second.result):
            return f"{own} {self.words(best.result)}, against {self.words(second.result)}"
        if not more_db:
            return f"{own} the same"
        return f"{own} {words.number(abs(more_db))} dB {'higher' if more_db > 0 else 'lower'}"


class _PeakOutage(Measure):
    name, unit, digits, limit_name = "Peak outage", "%", 0, "dead spots"
    definition = "Peak outage: the chance that a call fails at the worst-case location, at full load."
    is_higher_better = is_against_target = False

    def value(self, antenna: Covering) -> float:
        return 100 * antenna.worst_place_outage

    def words(self, antenna: Covering) -> str:
        return words.outage(antenna.worst_place_outage)

    def limit(self, scenario: Scenario) -> float:
        return 100 * DEAD_OUTAGE

    def cost(self, best: Column, second: Column | None) -> str:
        own, dead = self.phrase(best.result), f"but {verb(best, 'have', 'has')} dead spots:"
        if second is None:
            return f"{dead if has_dead_spots(best) else 'with'} {own}"
        other = self.words(second.result)
        if has_dead_spots(best):
            return "but both have dead spots" if has_dead_spots(second) else f"{dead} {own}, against {other}"
        if self.words(best.result) == other:
            return f"with the same peak outage of {other}"
        is_worse = self.value(best.result) > _NOTABLY_WORSE * self.value(second.result)
        return f"{'but with' if is_worse else 'with'} {own} against {other}"


GAIN_MARGIN, PEAK_OUTAGE = _GainMargin(), _PeakOutage()


def measure_of(scenario: Scenario) -> Measure:
    """Returns the measure of the scenario's model. The gain target ignores the terminal, so only the paper's has it."""
    return GAIN_MARGIN if model_of(scenario) is PAPER else PEAK_OUTAGE


def coverage_figure(column: Column) -> tuple[str, str]:
    """Returns the name and the value of a design's measure of coverage."""
    measure = measure_of(column.scenario)
    return measure.name, measure.words(column.result)


def has_dead_spots(column: Column) -> bool:
    """Returns whether a design has dead spots to report.

    With nobody served there is no spot to point at, and what stops the link is said instead.
    """
    return column.result.has_dead_spot and column.result.users_per_cell > 0


def place_words(result: DesignResult) -> str:
    place = result.worst_place
    assert place
    if place.off_nadir_deg < 0.5:
        return "at nadir"
    return f"{place.off_nadir_deg:.0f}° off nadir at azimuth {round(place.azimuth_deg) % 360}°"


def dead_spot_words(result: DesignResult) -> str:
    """Returns the words on how much of the area is dead, and where it is worst."""
    area = "under 0.1%" if result.dead_share < 0.001 else words.outage(result.dead_share)
    worst = f"The worst, with {words.outage(result.worst_place_outage)} outage, is {place_words(result)}"
    return f"on {area} of the area, most calls fail. {worst}"


def dead_spot_caveat(column: Column) -> Caveat:
    text = f"{subject(column, starts=True)} {verb(column, 'have', 'has')} dead spots: {dead_spot_words(column.result)}."
    if column.scenario.serving != "strongest":
        mended = tried(column, _STRONGEST)
        if mended.users_per_cell and not mended.has_dead_spot:
            return Caveat(f"{text} The strongest beam would mend that.", "Serve by the strongest beam", _STRONGEST)
    return Caveat(text)
