"""The study as the Orbit tab sees it: in the real system, with each design's capacity in the constellation."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from engine import InputError, OrbitResult, Scenario
from engine.inputs.field_lists import CONSTELLATION_FIELDS
from engine.orbit.constellation import constellation_of, mean_overlap
from engine.orbit.evaluation import orbit_result
from engine.orbit.ground import Overflight, overflight
from engine.orbit.model import ORBIT
from engine.orbit.serving import rankings_bytes

from ..kit.state.columns import Column
from ..kit.state.placed import Placed
from ..kit.state.study import Study

TRIED_POINTING_ERROR_DEG = 1.0
_QUICK_OVERLAP = 15  # satellites over a place, on average; a variant then takes up to some ten seconds
_QUICK_BYTES = 16e6  # of rankings; larger ones are not kept, so each change to the link would make them again
_DEFAULT = Scenario()


class Variant(NamedTuple):
    """A design with one setting of the constellation changed."""

    field: str
    column: Column

    @property
    def result(self) -> OrbitResult:
        return orbit_result(self.column.scenario, self.column.design)


def obstacle(study: Study) -> InputError | None:
    """Returns why the scenario has no constellation that can be studied, if that is so."""
    try:
        constellation_of(study.scenario)
    except InputError as error:
        return error
    return None


def is_running(study: Study) -> bool:
    """Returns whether the page and the reports show the constellation.

    They do once the Orbit tab has been opened or the scenario sets one of its fields, unless the study is stopped.
    """
    is_set = not study.scenario.differences(_DEFAULT).keys().isdisjoint(CONSTELLATION_FIELDS)
    is_wanted = is_set if study.view.orbit_study == "unused" else study.view.orbit_study == "on"
    return is_wanted and not obstacle(study)


class InOrbit(Placed[OrbitResult]):
    """The designs of a study in the constellation."""

    model = ORBIT

    def merit(self, result: OrbitResult) -> float:
        return result.users_per_1000_km2

    @property
    def has_variants(self) -> bool:
        """Whether the variants are studied. Costly ones wait until they are asked for."""
        if (wanted := self.original.view.orbit_variants) != "auto":
            return wanted == "on"
        scenario, beams = self.featured.scenario.trusting(diversity="on"), len(self.featured.result.beams)
        return mean_overlap(scenario) <= _QUICK_OVERLAP and rankings_bytes(scenario, beams) <= _QUICK_BYTES

    @property
    def variants(self) -> list[Variant]:
        """The featured design with the diversity switched, and with a pointing error added or taken away."""
        if not self.has_variants:
            return []
        column, scenario = self.featured, self.featured.scenario
        changes = {
            "diversity": "off" if scenario.diversity == "on" else "on",
            "pointing_error_deg": 0.0 if scenario.pointing_error_deg else TRIED_POINTING_ERROR_DEG,
        }
        return [
            Variant(name, replace(column, scenario=scenario.trusting(**{name: value})))
            for name, value in changes.items()
        ]

    @cached_property
    def passing(self) -> Overflight:
        """The constellation with a satellite over the view's place."""
        return overflight(self.scenario, self.original.view.latitude_deg, self.original.view.longitude_deg)
