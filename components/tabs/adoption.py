"""What the charts share whose points a click puts in the controls."""

from ..figures.style import Json
from ..state.columns import Column
from ..state.study import Study


def with_built_in_designs(study: Study) -> list[Column]:
    """The antenna trade-offs draw on these designs' fields and the margin floor, whichever designs are ticked."""
    return list(dict.fromkeys([*study.columns, *map(study.live, ("shaped", "tapered", "optimised"))]))


def adopt(_: Study, trace: Json, point: Json) -> Json | None:
    """A trace's `meta` names the field on each axis; otherwise a point's `customdata` holds its edits."""
    if "meta" in trace:
        return {field: round(point[axis], 2) for axis, field in trace["meta"].items()}
    return point.get("customdata")
