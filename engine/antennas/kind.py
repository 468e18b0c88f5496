"""What a kind of antenna declares. The rest of the program learns all that it knows of a kind from here."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ..earth import wavelength_m
from ..inputs.kinds import DESIGN_FIELDS, DESIGN_LABELS
from ..inputs.scenario import Scenario
from .base import Antenna

SUITS_WITHIN = 1.4  # an antenna within this factor of the size that its cells call for is not remarked on


class SuitedSize(NamedTuple):
    """The size that a scenario's cells call for."""

    field: str  # the scenario's field that sets the size
    value: float
    part: str  # what has that size, such as "aperture"
    words: str  # the value for a reader, such as "about 3.8 λ"
    is_far: bool  # whether the present size is far enough from it to deserve a warning


def metres(scenario: Scenario, wavelengths: float, digits: int = 3) -> str:
    """Returns a length in wavelengths as text in metres, at the scenario's frequency."""
    return f"{wavelengths * wavelength_m(scenario.frequency_ghz):.{digits}g} m"


class Kind(ABC):
    """A kind of antenna: how to build one from a scenario, what to call it, and how it scales.

    A subclass sets `name` and writes the three abstract methods. The rest is optional. One instance of it is listed in
    `designs.py`; docs/new-antenna.md works through an example.
    """

    name: str  # under which inputs/kinds.py declares its label and fields

    is_proper_name = False  # whether the label keeps its capital within a sentence, as "Gaussian" does
    is_from_file = False  # whether it is a user's own pattern, which is named after its file and may be missing
    is_closed_form = False  # whether another size costs next to nothing to try, since it needs no synthesis
    mount_fields: tuple[str, ...] = ()  # how it is mounted and fed: in a fair comparison, candidates agree in these
    size_field: str | None = None  # the field that `resized` changes
    definition = ""  # a sentence for a reader who may not know the label
    note = ""  # a sentence that follows the description in a report
    to_narrow_beams = "a narrower beam"  # completes "Limited by leaks between beams: try ..."

    @property
    def label(self) -> str:
        return DESIGN_LABELS[self.name]

    @property
    def fields(self) -> tuple[str, ...]:
        return DESIGN_FIELDS[self.name]

    @abstractmethod
    def antenna(self, scenario: Scenario) -> Antenna:
        """Builds the beams. It is called often, so anything costly belongs in a `stage`."""

    @abstractmethod
    def size_words(self, scenario: Scenario) -> str:
        """Returns the size in a word or two, such as "3.5 λ" or "37 elements"."""

    @abstractmethod
    def description(self, scenario: Scenario) -> str:
        """Returns a phrase that can open a sentence, such as "An array of 37 elements, 0.618 m across"."""

    def check(self, scenario: Scenario) -> None:
        """Raises `PatternError` if the antenna cannot be built. It must be quick."""
        return

    def sized_label(self, scenario: Scenario) -> str:
        """Returns a name that tells this antenna from others of its kind, such as "Tapered 3.5 λ"."""
        return f"{self.label} {self.size_words(scenario)}"

    def construction(self, scenario: Scenario) -> str:
        """Returns what the antenna is made of, in a few words for the datasheet."""
        return self.sized_label(scenario)

    def noun(self, scenario: Scenario) -> str:
        """Returns what the antenna is called after its size in metres, such as "aperture" in "a 1.02 m aperture"."""
        return "antenna"

    def resized(self, scenario: Scenario, ratio: float) -> float:
        """Returns the value of `size_field` for `ratio` times as many cells in the same footprint."""
        raise NotImplementedError(f"{type(self).__name__} names a size_field, so it must say how that scales.")

    def suited_size(self, scenario: Scenario, suited: Scenario) -> SuitedSize | None:
        """Returns the size that the scenario's cells call for, or None if the kind has no rule of thumb.

        `suited` is the scenario with the default antennas resized to its cells.
        """
        return None

    def follows_gain_target(self, scenario: Scenario) -> bool:
        """Returns whether the beams are fitted or trimmed to the isoflux target."""
        return False

    def untrimmed(self, scenario: Scenario) -> Scenario | None:
        """Returns the scenario with the beams at their full gain, or None if they give up none worth a remark."""
        return None

    def mount_words(self, scenario: Scenario) -> str:
        """Returns the values of `mount_fields` for a reader, such as "trimmed and flat"."""
        return ""

    def steady_peak_dbi(self, scenario: Scenario) -> float | None:
        """Returns a top for a map's colours that holds still while a slider sets the size, or None if none does."""
        return None

    def meets_floor(self, scenario: Scenario, worst_margin_db: float) -> bool | None:
        """Returns whether the beams keep the gain floor, or None for a kind that does not aim to."""
        return None
