"""Evaluates a scenario: each design's capacity, coverage and worst-case location."""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..antennas.designs import antenna_of, kind_of
from ..antennas.hexarray import ArrayAntenna
from ..arrays import ComplexArray, FloatArray
from ..cache import stage
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..printing import listing
from .analysis import analysis_of, tables_of
from .limits import beams_of, capacities_of, capacity_fields, is_drowned
from .stopping import stop_of
from .tolerance import users_with_errors
from .worst_place import DEAD_OUTAGE, Place, dead_share, worst_place

_BOUNDLESS_USERS = 1e9  # with no interference left, the solver stops at a load far above this and above the capacity
_SCOUTED_LOADS = 10


@dataclass(frozen=True)
class Beam:
    """One beam's result. f2 and f4 are None with a coverage hole, and `users` is None if the beam serves nobody."""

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

    def __repr__(self) -> str:
        if self.zero_reason:
            return f"<DesignResult: no users. {self.zero_reason}>"
        return (
            f"<DesignResult: {self.users_per_cell:,} users per beam per carrier, {self.users_total:,} in total; "
            f"worst margin {self.worst_margin_db:.1f} dB, peak outage {self.worst_place_outage:.1%}>"
        )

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

    def __repr__(self) -> str:
        return listing("Evaluation of one satellite", self.designs, self.candidates)

    def to_dict(self) -> dict[str, Any]:
        """Returns what `beamcap evaluate --json` prints."""
        designs, candidates = (
            {name: result.to_dict() for name, result in each.items()} for each in (self.designs, self.candidates)
        )
        return {"scenario": self.scenario.model_dump(mode="json"), "designs": designs, "candidates": candidates}


@stage(capacity_fields)
def _worst(scenario: Scenario, design: str) -> tuple[float, Place, float]:
    """Returns the peak outage at capacity, the worst-case location, and the share of the area that is dead."""
    users = float(capacities_of(scenario, design).by_beam.min())
    outage, place = worst_place(scenario, design, users)
    return outage, place, dead_share(scenario, design, users) if outage > DEAD_OUTAGE else 0.0


def _beams(scenario: Scenario, design: str) -> tuple[Beam, ...]:
    analysis, by_beam = analysis_of(scenario, design), capacities_of(scenario, design).by_beam
    return tuple(
        Beam(
            f2=None if analysis.has_hole else float(analysis.f2[beam]),
            f4=None if analysis.has_hole else float(analysis.f4[beam]),
            users=users if math.isfinite(users) else None,
            share=float(analysis.users_served[beam] / scenario.cell_count),
        )
        for beam, users in enumerate(by_beam.tolist())
    )


def nominal_result(scenario: Scenario, design: str) -> DesignResult:
    """Returns a design's result without `users_with_errors`, which costs more than all the rest and stays None."""
    antenna = antenna_of(scenario, design)
    array = antenna if isinstance(antenna, ArrayAntenna) else None
    analysis, found = analysis_of(scenario, design), capacities_of(scenario, design)
    users = found.by_beam
    per_cell, worst_db = math.floor(users.min()), float(analysis.margin_db.min())
    # Beams that are equal by symmetry differ in the last digits: take the first, every time.
    limiting = int(np.argmax(users <= users.min() * (1 + 1e-6)))
    stop = None if per_cell else stop_of(scenario, design)
    more_power_db = stop.more_power_db if stop else None
    worst_outage, place, dead = _worst(scenario, design)
    cause = max(found.without, key=found.without.__getitem__) if per_cell else None
    boundless = max(_BOUNDLESS_USERS, 1000 * per_cell)
    return DesignResult(
        users=float(users.min()),
        users_per_cell=per_cell,
        users_per_carrier=per_cell * scenario.cell_count // scenario.reuse,
        users_total=scenario.users_total(per_cell),
        limiting_beam=stop.beam if stop else limiting,
        worst_margin_db=worst_db,
        rms_error_db=analysis.rms_error_db,
        zero_reason=stop.reason if stop else None,
        floor_met=kind_of(design).meets_floor(scenario, worst_db),
        users_with_errors=None,
        beams=_beams(scenario, design),
        elements=array.array.positions if array else None,
        weights=array.weights if array else None,
        limited_by="terminal_power" if more_power_db else cause,
        users_without={name: n if n < boundless else None for name, n in found.without.items()},
        more_power_db=more_power_db,
        has_hole=analysis.has_hole,
        worst_place_outage=worst_outage,
        dead_share=dead,
        worst_place=place,
    )


def users_as_built(scenario: Scenario, design: str, nominal: DesignResult) -> int | None:
    """Returns the users per cell of an array with errors in its elements, or None for a design that is no array."""
    if nominal.weights is None:
        return None
    return math.floor(users_with_errors(scenario, design)) if nominal.users_per_cell else 0


def _design_result(scenario: Scenario, design: str) -> DesignResult:
    nominal = nominal_result(scenario, design)
    return replace(nominal, users_with_errors=users_as_built(scenario, design, nominal))


def evaluate(scenario: Scenario | None = None) -> Evaluation:
    """Computes the capacity, interference and coverage of each design and candidate in `scenario`, or in the default.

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


def beam_number(scenario: Scenario, design: str, beam: int) -> int:
    """Returns a caller's `beam` as an index, which 1.0 is not. Raises `InputError` if the design has no such beam."""
    count = len(analysis_of(scenario, design).f2)
    if beam not in range(count):
        raise InputError({"beam": f"The beam must be from 0 to {count - 1}; got {beam}."})
    return int(beam)


def outage_curve(scenario: Scenario, design: str, users: ArrayLike, beam: int | None = None) -> FloatArray:
    """Computes a design's outage at each load in `users` per cell, in `beam` or else in the worst beam.

    Returns
    -------
    Probabilities in the shape of `users`; 1 where a coverage hole drowns the design.

    Examples
    --------
    >>> outage_curve(Scenario(), "tapered", [100, 200]).round(2).tolist()
    [0.01, 0.14]
    """
    loads = np.asarray(users, dtype=float)
    if not np.all(np.isfinite(loads) & (loads >= 1)):
        raise InputError({"users": "Each load must be 1 user per cell or more."})
    beam = None if beam is None else beam_number(scenario, design, beam)
    if is_drowned(scenario, design):
        return np.ones(loads.shape)
    tables, by_beam = tables_of(scenario, design), capacities_of(scenario, design).by_beam
    # Near an outage of one half, more variance can help, so the contenders alone are not enough.
    beams = np.union1d(tables.contenders, [by_beam.argmin()]) if beam is None else np.array([beam])
    contending = beams_of(scenario, design).grouped(beams)
    if tables.is_limited and loads.size > 2 * _SCOUTED_LOADS and len(beams) > 1:
        # A power limit leaves many contenders, each slower to solve. A few loads show which are ever the worst.
        scouted = np.linspace(loads.min(), loads.max(), _SCOUTED_LOADS)
        worst = contending.outage(np.append(scouted, max(by_beam.min(), 1))[:, None]).argmax(axis=1)
        contending = contending.grouped(np.unique(worst))
    return np.asarray(contending.outage(loads[..., None]).max(axis=-1))
