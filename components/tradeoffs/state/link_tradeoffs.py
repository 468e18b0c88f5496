"""The results that answer "What would a better link buy?"."""

from typing import NamedTuple

from engine import Scenario, highest_allowed, improvements, link_map, link_sweep
from engine.arrays import BoolArray, FloatArray
from engine.inputs.fields import as_text
from engine.studies.dead_spots import MapPoints, dead_along_sweep, dead_on_map, has_dead_spot
from engine.studies.link_sweeps import LinkMap
from engine.studies.sweeps import field_range

from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words

NEED_FIELDS = ("sinr_req_db", "pce_shadowed_db")  # those that can be solved for, given the users needed
_AXIS_FIELDS = {"sinr": "sinr_req_db", "pce": "pce_shadowed_db", "shadow": "shadow_probability"}
_STEPS_PER_DB = 10  # as on the sliders
_IMPROVEMENT_NAMES = {
    "sinr_req_db": "Coding",
    "pce_shadowed_db": "Power control",
    "shadow_probability": "Less shadowing",
    "ebn0_db": "Eb/N0",
    "terminal_eirp_dbm": "Terminal EIRP",
}


def _leaves_dead_spot(column: Column, field: str, value: float) -> bool:
    """Returns whether the design would have a dead spot with one field changed."""
    return has_dead_spot(column.scenario.replace(**{field: value}), column.design)


def map_fields(study: Study) -> tuple[str, str]:
    """Returns the fields on the x and y axes of the maps of capacity."""
    x, y = study.view.map_axes.split("-")
    return _AXIS_FIELDS[x], _AXIS_FIELDS[y]


class CapacityMap(NamedTuple):
    grid: LinkMap
    dead: MapPoints  # as many as there is room to mark


def capacity_maps(study: Study) -> dict[Column, CapacityMap]:
    fields = map_fields(study)
    return {
        each: CapacityMap(
            link_map(each.scenario, each.design, *fields), dead_on_map(each.scenario, each.design, *fields)
        )
        for each in study.columns
    }


def has_link_with_users(study: Study) -> bool:
    return any(link_map(each.scenario, each.design, *map_fields(study)).users.any() for each in study.columns)


class Gain(NamedTuple):
    """What one small improvement of the link buys one design."""

    field: str
    before: float
    after: float
    users: float  # per beam per carrier
    has_dead_spot: bool

    @property
    def name(self) -> str:
        return _IMPROVEMENT_NAMES[self.field]

    @property
    def step(self) -> str:
        """The change as a label, such as "4 → 3 dB"."""
        return f"{as_text(self.before).replace('-', '−')} → {Scenario.specs()[self.field].show(self.after)}"


def _gains(column: Column) -> dict[str, Gain]:
    scenario = column.scenario
    return {
        field: Gain(
            field, getattr(scenario, field), value, users[column.design], _leaves_dead_spot(column, field, value)
        )
        for field, value, users in improvements(scenario)
    }


class Improvements(NamedTuple):
    """The table of what each improvement buys."""

    gains: dict[Column, dict[str, Gain]]  # by field
    ranked: list[Gain]  # the first design's, in the order of what they buy for all the designs

    @classmethod
    def of(cls, study: Study) -> "Improvements":
        gains = study.by_design(_gains)

        def bought(step: Gain) -> float:
            return sum(gains[each][step.field].users * study.scale(each) for each in study.columns)

        return cls(gains, sorted(gains[study.columns[0]].values(), key=bought, reverse=True))

    @property
    def possible(self) -> list[str]:
        """The ranked fields, without those that are at their limit already."""
        return [each.field for each in self.ranked if each.after != each.before]


def has_improvement_with_users(study: Study) -> bool:
    table = Improvements.of(study)
    gains = (table.gains[each][field].users for each in study.columns for field in table.possible)
    return any(map(study.users, study.columns)) or any(gains)


class Sweep(NamedTuple):
    """One design at every value of one field's slider."""

    values: FloatArray
    users: FloatArray  # per beam per carrier
    is_dead: BoolArray

    @classmethod
    def of(cls, scenario: Scenario, field: str, steps_per_db: int = _STEPS_PER_DB) -> "Sweep":
        (low, high), (design,) = field_range(field), scenario.designs
        count = round(steps_per_db * (high - low)) + 1
        return cls(*link_sweep(scenario, design, field, count), dead_along_sweep(scenario, design, field, count))


class Allowance(NamedTuple):
    """The highest value of a field at which a design carries the users needed."""

    value_db: float | None  # None if no value will do
    is_end_of_range: bool = False  # so a higher one might do too
    has_dead_spot: bool = False

    @classmethod
    def of(cls, column: Column, field: str, users: int) -> "Allowance":
        if (value_db := highest_allowed(column.scenario, column.design, field, users)) is None:
            return cls(None)
        return cls(value_db, value_db == field_range(field)[1], _leaves_dead_spot(column, field, value_db))

    @property
    def label(self) -> str:
        if self.value_db is None:
            return "none"
        value = f"{self.value_db:g} dB or more" if self.is_end_of_range else f"{words.number(self.value_db, 2)} dB"
        return f"{value}, with a dead spot" if self.has_dead_spot else value


class Need(NamedTuple):
    """The table of capacity against one of `NEED_FIELDS`."""

    sweeps: dict[Column, Sweep]
    allowed: dict[Column, Allowance]  # empty if no users are asked for

    @classmethod
    def of(cls, study: Study, field: str, users: int | None) -> "Need":
        allowed = {each: Allowance.of(each, field, users) for each in study.columns} if users else {}
        return cls(study.by_design(lambda each: Sweep.of(each.scenario, field)), allowed)


def needs(study: Study, default_users: int | None = None) -> dict[str, Need]:
    return {field: Need.of(study, field, study.view.users_needed or default_users) for field in NEED_FIELDS}


def has_curve_with_users(study: Study) -> bool:
    return any(Sweep.of(each.scenario, field).users.any() for each in study.columns for field in NEED_FIELDS)
