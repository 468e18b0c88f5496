"""Choosing the constellation, on Orbit and on Market: its controls, the search for the smallest, and its waits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import InputError, Scenario
from engine.inputs.walker import KEY, walker_text
from engine.jobs import if_ready
from engine.orbit.smallest import ConstellationSearch, Limits, Option, smallest_constellations, star_instead
from engine.orbit.zone import Zone

from ..kit.figures.style import Json, Look, blank
from ..kit.sheets import Rows, Sheet
from ..kit.state.follow_on import ELEVATION
from ..kit.state.study import Study
from ..kit.state.walker_edits import shown_notation
from ..kit.text.markup import edit_button, header_row, join, table, tag
from ..kit.widgets.controls import Controls, step_button
from ..kit.widgets.panels import Chart, Html, Panel
from . import search_words
from .figures import wait_figure
from .sentences import origin
from .slide import waits_basis
from .state import obstacle
from .tables import WaitTable, wait_table

_FIELDS = ("altitude_km", ELEVATION, KEY)
_LIMITS = tuple(Limits.specs())
_CLOSE = {"smallest": "off"}


def _option_row(found: ConstellationSearch, option: Option, limits: Limits, in_use: str) -> Markup:
    planes, satellites, notation, *figures = search_words.cells(found, option, limits)
    action = tag("span.note", "In use") if notation == in_use else edit_button("Adopt", "", **{KEY: notation})
    cells = (tag("td", each) for each in (satellites, notation, *figures, action))
    return tag("tr.fewest" if option == found.best else "tr", tag("th", planes, scope="row"), *cells)


def search_result(scenario: Scenario, zone: Zone, limits: Limits) -> Markup:
    """Returns the smallest constellation, and a table of the best for each number of planes; or why there is none."""
    try:
        found = smallest_constellations(scenario, zone, limits.most_planes, limits.wait_min)
    except InputError as error:
        return tag("p.error", str(error), role="alert")
    in_use = shown_notation(scenario)
    rows = (_option_row(found, each, limits, in_use) for each in found.options)
    return join(
        [
            tag("p.finding", search_words.finding(found, limits)),
            table([header_row(*search_words.headings(limits), "")], rows),
            tag("p.note", search_words.searched(found, limits)),
        ]
    )


@dataclass(frozen=True, kw_only=True)
class Chooser:
    """The parts that a screen mounts. It lists `controls` and `panels` among its own, and `waits` among its charts."""

    name: str  # the screen's, with which the parts' ids begin
    zone: Callable[[Study], Zone | None]  # the latitudes to cover; None while there are no users
    is_running: Callable[[Study], bool]  # whether the screen's study is shown

    controls = (*_FIELDS, *_LIMITS)

    def fields(self, controls: Controls) -> list[Component]:
        """Returns the boxes and the button, for a row of the screen's form."""
        hint = "The fewest satellites that leave no gap, or that keep waits short"
        button = step_button("Find the smallest", {"smallest": "on"}, hint, style="find-smallest")
        return [*map(controls.asked, _FIELDS), button]

    def notes(self, controls: Controls) -> list[Component]:
        """Returns what goes under that row: the boxes' errors, and any offer of a better constellation."""
        return [*map(controls.error, _FIELDS), self._offer.slot("offer")]

    def card(self, controls: Controls) -> html.Section:
        """Returns the search's card, which is hidden until the button is clicked."""
        boxes = [controls.asked("most_planes"), controls.asked("wait_min", placeholder="no gap")]
        heading = html.Div(html.H2("The smallest constellation"), className="head")
        close = step_button("Close", _CLOSE, style="link")
        limits = html.Div([heading, *boxes, *map(controls.error, _LIMITS), close])
        parts = [limits, self._result.slot()]
        return html.Section(parts, id=f"{self.name}-smallest-card", className="card smallest", hidden=True)

    @property
    def panels(self) -> list[Panel]:
        card = Panel(
            f"{self.name}-smallest-card", lambda study: study.view.smallest == "off", "hidden", needs_results=False
        )
        return [card, self._offer, self._result]

    @cached_property
    def _offer(self) -> Html:
        def content(study: Study) -> Markup:
            if obstacle(study) or not self.is_running(study) or not (zone := self.zone(study)):
                return Markup()
            if star := if_ready(star_instead, study.scenario, zone):
                button = edit_button("Make it a star", "", **{KEY: walker_text(star)})
                return tag("p", search_words.STAR_ADVICE, " ", button)
            if study.view.smallest == "off" and (saving := if_ready(search_words.saving, study.scenario, zone)):
                return tag("p", saving, " ", edit_button("See the choices", "", smallest="on"))
            return Markup()

        return Html(f"{self.name}-offer", content, needs_results=False, can_wait=True)

    @cached_property
    def _result(self) -> Html:
        def content(study: Study) -> Markup:
            if study.view.smallest == "off":
                return Markup()
            if not (zone := self.zone(study)):
                return tag("p", "Choose a market first: the constellation is found for its latitudes.")
            limits = Limits(most_planes=study.view.most_planes, wait_min=study.view.wait_min)
            return search_result(study.scenario, zone, limits)

        return Html(f"{self.name}-smallest", content, needs_results=False, stop=_CLOSE)

    def _wait_table(self, study: Study) -> WaitTable | None:
        zone = self.zone(study) if self.is_running(study) else None
        return found if zone and (found := wait_table(study.scenario, zone)).has_waits else None

    @cached_property
    def waits(self) -> Chart:
        """The waits by latitude, which is shown only where there are any."""

        def figure(study: Study, look: Look) -> Json:
            return wait_figure(found, look) if (found := self._wait_table(study)) else blank(look)

        def rows(study: Study) -> Rows:
            yield WaitTable._fields
            yield from zip(*(each.tolist() for each in self._wait_table(study) or ()), strict=True)

        return Chart(
            id=f"{self.name}-waits",
            heading=lambda _: "Waiting for a satellite",
            figure=figure,
            sheet=Sheet(name=f"{self.name}-waits", rows=rows, notes=lambda study: [origin(study.scenario)]),
            note=lambda study: search_words.waits_note(self._wait_table(study)),
            subjects=lambda study: study.columns[:1],
            basis=waits_basis,
            stop={f"{self.name}_study": "off"},
            applies=lambda study: self._wait_table(study) is not None,
        )
