"""A document with its results: what every figure, table and export is built from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from engine import PatternError, Scenario
from engine.antennas.designs import pattern_fields
from engine.inputs.model import Model
from engine.jobs import Pending, attempt

from .columns import MOST_COLUMNS, Column, columns_of, layout_key
from .document import Document
from .view import View

T = TypeVar("T")


@dataclass(frozen=True)
class Study:
    document: Document
    is_partial: bool = (
        False  # whether it goes on without designs that are slow, as it does without any that lack their pattern
    )
    most_columns: int | None = MOST_COLUMNS
    only: tuple[str, ...] | None = None  # the keys of a few columns, for a table that must fit a sheet

    @property
    def scenario(self) -> Scenario:
        return self.document.scenario

    @property
    def view(self) -> View:
        return self.document.view

    @property
    def title(self) -> str:
        return self.document.heading.title

    @property
    def model(self) -> Model[object]:
        """The model behind the open tab's answer."""
        return self.document.model

    @cached_property
    def prepared(self) -> "Study":
        """The study as its model takes it."""
        document = self.document.prepared
        return self if document is self.document else replace(self, document=document)

    @cached_property
    def wanted(self) -> list[Column]:
        return columns_of(self.scenario, self.view.pattern_name)

    @property
    def listed(self) -> list[Column]:
        """The columns that there is room for, whether or not their results are ready."""
        return self.wanted[: self.most_columns]

    @cached_property
    def absent(self) -> dict[str, Pending | PatternError]:
        """The reason why each listed column that has no result lacks it, by the column's key."""
        reasons: dict[str, Pending | PatternError] = {}
        for column in self.listed:
            if column.problem:
                reasons[column.key] = column.problem
            elif self.is_partial and isinstance(result := attempt(getattr, column, "result"), Pending):
                reasons[column.key] = result
        return reasons

    @cached_property
    def columns(self) -> list[Column]:
        return [each for each in self.listed if each.key not in self.absent and each.key in (self.only or [each.key])]

    def require_patterns(self) -> None:
        """Raises `PatternError` if any design lacks its pattern."""
        for column in self.listed:
            if column.problem:
                raise column.problem

    def in_parts(self, size: int) -> list["Study"]:
        keys = [each.key for each in self.columns]
        return [replace(self, only=tuple(keys[start : start + size])) for start in range(0, len(keys), size)]

    def live(self, design: str) -> Column:
        """Returns a design as the controls have it, whether or not it is ticked."""
        return next((each for each in self.listed if each.key == design), None) or Column.live(self.scenario, design)

    @cached_property
    def baseline(self) -> "Study | None":
        pinned = self.document.baseline
        return Study(Document(pinned, self.view), self.is_partial) if pinned else None

    @property
    def pinned_columns(self) -> list[Column]:
        return self.baseline.columns if self.baseline else []

    def by_design(self, compute: Callable[[Column], T]) -> dict[Column, T]:
        """Returns a table with an entry for each design, and for each of the baseline's."""
        return {each: compute(each) for each in (*self.columns, *self.pinned_columns)}

    def before(self, column: Column) -> Column | None:
        """Returns the same design in the pinned baseline, if there is one."""
        return next(filter(column.is_same_as, self.pinned_columns), None)

    @cached_property
    def is_in_total(self) -> bool:
        """Whether designs are compared by users in total, as they must be if their cells or reuse differ.

        Hidden candidates and the layout in the controls count too, so that hiding a design leaves the unit as it was.
        """
        scenarios = [self.scenario, *map(self.scenario.alone, self.scenario.candidates)]
        return len({layout_key(each) for each in (*scenarios, *(each.scenario for each in self.with_pinned))}) > 1

    @property
    def with_pinned(self) -> list[Column]:
        return self.listed + (self.baseline.listed if self.baseline else [])

    @property
    def users_name(self) -> str:
        return "users in total" if self.is_in_total else "users per beam per carrier"

    def scale(self, column: Column) -> int:
        """Returns the factor from users per beam per carrier to the measure in which the designs are compared."""
        return column.scenario.cell_carriers if self.is_in_total else 1

    def users(self, column: Column) -> int:
        return column.result.users_per_cell * self.scale(column)

    @property
    def ranked(self) -> list[Column]:
        return sorted(self.columns, key=lambda column: -self.users(column))

    def beams_key(self) -> object:
        """Returns a key that changes whenever a figure of the beams can: with the patterns, the view or the beam."""
        columns = [
            [each.name, each.pen, self.beam(each), *(getattr(each.scenario, n) for n in pattern_fields(each.design))]
            for each in self.columns
        ]
        return (
            columns,
            self.scenario.nadir_gain_dbi,
            self.scenario.edge_gain_dbi,
            dict(self.view),
            self.baseline and self.baseline.beams_key(),
        )

    def has_selection(self, column: Column) -> bool:
        return 0 <= self.view.beam < len(column.result.beams)

    def marks_beam(self, column: Column) -> bool:
        """Returns whether the maps point out `beam`. Beside the SINR, CDMA's limiting beam seldom matters."""
        view = self.view
        is_of_one_beam = view.cut == "beam" or view.quantity in ("beam", "interference", "outage")
        return (view.tab, view.curves) != ("compare", "sinr") or is_of_one_beam or self.has_selection(column)

    def beam(self, column: Column) -> int:
        """Returns the selected beam, or else the design's limiting one."""
        return self.view.beam if self.has_selection(column) else column.result.limiting_beam
