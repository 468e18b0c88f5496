"""The keys of an address that belong to the Design tab."""

from typing import Annotated, cast

from engine.capacity.model import ALONE
from engine.design.requirements import Requirements
from engine.inputs.fields import SWITCH, Choice, Fields, Requirement, Share
from engine.inputs.model import Model
from engine.orbit.model import ORBIT
from engine.studies.size_tolerance import DEFAULT_TOLERANCE

_ASKED, _ASKED_DEFAULTS = Requirements.specs(), Requirements(users=1)
REQUIREMENT_KEYS = (
    "design_for", "total_needed", "density_needed", "design_beams", "design_antenna", "max_size_m", "worst_place",
    "min_gain_dbi", "tolerance", "design_orbit", "effort",
)  # fmt: skip
# What a link from before these keys meant by its question.
BEFORE_TOLERANCE = {"tolerance": 0, "design_orbit": "off"}
_TOLERANCE = cast(Requirement, _ASKED["tolerance"])


class DesignView(Fields):
    # fmt: off
    design_for: Annotated[str, Choice(
        label="Given", options={"users": "Users", "density": "Density", "beams": "Beams", "size": "Size"},
        help="Users or a density find the fewest beams. Beams or a size find the most users.")] = "users"
    total_needed: Annotated[int | None, _ASKED["users"]] = None
    density_needed: Annotated[float | None, _ASKED["density"]] = None
    design_beams: Annotated[int | None, _ASKED["beams"]] = None  # None is the scenario's own number
    design_antenna: Annotated[str, _ASKED["antenna"]] = _ASKED_DEFAULTS.antenna
    max_size_m: Annotated[float | None, _ASKED["max_size_m"]] = None
    worst_place: Annotated[float, _ASKED["worst_place"]] = _ASKED_DEFAULTS.worst_place
    min_gain_dbi: Annotated[float | None, _ASKED["min_gain_dbi"]] = None
    tolerance: Annotated[float, Share(  # unlike a call, the page always names one
        label=_TOLERANCE.label, low=_TOLERANCE.low, high=_TOLERANCE.high, help=_TOLERANCE.help, assumed=True,
    )] = DEFAULT_TOLERANCE
    design_orbit: Annotated[str, _ASKED["orbit"]] = "on"
    effort: Annotated[str, _ASKED["effort"]] = _ASKED_DEFAULTS.effort
    pricing: Annotated[str, Choice(label="Costs of the requirements in orbit", options=SWITCH)] = "off"
    system_trade: Annotated[str, Choice(label="Satellites against beams", options=SWITCH)] = "off"
    search: Annotated[str, Choice(label="Search for a design", options=SWITCH | {"answer": "Without costs"})] = "off"
    sizing: Annotated[str, Choice(
        label="Sweep of the beams", options={"off": "Off", "tapered": "Tapered", "all": "With arrays"})] = "tapered"
    # fmt: on

    @property
    def design_model(self) -> Model[object]:
        """The model that judges the tab's question."""
        return ORBIT if self.design_orbit == "on" or self.design_for == "density" else ALONE
