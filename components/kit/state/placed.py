"""The designs of a study in a model that places every satellite, with their results there."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property, partial
from typing import Generic, TypeVar

from engine import Scenario
from engine.inputs.model import Model
from engine.jobs import gather

from .columns import Column
from .study import Study

Result = TypeVar("Result")


class Placed(ABC, Generic[Result]):
    model: Model[Result]

    def __init__(self, original: Study) -> None:
        self.original = original

    @abstractmethod
    def merit(self, result: Result) -> float:
        """Returns the figure by which designs are ranked."""

    @cached_property
    def study(self) -> Study:
        """The same study as the model takes it, without the designs whose pattern is missing."""
        document = replace(self.original.document, scenario=self.model.prepare(self.original.scenario), baseline=None)
        return replace(self.original, document=document, is_partial=False)

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    @property
    def columns(self) -> list[Column]:
        return self.study.columns

    @cached_property
    def results(self) -> dict[str, Result]:
        """By the key of each column."""
        found = gather([partial(self.model.evaluate, each.scenario, each.design) for each in self.columns])
        return {column.key: result for column, result in zip(self.columns, found, strict=True)}

    @property
    def ranked(self) -> list[Column]:
        return sorted(self.columns, key=lambda each: -self.merit(self.results[each.key]))

    @cached_property
    def featured(self) -> Column:
        """The design on the maps: the one chosen, or else the best."""
        chosen = [each for each in self.columns if each.key == self.original.view.orbit_design]
        if chosen or len(self.columns) == 1:  # its map then need not wait for any capacity
            return (chosen or self.columns)[0]
        return self.ranked[0]
