"""What holds a design's capacity down, from what removing each cause would gain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import NEPERS_PER_DB, FloatArray
from .link import Link, Sources
from .tables import Tables

_AMPLE_NEPERS = 100 * NEPERS_PER_DB


@dataclass(frozen=True)
class Capacities:
    by_beam: FloatArray  # infinite for a beam that serves nobody
    without: dict[str, float]  # the lowest beam's, with each cause that is present removed


def capacities(link: Link, tables: Tables) -> Capacities:
    """All cases in one search, which costs little more than one."""
    serving, users = np.flatnonzero(tables.share > 0), np.full(len(tables.share), np.inf)
    as_it_is = one, inside, outside = link.sources(tables)
    own_cell = tables.share * one
    cases = {
        "": as_it_is,
        "own_cell": Sources(0 * one, np.maximum(inside - own_cell, 0), outside),
        "other_beams": Sources(one, own_cell, outside),
    }
    headrooms = [link.headroom] * 5
    if tables.heard.size:
        cases["outside_users"] = Sources(one, inside, 0 * outside)
    if tables.shortfall.size:
        headrooms[len(cases)] = link.headroom + _AMPLE_NEPERS
        cases["terminal_power"] = replace(link, headroom=link.headroom + _AMPLE_NEPERS).sources(tables)
    together = Sources(*(np.stack(parts, axis=1) for parts in zip(*cases.values(), strict=True)))
    beams = replace(link, headroom=np.array(headrooms[: len(cases)])[:, None]).beams(tables, together)
    # Every beam as it is, then just the contenders without each cause.
    rows = [serving, *[tables.contenders] * (len(cases) - 1)]
    case = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    found = beams.picked(case, np.concatenate(rows)).capacity()
    users[serving] = found[case == 0]
    return Capacities(users, {name: float(found[case == index].min()) for index, name in enumerate(cases) if index})


def power_to_close_db(link: Link, tables: Tables) -> float | None:
    """How much more terminal power, to 0.1 dB, lets one user per cell meet the target; None if none does."""
    tables = tables.of_beams(tables.contenders)

    def least(extras_db: FloatArray) -> float | None:
        raised = replace(link, headroom=link.headroom + NEPERS_PER_DB * extras_db[:, None])
        enough = extras_db[raised.beams(tables).outage(1).max(axis=1) <= link.target]
        return float(enough.min()) if len(enough) else None

    coarse_db = least(np.arange(0.0, 201, 2))
    fine_db = None if coarse_db is None else least(coarse_db - np.arange(20) / 10)
    return None if fine_db is None else max(math.ceil(10 * fine_db - 1e-6), 1) / 10
