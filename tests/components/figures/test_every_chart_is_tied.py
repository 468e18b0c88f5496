from components.tabs import CHARTS
from tests.components.figures.plots import EVERY_CHART
from tests.components.ties import tied


def test_every_chart_has_a_test_of_its_numbers():
    """For a new chart, add a test marked `@draws("its-id")` to a test_*_numbers.py in this folder."""
    assert tied("figures", "chart") == {*CHARTS, *EVERY_CHART}
