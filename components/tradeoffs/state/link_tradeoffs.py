"""The results that answer "What would a better link buy?"."""

from typing import NamedTuple

from engine import highest_allowed, improvements, link_map, link_sweep
from engine.arrays import BoolArray, FloatArray
from engine.studies.dead_spots import dead_along_sweep, has_dead_spot
from engine.studies.link_sweeps import Improvement
from engine.studies.sweeps import field_range

from ...kit.state.columns import Column
from ...kit.state.study import Study

NEED_FIELDS = ("sinr_req_db", "pce_shadowed_db")  # those that can be solved for, given the users needed
_AXIS_FIELDS = {"sinr": "sinr_req_db", "pce": "pce_shadowed_db", "shadow": "shadow_probability"}
_STEPS_PER_DB = 10  # as on the sliders


def leaves_dead_spot(column: Column, field: str, value: float) -> bool:
    """Returns whether the design would have a dead spot with one field changed."""
    return has_dead_spot(column.scenario.replace(**{field: value}), column.design)


def map_fields(study: Study) -> tuple[str, str]:
    """Returns the fields on the x and y axes of the maps of capacity."""
    x, y = study.view.map_axes.split("-")
    return _AXIS_FIELDS[x], _AXIS_FIELDS[y]


def has_link_with_users(study: Study) -> bool:
    return any(link_map(each.scenario, each.design, *map_fields(study)).users.any() for each in study.columns)


def ranked_improvements(study: Study) -> list[Improvement]:
    """Returns the improvements, the best first, with the users gained by column key and in the study's measure."""
    merged: dict[str, Improvement] = {}
    for column in study.columns:
        for field, value, gained in improvements(column.scenario):
            users = gained[column.design] * study.scale(column)
            merged.setdefault(field, Improvement(field, value, {})).users_gained[column.key] = users
    return sorted(merged.values(), key=lambda each: -sum(each.users_gained.values()))


def possible_improvements(study: Study) -> list[Improvement]:
    """Returns the ranked improvements, without those whose field is at its limit already."""
    return [each for each in ranked_improvements(study) if each.value != getattr(study.scenario, each.field)]


def has_improvement_with_users(study: Study) -> bool:
    gains = (gain for each in possible_improvements(study) for gain in each.users_gained.values())
    return any(map(study.users, study.columns)) or any(gains)


def _slider_steps(field: str) -> int:
    low, high = field_range(field)
    return round(_STEPS_PER_DB * (high - low)) + 1


def need_curve(column: Column, field: str) -> tuple[FloatArray, FloatArray]:
    """Returns every value of the field's slider, and the users per beam per carrier at each."""
    return link_sweep(column.scenario, column.design, field, points=_slider_steps(field))


def need_dead_spots(column: Column, field: str) -> BoolArray:
    """Returns whether the design has a dead spot at each value of its `need_curve`."""
    return dead_along_sweep(column.scenario, column.design, field, _slider_steps(field))


def has_curve_with_users(study: Study) -> bool:
    return any(need_curve(each, field)[1].any() for each in study.columns for field in NEED_FIELDS)


class Allowance(NamedTuple):
    """The highest value of a field at which a design carries the users needed."""

    value_db: float | None  # None if no value will do
    is_end_of_range: bool = False  # so a higher one might do too
    has_dead_spot: bool = False

    @classmethod
    def of(cls, column: Column, field: str, users: int) -> "Allowance":
        if (value_db := highest_allowed(column.scenario, column.design, field, users)) is None:
            return cls(None)
        return cls(value_db, value_db == field_range(field)[1], leaves_dead_spot(column, field, value_db))
