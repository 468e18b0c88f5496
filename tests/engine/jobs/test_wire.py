"""The JSON form in which a call of a stage goes to a worker."""

import json
import math
from dataclasses import dataclass
from typing import Any, get_type_hints

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from pydantic import TypeAdapter

from engine import Scenario
from engine.cache.calls import Call
from engine.design.requirements import Requirements
from engine.jobs import Slow
from engine.jobs.task import Task
from engine.jobs.wire import from_json, to_json, worker_stages
from engine.jobs.worker import register_all_stages
from tests.strategies import scenarios


@dataclass(frozen=True)
class Answer:
    text: str


def searching(
    scenario: Scenario, start: Scenario | None, asked: Requirements, limits: tuple[float, ...] = (), more: Any = None
) -> Answer:
    return Answer(repr((vars(scenario), start, asked, limits, more)))


def analysing(scenario: Scenario) -> Answer:
    return Answer("")


Slow("Searching", pool="search").register(searching)
Slow("Analysing", pool="analysis").register(analysing)


def search(start=None, fields=None, **kwargs):
    return Task(Call(searching, "key", fields or {}, (start, Requirements(beams=16)), kwargs), "Searching", "search")


@settings(max_examples=10, phases=[Phase.generate])
@given(scenarios())
def test_every_field_and_argument_comes_back_as_it_went(scenario):
    start = Scenario(rings=(1, 6), pattern="a" * 32).real_system().keeping("imported", "λ").keeping("tapered", "B")
    for each in (scenario, start):
        task = search(each, vars(each) | {"candidates": ()}, limits=(0.1 + 0.2, math.inf))
        assert from_json(to_json(task)).call.compute() == task.call.compute()


@pytest.mark.parametrize("value", [(1, 2), np.zeros(2), object(), Scenario()], ids=type)
def test_what_its_annotation_would_not_bring_back_is_not_sent(value):
    with pytest.raises(ValueError):
        to_json(search(more=value))


@pytest.mark.parametrize("name", ["os.getcwd", f"{__name__}.analysing"])
def test_only_a_search_or_an_orbit_can_be_named(name):
    _, *rest = json.loads(to_json(search()))
    with pytest.raises(ValueError, match="not a stage that workers run"):
        from_json(json.dumps([name, *rest]))


def test_every_search_and_orbit_of_the_engine_has_arguments_that_json_can_hold():
    register_all_stages()
    stages = [function for name, function in worker_stages.items() if name.startswith("engine.")]
    assert len(stages) >= 4
    for function in stages:
        for name, annotation in get_type_hints(function).items():
            assert name == "return" or TypeAdapter(annotation).json_schema(), (function, name)
