"""From a scenario to each design's capacity."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..antennas.coverage import HOLE_DEPTH_DB
from ..antennas.designs import antenna_of
from ..antennas.hexarray import ArrayAntenna
from ..antennas.optimised import FLOOR_TOLERANCE_DB
from ..arrays import ComplexArray, FloatArray
from ..cache import stage
from ..inputs.fields import InputError
from ..inputs.scenario import LINK_FIELDS, Scenario
from .analysis import analysis_of, has_unbounded_leak, table_fields, tables_of
from .limits import Capacities, capacities, power_to_close_db
from .link import Link
from .tables import Tables
from .tolerance import users_with_errors
from .worst_place import DEAD_OUTAGE, Place, dead_share, worst_place

_BOUNDLESS_USERS = 1e9
_SCOUTED_LOADS = 10


@dataclass(frozen=True)
class Beam:
    """f2 and f4 are None in a design with a coverage hole; `users` is None for a beam that serves nobody."""

    f2: float | None
    f4: float | None
    users: float | None  # per cell, on average, when this beam is full
    share: float | None = None  # of all users, those that it serves


@dataclass(frozen=True)
class DesignResult:
    """One design's capacity and coverage. Users per cell are the mean over the cells, on each of their carriers."""

    users: float  # per cell in the limiting beam, unrounded
    users_per_cell: int
    users_per_carrier: int
    users_total: int
    limiting_beam: int
    worst_margin_db: float
    rms_error_db: float
    zero_reason: str | None  # why the capacity is 0
    floor_met: bool | None  # for the optimised design: whether it keeps to min_margin_db
    users_with_errors: int | None  # per cell, for an array built with element errors
    beams: tuple[Beam, ...]
    elements: FloatArray | None  # (element, 2) in wavelengths, for an array
    weights: ComplexArray | None  # (beam, element)
    limited_by: str | None = None  # the key of `users_without` whose removal gains most
    users_without: dict[str, float | None] = field(default_factory=dict)  # per cell; None if nothing else limits it
    more_power_db: float | None = None  # with no capacity: the terminal power that would close the link
    has_hole: bool = False  # whether the serving gain collapses somewhere in a cell
    worst_place_outage: float = 0.0  # the highest chance of failing at any place, at this capacity
    dead_share: float = 0.0  # of the footprint's area, where that chance is over one half
    worst_place: Place | None = None

    @property
    def has_dead_spot(self) -> bool:
        return self.worst_place_outage > DEAD_OUTAGE

    def to_dict(self) -> dict[str, Any]:
        plain = {name: value for name, value in vars(self).items() if name not in ("elements", "weights")}
        plain["beams"] = [dict(vars(beam)) for beam in self.beams]
        plain["worst_place"] = self.worst_place and asdict(self.worst_place)
        if self.elements is not None and self.weights is not None:
            plain["elements"] = self.elements.tolist()
            plain["weights"] = np.stack([self.weights.real, self.weights.imag], axis=-1).tolist()
        return plain


@dataclass(frozen=True)
class Evaluation:
    scenario: Scenario
    designs: dict[str, DesignResult]
    candidates: dict[str, DesignResult] = field(default_factory=dict)  # by name, hidden ones included

    def to_dict(self) -> dict[str, Any]:
        """What `beamcap evaluate --json` prints."""
        designs, candidates = (
            {name: result.to_dict() for name, result in each.items()} for each in (self.designs, self.candidates)
        )
        return {"scenario": self.scenario.model_dump(mode="json"), "designs": designs, "candidates": candidates}


def capacity_fields(design: str, *_: object) -> tuple[str, ...]:
    return (*table_fields(design), *LINK_FIELDS)


def is_drowned(scenario: Scenario, design: str) -> bool:
    return has_unbounded_leak(scenario, analysis_of(scenario, design))


@stage(capacity_fields)
def _capacities(scenario: Scenario, design: str) -> Capacities:
    if is_drowned(scenario, design):
        return Capacities(np.zeros(len(analysis_of(scenario, design).f2)), {})
    return capacities(Link.of(scenario), tables_of(scenario, design))


def _zero_reason(scenario: Scenario, design: str, more_power_db: float | None) -> str:
    hole_cell = analysis_of(scenario, design).hole_cell
    hole = f"inside cell {hole_cell} the serving gain falls more than {HOLE_DEPTH_DB:g} dB below its best"
    if is_drowned(scenario, design):
        return f"Coverage hole: {hole}, so users there would drown the other beams."
    outage, target = outage_curve(scenario, design, 1), scenario.outage_target
    missed = f"{100 * outage:.3g}% outage, above the {100 * target:g}% target"
    if more_power_db is not None:
        needed_dbm = scenario.terminal_eirp_dbm + more_power_db
        return f"The link does not close: terminals need {more_power_db:g} dB more power, {needed_dbm:.4g} dBm."
    alone = Link.of(scenario).beams(Tables.of_factors(0, 0)).outage(1)
    cause = "The other cells leak too much." if hole_cell is None else f"Coverage hole: {hole}."
    if alone > target:
        cause = "Noise and power-control error alone miss it."
    elif hole_cell is None and _capacities(scenario, design).without.get("outside_users"):
        cause = "Users outside the footprint leak too much."
    is_limited = scenario.is_limited
    return f"One user per cell already has {missed}. {cause}{' More terminal power would not help.' * is_limited}"


