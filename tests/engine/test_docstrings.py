"""Each public function says what it takes and gives, with an example that runs."""

import doctest
import inspect

import pytest

import engine

PUBLIC = {name: getattr(engine, name) for name in engine.__all__}
FUNCTIONS = [name for name, each in PUBLIC.items() if inspect.isfunction(each)]
LONG_EXAMPLES = {"evaluate_orbit", "find_design", "frontier", "fewest_beams"}


def case(name):
    return pytest.param(name, marks=[pytest.mark.slow] if name in LONG_EXAMPLES else [])


@pytest.mark.parametrize("name", [*map(case, FUNCTIONS), "Scenario"])
@pytest.mark.slow
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for examples in doctest.DocTestFinder().find(PUBLIC[name], globs=dict(PUBLIC)):
        runner.run(examples)
    assert runner.tries > 0
    assert runner.failures == 0
