"""The keys of an address that belong to the Orbit tab."""

from typing import Annotated, Any

from pydantic import model_validator

from engine.inputs.fields import SWITCH, Choice, Fields, Text
from engine.orbit.contours import Position
from engine.orbit.smallest import USUAL_PLANES, Limits


class OrbitView(Fields):
    # fmt: off
    orbit_study: Annotated[str, Choice(
        label="Study of the constellation", options={"unused": "Not opened yet"} | SWITCH)] = "unused"
    orbit_design: Annotated[str, Text(
        label="Design on the Earth's map", pattern=r"\w{0,30}", described="empty, a design, or c1, c2, ...")] = ""
    latitude_deg: Annotated[float, Position.specs()["latitude_deg"]] = 41.0
    longitude_deg: Annotated[float, Position.specs()["longitude_deg"]] = 12.0
    orbit_variants: Annotated[str, Choice(
        label="Curves with diversity and a pointing error", options={"auto": "If quick"} | SWITCH)] = "auto"
    smallest: Annotated[str, Choice(label="Search for the smallest constellation", options=SWITCH)] = "off"
    most_planes: Annotated[int, Limits.specs()["most_planes"]] = USUAL_PLANES
    wait_min: Annotated[float | None, Limits.specs()["wait_min"]] = None
    # fmt: on

    @model_validator(mode="before")
    @classmethod
    def _remember_the_orbit_tab(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Starts the study of the constellation when its tab is first opened. The reports then cover it."""
        is_opened = values.get("tab") == "orbit" and values.get("orbit_study", "unused") == "unused"
        return values | {"orbit_study": "on"} if is_opened else values
