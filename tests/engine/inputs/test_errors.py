"""Bad input raises `InputError` wherever it is given, and the error can pass between processes."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pydantic
import pytest

from engine import InputError, Scenario
from engine.design.requirements import Requirements
from engine.inputs.text import NotText
from engine.patterns.model import PatternError, Unanswered
from engine.patterns.store import MissingPattern
from engine.patterns.tables.repeats import Clash

BAD_VALUES = [{"sinr_req_db": 99, "seed": -1}, {"sinr": 4}, {"self": 1}, {"coverage_half_angle_deg": 70}]


def raised_by(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    return caught.value


@pytest.mark.parametrize("values", BAD_VALUES)
def test_the_constructor_gives_the_same_problems_as_parse(values):
    error, parsed = raised_by(Scenario, **values), raised_by(Scenario.parse, values)
    assert set(error.problems) == set(values)
    assert (str(error), error.args, vars(error)) == (str(parsed), parsed.args, vars(parsed))


def test_every_set_of_fields_raises_it():
    assert list(raised_by(Requirements, beams=2).problems) == ["beams"]


@pytest.mark.parametrize("build", [lambda values: Scenario(**values), Scenario.model_validate])
def test_programs_that_catch_pydantics_error_go_on_working(build):
    with pytest.raises(pydantic.ValidationError) as caught:
        build({"sinr_req_db": 99, "sinr": 4})
    assert isinstance(caught.value, ValueError)
    assert [(each["loc"], each["type"], each["input"]) for each in caught.value.errors()] == [
        (("sinr_req_db",), "value_error", 99),
        (("sinr",), "extra_forbidden", 4),
    ]


@pytest.mark.parametrize(
    "error",
    [
        InputError({"reuse": "Too many."}, {"reuse": ("carriers",)}),
        *(raised_by(Scenario, **values) for values in BAD_VALUES),
        PatternError("no gains", line=3),
        Unanswered("unit", "Which unit?", "dbi", line=2),
        MissingPattern("gone"),
        Clash(4, 9),
        NotText(7),
    ],
    ids=lambda error: type(error).__name__,
)
def test_errors_survive_pickling(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), copy.args, vars(copy)) == (type(error), str(error), error.args, vars(error))


@pytest.mark.slow
def test_one_bad_value_leaves_a_pool_of_processes_working():
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as executor:
        assert list(executor.submit(Scenario, sinr_req_db=99).exception(60).problems) == ["sinr_req_db"]
        assert executor.submit(Scenario, sinr_req_db=5).result(60) == Scenario(sinr_req_db=5)
    with context.Pool(1) as pool, pytest.raises(InputError, match="sinr_req_db"):
        pool.apply_async(Scenario.parse, [{"sinr_req_db": 99}]).get(60)
