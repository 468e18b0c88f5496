"""What the page shows of a scenario. None of it changes a result."""

from typing import Annotated, Any, cast

from pydantic import model_validator

from engine.design.requirements import Requirements
from engine.inputs.fields import Choice, Fields, Number, Requirement, Share, Text, one_line
from engine.inputs.scenario import MOST_CELLS
from engine.orbit.contours import Position
from engine.studies.size_tolerance import DEFAULT_TOLERANCE

LIMITING_BEAM = -1
ALL_BEAMS = 0
_SWITCH = {"off": "Off", "on": "On"}
_ASKED, _ASKED_DEFAULTS = Requirements.specs(), Requirements(users=1)
REQUIREMENT_KEYS = (
    "design_for", "total_needed", "density_needed", "design_beams", "design_antenna", "max_size_m", "worst_place",
    "min_gain_dbi", "tolerance", "design_orbit", "effort",
)  # fmt: skip
# What a link from before these keys meant by its question.
BEFORE_TOLERANCE = {"tolerance": 0, "design_orbit": "off"}
_TOLERANCE = cast(Requirement, _ASKED["tolerance"])
QUESTION_LABELS = {
    "ranking": "How firm is the ranking?",
    "antenna": "What does coverage cost?",
    "system": "What does a real system cost?",
    "link": "What would a better link buy?",
}


class View(Fields):
    # fmt: off
    tab: Annotated[str, Choice(
        label="Tab", options={
        "compare": "Compare", "design": "Design", "orbit": "Orbit", "tradeoffs": "Trade-offs", "paper": "Validation",
    })] = "compare"
    present: Annotated[str, Choice(label="Present", options=_SWITCH)] = "off"
    quantity: Annotated[str, Choice(label="Map quantity", options={
        "serving": "Gain", "margin": "Gain margin", "beam": "One beam", "interference": "Interference",
        "headroom": "Headroom", "outage": "Outage", "ci": "C/I", "users": "Users", "colours": "Colours",
    })] = "serving"
    projection: Annotated[str, Choice(
        label="Map axes", options={"deg": "Degrees", "km": "km", "3d": "3D"})] = "deg"
    beam: Annotated[int, Number(
        label="Selected beam", low=LIMITING_BEAM, high=MOST_CELLS - 1, whole=True)] = LIMITING_BEAM
    azimuth_deg: Annotated[float, Number(label="Azimuth", unit="°", low=0, high=360, step=1)] = 0.0
    cut: Annotated[str, Choice(
        label="Gain in the cut", options={"serving": "Serving", "beam": "Sidelobes"})] = "serving"
    curves: Annotated[str, Choice(
        label="Curves", options={"outage": "Outage", "ci": "C/I", "sinr": "SINR"})] = "outage"
    inner: Annotated[int, Number(label="Beams counted", low=ALL_BEAMS, high=MOST_CELLS, whole=True)] = ALL_BEAMS
    outage_scale: Annotated[str, Choice(
        label="Outage scale", options={"linear": "Linear", "log": "Log"})] = "linear"
    per_beam: Annotated[str, Choice(
        label="Table of beams", options={"capacity": "Interference", "datasheet": "Datasheet"})] = "capacity"
    question: Annotated[str, Choice(label="Trade-off", options={"auto": "The first"} | QUESTION_LABELS)] = "auto"
    map_axes: Annotated[str, Choice(label="Link map axes", options={
        "sinr-pce": "SINR and σ", "sinr-shadow": "SINR and shadowing", "pce-shadow": "σ and shadowing",
    })] = "sinr-pce"
    users_needed: Annotated[int | None, Requirement(label="Users needed per beam per carrier", high=10**7)] = None
    reading: Annotated[str, Choice(
        label="Reading of the paper", options={"inferred": "As inferred", "printed": "As printed"})] = "inferred"
    monte_carlo: Annotated[str, Choice(label="Monte Carlo check", options=_SWITCH)] = "off"
    frontier: Annotated[str, Choice(label="Optimiser's frontier", options={"auto": "If quick"} | _SWITCH)] = "auto"
    ranking: Annotated[str, Choice(label="Test of the ranking", options={"auto": "If quick"} | _SWITCH)] = "auto"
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
    pricing: Annotated[str, Choice(label="Costs of the requirements in orbit", options=_SWITCH)] = "off"
    system_trade: Annotated[str, Choice(label="Satellites against beams", options=_SWITCH)] = "off"
    search: Annotated[str, Choice(label="Search for a design", options=_SWITCH | {"answer": "Without costs"})] = "off"
    sizing: Annotated[str, Choice(
        label="Sweep of the beams", options={"off": "Off", "tapered": "Tapered", "all": "With arrays"})] = "tapered"
    orbit_study: Annotated[str, Choice(
        label="Study of the constellation", options={"unused": "Not opened yet"} | _SWITCH)] = "unused"
    orbit_design: Annotated[str, Text(
        label="Design on the Earth's map", pattern=r"\w{0,30}", described="empty, a design, or c1, c2, ...")] = ""
    latitude_deg: Annotated[float, Position.specs()["latitude_deg"]] = 41.0
    longitude_deg: Annotated[float, Position.specs()["longitude_deg"]] = 12.0
    orbit_check: Annotated[str, Choice(label="Simulation of the constellation", options=_SWITCH)] = "off"
    pattern_name: Annotated[str, one_line("Imported file's name", 100)] = ""
    # fmt: on

    @model_validator(mode="before")
    @classmethod
    def _open_what_is_asked_for(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Opens, for a link that names no question, the one whose charts its keys set."""
        if values.get("question", "auto") != "auto":
            return values
        if values.get("ranking") == "on":
            return values | {"question": "ranking"}
        if values.get("frontier") == "on":
            return values | {"question": "antenna"}
        is_of_the_link = values.get("users_needed") or values.get("map_axes", "sinr-pce") != "sinr-pce"
        return values | {"question": "link"} if is_of_the_link else values

    @model_validator(mode="before")
    @classmethod
    def _remember_the_orbit_tab(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Starts the study of the constellation when its tab is first opened. The reports then cover it."""
        is_opened = values.get("tab") == "orbit" and values.get("orbit_study", "unused") == "unused"
        return values | {"orbit_study": "on"} if is_opened else values

    @property
    def screen(self) -> str:
        if self.present == "on":
            return "present"
        question = "ranking" if self.question == "auto" else self.question
        return f"tradeoffs-{question}" if self.tab == "tradeoffs" else self.tab
