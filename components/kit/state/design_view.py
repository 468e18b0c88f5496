"""The keys of an address that belong to the Design tab."""

from collections.abc import Collection
from typing import Annotated, Any, Self, cast

from pydantic import model_validator

from engine.capacity.model import ALONE
from engine.design.requirements import MARKET_RESERVE, SYSTEM_FIELDS, Requirements
from engine.inputs.field_lists import PRICE_FIELDS
from engine.inputs.fields import SWITCH, Choice, Fields, Number, Share, one_line
from engine.inputs.model import Model
from engine.market.model import MARKET
from engine.orbit.model import ORBIT
from engine.studies.size_tolerance import DEFAULT_TOLERANCE

from .question import SYSTEMS

_ASKED, _ASKED_DEFAULTS = Requirements.specs(), Requirements(users=1)
# The view's key for each field of `Requirements` that the form has a box or a switch for.
KEYS = {
    "subscribers": "subscribers_needed", "users": "total_needed", "density": "density_needed", "beams": "design_beams",
    "antenna": "design_antenna", "max_size_m": "max_size_m", "worst_place": "worst_place",
    "min_gain_dbi": "min_gain_dbi", "tolerance": "tolerance", "reserve": "reserve", "effort": "effort",
    "system": "design_system", "altitudes_km": "design_altitudes_km", "most_planes": "design_planes",
    "wait_min": "design_wait_min",
}  # fmt: skip
REQUIREMENT_KEYS = ("design_for", "design_orbit", *KEYS.values())
# What a link from before these keys meant by its question.
BEFORE_TOLERANCE = {"tolerance": 0, "design_orbit": "off"}
BEFORE_RESERVE = {"reserve": 0, "design_for": "users"}
_AMOUNTS = ("subscribers", "users", "density")
_JUDGES: dict[str, Model[object]] = {"market": MARKET, "on": ORBIT, "off": ALONE}  # by `design_orbit`


def _always_named(name: str) -> Share:
    """Returns the declaration of a share that a call may leave out, but the page may not."""
    spec = cast(Number, _ASKED[name])
    return Share(label=spec.label, low=spec.low, high=spec.high, help=spec.help, assumed=spec.assumed)


class DesignView(Fields):
    # fmt: off
    design_for: Annotated[str, Choice(
        label="Given", options={name: name.title() for name in (*_AMOUNTS, "beams", "size")},
        help="Subscribers, users or a density find the fewest beams. Beams or a size find the most capacity.",
    )] = "subscribers"
    subscribers_needed: Annotated[int | None, _ASKED["subscribers"]] = None
    total_needed: Annotated[int | None, _ASKED["users"]] = None
    density_needed: Annotated[float | None, _ASKED["density"]] = None
    design_beams: Annotated[int | None, _ASKED["beams"]] = None  # None is the scenario's own number
    design_antenna: Annotated[str, _ASKED["antenna"]] = _ASKED_DEFAULTS.antenna
    max_size_m: Annotated[float | None, _ASKED["max_size_m"]] = None
    worst_place: Annotated[float, _ASKED["worst_place"]] = _ASKED_DEFAULTS.worst_place
    min_gain_dbi: Annotated[float | None, _ASKED["min_gain_dbi"]] = None
    tolerance: Annotated[float, _always_named("tolerance")] = DEFAULT_TOLERANCE
    reserve: Annotated[float, _always_named("reserve")] = MARKET_RESERVE
    design_orbit: Annotated[str, Choice(
        label="Judged", options={"market": "Over a market", "on": "In its constellation", "off": "Alone"},
        help=_ASKED["judge"].help)] = "on"
    effort: Annotated[str, _ASKED["effort"]] = _ASKED_DEFAULTS.effort
    design_system: Annotated[str, _ASKED["system"]] = "on"
    design_altitudes_km: Annotated[tuple[float, ...], _ASKED["altitudes_km"]] = _ASKED_DEFAULTS.altitudes_km
    design_planes: Annotated[int, _ASKED["most_planes"]] = _ASKED_DEFAULTS.most_planes
    design_wait_min: Annotated[float, _ASKED["wait_min"]] = _ASKED_DEFAULTS.wait_min
    pricing: Annotated[str, Choice(label="Costs of the requirements in orbit", options=SWITCH)] = "off"
    system_trade: Annotated[str, Choice(label="Satellites against beams", options=SWITCH)] = "off"
    search: Annotated[str, Choice(
        label="Search for a design", options=SWITCH | {"answer": "Without costs", "stopped": "Stopped"})] = "off"
    # Of a search that was stopped: what it had chosen for its best design, and the systems that it had found.
    stopped_at: Annotated[str, one_line("Best design so far", 2000)] = ""
    stopped_among: Annotated[str, SYSTEMS] = ""
    sizing: Annotated[str, Choice(
        label="Sweep of the beams", options={"off": "Off", "tapered": "Tapered", "all": "With arrays"})] = "tapered"
    # fmt: on

    @model_validator(mode="before")
    @classmethod
    def _drop_what_no_longer_applies(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("design_for") == "users" and values.get("design_orbit") == "market":
            values = values | {"design_orbit": "on"}  # a market has no users per satellite
        return values if values.get("search") == "stopped" else values | {"stopped_at": "", "stopped_among": ""}

    @property
    def design_model(self) -> Model[object]:
        """The model that judges the tab's question."""
        return _JUDGES[{"subscribers": "market", "density": "on"}.get(self.design_for, self.design_orbit)]

    @property
    def seeks_system(self) -> bool:
        return self.design_for == "subscribers" and self.design_system == "on"

    @property
    def idle_design_keys(self) -> set[str]:
        """The keys that the tab's question makes no use of. Their controls are hidden."""
        idle = {*_AMOUNTS, "beams"} - {self.design_for}
        if self.design_for not in _AMOUNTS or self.design_model is ALONE:  # no amount, or no sampling
            idle.add("reserve")
        if self.seeks_system:
            idle.add("antenna")
        else:
            idle |= set(SYSTEM_FIELDS) - ({"system"} if self.design_for == "subscribers" else set())
        is_judge_implied = self.design_for in ("subscribers", "density")
        return {KEYS[name] for name in idle} | ({"design_orbit"} if is_judge_implied else set())

    def outlasting(self, changed: Collection[str]) -> Self:
        """Returns the view once these fields or keys have changed. A new question or scenario withdraws the answer.

        Prices only rank what was found.
        """
        others = set(type(self).specs()) - set(REQUIREMENT_KEYS)
        if set(changed) <= {*others, *PRICE_FIELDS}:
            return self
        return self.trusting(search="off", stopped_at="", stopped_among="")

    def asking(self, asked: Requirements) -> Self:
        """Returns the view with its form filled in with a question."""
        values = dict(asked) | {"tolerance": asked.size_tolerance, "reserve": asked.reserve_share}
        judge = next(key for key, model in _JUDGES.items() if model is asked.model)
        form = {"design_for": asked.question, "design_orbit": judge} | {key: values[name] for name, key in KEYS.items()}
        idle = self.trusting(**form).idle_design_keys
        return self.trusting(**{key: value for key, value in form.items() if key not in idle})
