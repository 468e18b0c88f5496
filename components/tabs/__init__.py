"""One module per tab. Each gives its `layout()`, its `PANELS` and its `CHARTS`."""

from . import compare, paper, tradeoffs

TABS = {"compare": compare, "tradeoffs": tradeoffs, "paper": paper}
CHARTS = {chart.id: chart for chart in (*compare.CHARTS, *tradeoffs.CHARTS, *paper.CHARTS)}
