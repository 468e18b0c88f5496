"""The paper's Table 1, and how the model compares with it. Nothing here feeds any other result."""

from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from ..antennas.shaped import SHAPED
from ..antennas.tapered import TAPERED
from ..arrays import FloatArray
from ..capacity.analysis import analysis_of
from ..capacity.evaluation import evaluate
from ..capacity.link import Link
from ..capacity.tables import Tables
from ..footprint.cells import layout_of
from ..inputs.scenario import Scenario

CITATION = (
    "Xu Fei, Liang Guang, Jiang Xinglong and Gong Wenbin, "
    "“Analysis of Beam-forming Scheme Based on CDMA System Capacity”, 2011"
)
CASES = ((4, 2), (5, 2), (6, 2), (4, 3), (5, 3), (6, 3))  # required SINR and shadowed σ, in dB
TABLE_1 = {SHAPED.name: (81, 57, 41, 62, 43, 30), TAPERED.name: (154, 112, 81, 118, 87, 58)}  # users per cell

READINGS = {
    "printed": Scenario(pce_convention="amplitude", ebn0_db=20),
    "power": Scenario(pce_convention="power", ebn0_db=20),
    "inferred": Scenario(pce_convention="power", ebn0_db=13),
}


class Case(NamedTuple):
    design: str
    sinr_req_db: float
    pce_shadowed_db: float
    paper: int
    computed: int


def case_scenarios(reading: str) -> list[Scenario]:
    return [READINGS[reading].replace(sinr_req_db=sinr, pce_shadowed_db=pce) for sinr, pce in CASES]


def table_1_cases(reading: str = "inferred") -> list[Case]:
    """Returns all twelve cases of Table 1, each with the capacity computed from the antenna patterns."""
    results = [evaluate(scenario) for scenario in case_scenarios(reading)]
    return [
        Case(design, *case, published, result.designs[design].users_per_cell)
        for design, row in TABLE_1.items()
        for case, published, result in zip(CASES, row, results, strict=True)
    ]


class Losses(NamedTuple):
    """The mean share of users lost per dB, over both rows."""

    per_sinr_db: float
    per_pce_db: float


def losses(rows: FloatArray) -> Losses:
    """Returns the mean losses in a table of users (design, case), whose cases are in the order of `CASES`."""
    users = np.reshape(rows, (-1, 2, 3))  # design, σ, SINR
    return Losses(float(np.mean(1 - users[..., 1:] / users[..., :-1])), float(np.mean(1 - users[:, 1] / users[:, 0])))


class Fit(NamedTuple):
    f2: dict[str, float]
    worst_error: float  # relative, over all twelve cases
    losses: Losses


@cache
def equations_fit(reading: str) -> Fit:
    """Fits the link equations to Table 1 with no antenna involved, by least squares on the logarithms.

    Each design's row has one free value, f2, and takes f4 = f2/2.
    """
    sinr_db, pce_db = np.transpose(CASES)[..., None]
    link = Link.of(READINGS[reading], sinr_req_db=sinr_db, pce_shadowed_db=pce_db)

    def capacities(f2: float) -> FloatArray:
        return link.beams(Tables.of_factors(f2, f2 / 2)).capacity()[:, 0]

    def misfit(f2: float, row: tuple[int, ...]) -> float:
        return float(np.sum(np.log(capacities(f2) / row) ** 2))

    f2 = {
        design: float(scipy.optimize.minimize_scalar(misfit, bounds=(0, 20), args=(row,), method="bounded").x)
        for design, row in TABLE_1.items()
    }
    rows = np.array([capacities(value) for value in f2.values()])
    return Fit(f2, float(np.abs(rows / list(TABLE_1.values()) - 1).max()), losses(rows))


class Shares(NamedTuple):
    own_cell: float
    neighbours: float
    rest: float


def interference_shares(scenario: Scenario, design: str, beam: int) -> Shares:
    """Returns the shares of a beam's mean interference from its own cell, its neighbours and the rest, at high load."""
    coupling = analysis_of(scenario, design).coupling[beam]
    own, near = coupling[beam] / coupling.sum(), coupling[layout_of(scenario).neighbours()[beam]].sum()
    return Shares(float(own), float(near / coupling.sum()), float(1 - own - near / coupling.sum()))
