from components.tabs import SHEETS
from tests.components.ties import tied


def test_every_sheet_has_a_test_of_its_numbers():
    """For a new sheet, add a test marked `@writes("its-name")` to a test_*_numbers.py in this folder."""
    assert tied("exports", "sheet") == set(SHEETS)
