"""What a feature declares. The page, the downloads and the reports all follow this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from markupsafe import Markup

from ..sheets import Sheet, as_csv
from ..state.study import Study
from .drawing import Screen
from .panels import Chart

Export = Callable[[Study], bytes]


@dataclass(frozen=True, kw_only=True)
class Chapter:
    """The part of the reports for a tab that has a model of its own. Its charts follow its finding."""

    heading: str
    finding: Callable[[Study], Markup]
    is_wanted: Callable[[Study], bool]  # whether the study has one


@dataclass(frozen=True, kw_only=True)
class Tab:
    name: str  # the View's `tab`
    screens: Sequence[Screen]
    sheets: Sequence[Sheet] = ()  # beside those of its charts
    files: Mapping[str, Export] = field(default_factory=dict)  # its other downloads, by name
    chapter: Chapter | None = None

    @property
    def charts(self) -> list[Chart]:
        return [chart for screen in self.screens for chart in screen.charts]

    @property
    def all_sheets(self) -> list[Sheet]:
        return [*self.sheets, *(chart.sheet for chart in self.charts if chart.sheet)]

    @property
    def exports(self) -> dict[str, Export]:
        """Its downloads by name, but for its pictures."""
        return {f"{sheet.name}.csv": partial(as_csv, sheet) for sheet in self.all_sheets} | dict(self.files)
