"""Marks that say which chart or sheet a test ties to the engine, and the search for them that the guards use."""

from importlib import import_module
from pathlib import Path

import pytest

from tests.components.line_ups import ALIKE, LINE_UPS, MIXED

on_each_line_up = pytest.mark.parametrize("line_up", LINE_UPS.values(), ids=LINE_UPS)
on_both_models = pytest.mark.parametrize("line_up", [ALIKE, MIXED], ids=["alike", "mixed"])


def draws(*charts):
    """The test is given each id as `chart`."""
    return pytest.mark.parametrize("chart", charts)


def writes(*sheets):
    """The test is given each name as `sheet`."""
    return pytest.mark.parametrize("sheet", sheets)


def tied(folder, argument):
    """The values that `argument` takes in the folder's test_*_numbers.py."""
    paths = (Path(__file__).parent / folder).glob("test_*_numbers.py")
    modules = [import_module(f"{__package__}.{folder}.{path.stem}") for path in paths]
    tests = [test for module in modules for name, test in vars(module).items() if name.startswith("test_")]
    marks = [mark for test in tests for mark in getattr(test, "pytestmark", []) if mark.name == "parametrize"]
    return {value for mark in marks if mark.args[0] == argument for value in mark.args[1]}
