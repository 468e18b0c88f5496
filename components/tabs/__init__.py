"""The register of the features. The page, the downloads and the reports all follow it."""

from ..compare import tab as compare
from ..design import tab as design
from ..design.requirement import with_requirement
from ..market import tab as market
from ..orbit import tab as orbit
from ..tradeoffs import tab as tradeoffs
from ..validation import tab as validation
from .present import Present

_TABS = [
    with_requirement(compare.TAB),
    design.TAB,
    with_requirement(orbit.TAB),
    with_requirement(market.TAB),
    tradeoffs.TAB,
    validation.TAB,
]
TABS = {tab.name: tab for tab in _TABS}
_IN_TABS = {screen.name: screen for tab in _TABS for screen in tab.screens}
PRESENT = Present(_IN_TABS)
SCREENS = _IN_TABS | {PRESENT.screen.name: PRESENT.screen}
CHARTS = {chart.id: chart for tab in _TABS for chart in tab.charts}
SHEETS = {sheet.name: sheet for tab in _TABS for sheet in tab.all_sheets}