@stage(capacity_fields)
def _worst(scenario: Scenario, design: str) -> tuple[float, Place, float]:
    """The worst place's outage, that place, and the dead share."""
    users = float(_capacities(scenario, design).by_beam.min())
    outage, place = worst_place(scenario, design, users)
    return outage, place, dead_share(scenario, design, users) if outage > DEAD_OUTAGE else 0.0


def _beams(scenario: Scenario, design: str) -> tuple[Beam, ...]:
    analysis, by_beam = analysis_of(scenario, design), _capacities(scenario, design).by_beam
    return tuple(
        Beam(
            f2=None if analysis.has_hole else float(analysis.f2[beam]),
            f4=None if analysis.has_hole else float(analysis.f4[beam]),
            users=users if math.isfinite(users) else None,
            share=float(analysis.users_served[beam] / scenario.cell_count),
        )
        for beam, users in enumerate(by_beam.tolist())
    )


def _design_result(scenario: Scenario, design: str) -> DesignResult:
    antenna = antenna_of(scenario, design)
    array = antenna if isinstance(antenna, ArrayAntenna) else None
    analysis, found = analysis_of(scenario, design), _capacities(scenario, design)
    users = found.by_beam
    per_cell, worst_db = math.floor(users.min()), float(analysis.margin_db.min())
    # Beams that are equal by symmetry differ in the last digits: take the first, every time.
    limiting = int(np.argmax(users <= users.min() * (1 + 1e-6)))
    more_power_db = None
    if is_drowned(scenario, design):
        limiting = int(analysis.beam_of_cell[analysis.hole_cell])
    elif not per_cell and scenario.is_limited:
        link, tables = Link.of(scenario), tables_of(scenario, design)
        limiting = int(np.argmax((link.beams(tables).outage(1) * (tables.share > 0)).round(9)))
        more_power_db = power_to_close_db(link, tables)
    worst_outage, place, dead = _worst(scenario, design)
    cause = max(found.without, key=found.without.__getitem__) if per_cell else None
    return DesignResult(
        users=float(users.min()),
        users_per_cell=per_cell,
        users_per_carrier=per_cell * scenario.cell_count // scenario.reuse,
        users_total=scenario.users_total(per_cell),
        limiting_beam=limiting,
        worst_margin_db=worst_db,
        rms_error_db=analysis.rms_error_db,
        zero_reason=None if per_cell else _zero_reason(scenario, design, more_power_db),
        floor_met=worst_db >= scenario.min_margin_db - FLOOR_TOLERANCE_DB if design == "optimised" else None,
        users_with_errors=(per_cell and math.floor(users_with_errors(scenario, design))) if array else None,
        beams=_beams(scenario, design),
        elements=array.array.positions if array else None,
        weights=array.weights if array else None,
        limited_by="terminal_power" if more_power_db else cause,
        users_without={name: n if n < _BOUNDLESS_USERS else None for name, n in found.without.items()},
        more_power_db=more_power_db,
        has_hole=analysis.has_hole,
        worst_place_outage=worst_outage,
        dead_share=dead,
        worst_place=place,
    )


def evaluate(scenario: Scenario | None = None) -> Evaluation:
    """Capacity, interference and coverage of each design and candidate in `scenario`, or in the default one.

    Returns
    -------
    An `Evaluation`, whose `designs` and `candidates` map names to a `DesignResult` each.

    Examples
    --------
    >>> result = evaluate(Scenario(designs="tapered").real_system()).designs["tapered"]
    >>> result.users_per_cell, round(result.worst_place_outage, 2)
    (68, 0.28)
    """
    scenario = scenario or Scenario()
    return Evaluation(
        scenario,
        {design: _design_result(scenario, design) for design in scenario.designs},
        {each.name: _design_result(scenario.alone(each), each.design) for each in scenario.candidates},
    )


def outage_curve(scenario: Scenario, design: str, users: ArrayLike, beam: int | None = None) -> FloatArray:
    """The outage of a design at each load in `users` per cell, in `beam` or else in the worst beam.

    Returns
    -------
    Probabilities in the shape of `users`; 1 where a coverage hole drowns the design.

    Examples
    --------
    >>> outage_curve(Scenario(), "tapered", [100, 200]).round(2).tolist()
    [0.01, 0.14]
    """
    analysis = analysis_of(scenario, design)
    loads = np.asarray(users, dtype=float)
    if not np.all(np.isfinite(loads) & (loads >= 1)):
        raise InputError({"users": "Each load must be 1 user per cell or more."})
    if beam is not None and beam not in range(len(analysis.f2)):
        raise InputError({"beam": f"The beam must be from 0 to {len(analysis.f2) - 1}; got {beam}."})
    if is_drowned(scenario, design):
        return np.ones(loads.shape)
    tables, by_beam = tables_of(scenario, design), _capacities(scenario, design).by_beam
    # Near an outage of one half, more variance can help, so the contenders alone are not enough.
    beams = np.union1d(tables.contenders, [by_beam.argmin()]) if beam is None else np.array([beam])
    rivals = Link.of(scenario).beams(tables.of_beams(beams))
    if tables.is_limited and loads.size > 2 * _SCOUTED_LOADS and len(beams) > 1:
        # A power limit leaves many contenders, each dearer. A few loads show which are ever the worst.
        scouted = np.linspace(loads.min(), loads.max(), _SCOUTED_LOADS)
        worst = rivals.outage(np.append(scouted, max(by_beam.min(), 1))[:, None]).argmax(axis=1)
        rivals = rivals.grouped(np.unique(worst))
    return np.asarray(rivals.outage(loads[..., None]).max(axis=-1))
