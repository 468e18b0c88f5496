"""What the page shows of a scenario. None of it changes a result."""

from typing import Annotated, Any

from pydantic import model_validator

from engine.inputs.fields import SWITCH, Choice, Number, Requirement, one_line
from engine.inputs.model import Model
from engine.inputs.scenario import MOST_CELLS
from engine.market.model import MARKET
from engine.orbit.model import ORBIT

from .design_view import DesignView
from .market_view import MarketView
from .orbit_view import OrbitView

LIMITING_BEAM = -1
ALL_BEAMS = 0
QUESTION_LABELS = {
    "ranking": "How firm is the ranking?",
    "antenna": "What does coverage cost?",
    "system": "What does a real system cost?",
    "link": "What would a better link buy?",
}


class View(MarketView, OrbitView, DesignView):
    # fmt: off
    tab: Annotated[str, Choice(
        label="Tab", options={
        "compare": "Compare", "design": "Design", "orbit": "Orbit", "market": "Market", "tradeoffs": "Trade-offs",
        "paper": "Validation",
    })] = "compare"
    present: Annotated[str, Choice(label="Present", options=SWITCH)] = "off"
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
    monte_carlo: Annotated[str, Choice(label="Monte Carlo check", options=SWITCH)] = "off"
    frontier: Annotated[str, Choice(label="Optimiser's frontier", options={"auto": "If quick"} | SWITCH)] = "auto"
    ranking: Annotated[str, Choice(label="Test of the ranking", options={"auto": "If quick"} | SWITCH)] = "auto"
    orbit_check: Annotated[str, Choice(label="Simulation of the constellation", options=SWITCH)] = "off"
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

    @property
    def tab_screen(self) -> str:
        """The name of the open tab's screen, even while its slide is shown."""
        question = "ranking" if self.question == "auto" else self.question
        return f"tradeoffs-{question}" if self.tab == "tradeoffs" else self.tab

    @property
    def screen(self) -> str:
        return "present" if self.present == "on" else self.tab_screen

    @property
    def own_model(self) -> Model[object] | None:
        """The model in which the open tab studies any scenario, if it has one."""
        return self.model_on(self.tab)

    def model_on(self, tab: str) -> Model[object] | None:
        return {"design": self.design_model, "orbit": ORBIT, "market": MARKET}.get(tab)
