"""Finds each beam's capacity, and what limits it by removing each cause in turn."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from ..cache import stage
from ..inputs.field_lists import LINK_FIELDS
from ..inputs.scenario import Scenario
from .analysis import analysis_of, has_unbounded_leak, table_fields, tables_of
from .link import Link, Sources
from .outage import Beams
from .tables import Tables

_AMPLE_DB = 100
_AS_IT_IS = "as_it_is"


@dataclass(frozen=True)
class Capacities:
    by_beam: FloatArray  # infinite for a beam that serves nobody
    without: dict[str, float]  # the lowest beam's, with each cause that is present removed


def capacities(link: Link, tables: Tables, sources: Sources | None = None) -> Capacities:
    """Solves for the capacity as it is and without each cause, in one search that costs little more than one case.

    `sources` are `link.sources(tables)`, if the caller already has them.
    """
    serving, users = np.flatnonzero(tables.share > 0), np.full(len(tables.share), np.inf)
    now = sources or link.sources(tables)
    own_cell = tables.share * now.one_own_user
    cases = {
        _AS_IT_IS: now,
        "own_cell": now._replace(one_own_user=0 * now.one_own_user, inside=np.maximum(now.inside - own_cell, 0)),
        "other_beams": now._replace(inside=own_cell),
    }
    if tables.has_outside_users:
        cases["outside_users"] = now._replace(outside=0 * now.outside)
    if tables.is_limited:
        cases["terminal_power"] = link.with_more_power(_AMPLE_DB).sources(tables)
    extras_db = np.array([_AMPLE_DB if name == "terminal_power" else 0 for name in cases])
    together = Sources(*(np.stack(parts, axis=1) for parts in zip(*cases.values(), strict=True)))
    beams = link.with_more_power(extras_db[:, None]).beams(tables, together)  # (case, beam)
    # The present case is solved for every beam that has users. The others need only the beams that can limit.
    rows = [serving if name == _AS_IT_IS else tables.contenders for name in cases]
    case = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    solved = beams.picked(case, np.concatenate(rows)).capacity()
    found = {name: solved[case == index] for index, name in enumerate(cases)}
    users[serving] = found.pop(_AS_IT_IS)
    return Capacities(users, {name: float(each.min()) for name, each in found.items()})


def capacity_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the names of the fields that a design's capacity depends on."""
    return (*table_fields(design), *LINK_FIELDS)


def is_drowned(scenario: Scenario, design: str) -> bool:
    """Tests whether users in a coverage hole drown the design, so that it has no capacity on any link."""
    return has_unbounded_leak(scenario, analysis_of(scenario, design))


@stage(capacity_fields)
def _sources_of(scenario: Scenario, design: str) -> Sources:
    return Link.of(scenario).sources(tables_of(scenario, design))


def beams_of(scenario: Scenario, design: str) -> Beams:
    """Returns all of a design's beams on the scenario's link."""
    return Link.of(scenario).beams(tables_of(scenario, design), _sources_of(scenario, design))


@stage(capacity_fields)
def capacities_of(scenario: Scenario, design: str) -> Capacities:
    if is_drowned(scenario, design):
        return Capacities(np.zeros(len(analysis_of(scenario, design).f2)), {})
    return capacities(Link.of(scenario), tables_of(scenario, design), _sources_of(scenario, design))


def power_to_close_db(link: Link, tables: Tables) -> float | None:
    """Returns the extra EIRP, to 0.1 dB, at which one user per cell meets the outage target, or None if none does."""
    tables = tables.of_beams(tables.contenders)

    def least(extras_db: FloatArray) -> float | None:
        raised = link.with_more_power(extras_db[:, None])
        enough = extras_db[raised.beams(tables).outage(1).max(axis=1) <= link.target]
        return float(enough.min()) if len(enough) else None

    coarse_db = least(np.arange(0.0, 201, 2))
    fine_db = None if coarse_db is None else least(coarse_db - np.arange(20) / 10)
    return None if fine_db is None else max(math.ceil(10 * fine_db - 1e-6), 1) / 10
