"""One module per screen. Each gives its `SCREEN` of panels and charts, its `layout` and its callbacks."""

from . import compare, paper, present, sizing_chart, tradeoffs

SCREENS = {module.SCREEN.name: module for module in (compare, tradeoffs, paper, present)}
CHARTS = {chart.id: chart for module in (compare, tradeoffs, paper) for chart in module.SCREEN.charts}
CHARTS[sizing_chart.SIZING.id] = sizing_chart.SIZING
