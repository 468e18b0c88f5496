"""Helpers for the charts on which a click puts a point in the controls."""

from engine.antennas.optimised import OPTIMISED
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED

from ..figures.style import Json
from ..state.columns import Column
from ..state.study import Study


def with_built_in_designs(study: Study) -> list[Column]:
    """Returns the designs shown, and the three that the antenna trade-offs draw whether or not they are ticked."""
    return list(dict.fromkeys([*study.columns, *(study.live(kind.name) for kind in (SHAPED, TAPERED, OPTIMISED))]))


def adopt(_: Study, trace: Json, point: Json) -> Json | None:
    """Returns the edits that put a clicked point in the controls.

    A trace's `meta` names the field on each axis. Without one, the point's `customdata` holds its edits.
    """
    if "meta" in trace:
        return {field: round(point[axis], 2) for axis, field in trace["meta"].items()}
    return point.get("customdata")
