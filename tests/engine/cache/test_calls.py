"""The JSON form in which a call of a stage goes to a worker."""

import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from engine import Scenario
from engine.cache import Slow
from engine.cache.calls import Call, SlowStage, register
from engine.design.requirements import Requirements


@dataclass(frozen=True)
class Answer:
    text: str


class Point(NamedTuple):
    x: int


def searching(scenario, *args, **kwargs):
    return Answer(repr((scenario.rings, args, kwargs)))


def analysing(scenario):
    return Answer("")


SEARCH = register(SlowStage(searching, Answer, Slow("Searching", pool="search")))
ANALYSIS = register(SlowStage(analysing, Answer, Slow("Analysing", pool="analysis")))


def test_values_tuples_and_models_come_back_as_they_went():
    scenario = Scenario(rings=(1, 6), pattern="a" * 32).real_system().keeping("imported", "λ").keeping("tapered", "B")
    args = scenario, Requirements(beams=16), (1, (2.5, None), [True]), 0.1 + 0.2, float("inf")
    call = Call(SEARCH, "key", {"rings": (1, 6)}, args, {"options": {"tuple": [1], 2: "model"}})
    again = Call.from_json(call.to_json())
    assert (again, again.compute()) == (call, call.compute())


@pytest.mark.parametrize("value", [Point(1), np.zeros(2), object(), Scenario().trusting(sinr_req_db=99)], ids=type)
def test_what_would_not_come_back_is_not_sent(value):
    with pytest.raises(ValueError):
        Call(SEARCH, "key", {}, (value,), {}).to_json()


@pytest.mark.parametrize("name", ["os.getcwd", f"{__name__}.analysing"])
def test_only_a_search_or_an_orbit_can_be_named(name):
    plain = json.loads(Call(SEARCH, "key", {}, (), {}).to_json())
    with pytest.raises(ValueError, match="not a stage that workers run"):
        Call.from_json(json.dumps(plain | {"stage": name}))


def test_only_a_model_can_be_built():
    text = Call(SEARCH, "key", {}, (Scenario(),), {}).to_json()
    with pytest.raises(ValueError, match="not a model"):
        Call.from_json(text.replace(f"{Scenario.__module__}.Scenario", "pathlib.Path"))
