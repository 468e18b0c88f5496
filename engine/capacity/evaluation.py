"""From a scenario to each design's capacity."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..antennas.coverage import HOLE_DEPTH_DB
from ..antennas.designs import antenna_of, pattern_fields
from ..antennas.hexarray import ArrayAntenna
from ..antennas.optimised import FLOOR_TOLERANCE_DB
from ..arrays import ComplexArray, FloatArray
from ..cache import stage
from ..inputs.fields import InputError
from ..inputs.scenario import LINK_FIELDS, Scenario
from .analysis import Analysis, analysis_of
from .link import Link, contenders
from .tolerance import users_with_errors


@dataclass(frozen=True)
class Beam:
    """f2 and f4 are None in a design with a coverage hole; `users` is None for a beam that serves nobody."""

    f2: float | None
    f4: float | None
    users: float | None


@dataclass(frozen=True)
class DesignResult:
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

    def to_dict(self) -> dict[str, Any]:
        plain = {name: value for name, value in vars(self).items() if name not in ("elements", "weights")}
        plain["beams"] = [dict(vars(beam)) for beam in self.beams]
        if self.elements is not None and self.weights is not None:
            plain["elements"] = self.elements.tolist()
            plain["weights"] = np.stack([self.weights.real, self.weights.imag], axis=-1).tolist()
        return plain


@dataclass(frozen=True)
class Evaluation:
    scenario: Scenario
    designs: dict[str, DesignResult]

    def to_dict(self) -> dict[str, Any]:
        """What `beamcap evaluate --json` prints."""
        designs = {name: result.to_dict() for name, result in self.designs.items()}
        return {"scenario": self.scenario.model_dump(mode="json"), "designs": designs}


def capacity_fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), *LINK_FIELDS)


def beam_users(link: Link, analysis: Analysis) -> FloatArray:
    """Each beam's capacity: infinite if it serves nobody, 0 everywhere with a coverage hole."""
    if analysis.hole_cell is not None:
        return np.zeros(len(analysis.f2))
    users = np.full(len(analysis.f2), np.inf)
    users[analysis.serves] = link.capacity(analysis.f2[analysis.serves], analysis.f4[analysis.serves])
    return users


@stage(capacity_fields)
def _beam_users(scenario: Scenario, design: str) -> FloatArray:
    return beam_users(Link.of(scenario), analysis_of(scenario, design))


def _zero_reason(scenario: Scenario, analysis: Analysis, limiting_beam: int) -> str:
    if analysis.hole_cell is not None:
        return (
            f"Coverage hole: inside cell {analysis.hole_cell} the serving gain falls more than "
            f"{HOLE_DEPTH_DB:g} dB below its best, so users there would drown the other beams."
        )
    link = Link.of(scenario)
    outage = link.outage(1, analysis.f2[limiting_beam], analysis.f4[limiting_beam])
    is_noise = link.outage(1, 0, 0) > link.target
    cause = "Noise and power-control error alone miss it." if is_noise else "The other cells leak too much."
    return f"One user per cell already has {100 * outage:.3g}% outage, above the {100 * link.target:g}% target. {cause}"


def _design_result(scenario: Scenario, design: str) -> DesignResult:
    antenna = antenna_of(scenario, design)
    array = antenna if isinstance(antenna, ArrayAntenna) else None
    analysis, users = analysis_of(scenario, design), _beam_users(scenario, design)
    if analysis.hole_cell is not None:
        limiting = int(analysis.beam_of_cell[analysis.hole_cell])
        beams = (Beam(None, None, 0.0),) * len(users)
    else:
        # Beams that are equal by symmetry differ in the last digits: take the first, every time.
        limiting = int(np.argmax(users <= users.min() * (1 + 1e-6)))
        rows = zip(analysis.f2.tolist(), analysis.f4.tolist(), users.tolist(), strict=True)
        beams = tuple(Beam(f2, f4, n if math.isfinite(n) else None) for f2, f4, n in rows)
    per_cell, worst_db = math.floor(users.min()), float(analysis.margin_db.min())
    return DesignResult(
        users=float(users.min()),
        users_per_cell=per_cell,
        users_per_carrier=per_cell * sum(scenario.rings),
        users_total=per_cell * sum(scenario.rings) * scenario.carriers,
        limiting_beam=limiting,
        worst_margin_db=worst_db,
        rms_error_db=analysis.rms_error_db,
        zero_reason=None if per_cell else _zero_reason(scenario, analysis, limiting),
        floor_met=worst_db >= scenario.min_margin_db - FLOOR_TOLERANCE_DB if design == "optimised" else None,
        users_with_errors=(per_cell and math.floor(users_with_errors(scenario, design))) if array else None,
        beams=beams,
        elements=array.array.positions if array else None,
        weights=array.weights if array else None,
    )


def evaluate(scenario: Scenario | None = None) -> Evaluation:
    """Capacity, interference and coverage of each design in `scenario`, or in the default one."""
    scenario = scenario or Scenario()
    return Evaluation(scenario, {design: _design_result(scenario, design) for design in scenario.designs})


def outage_curve(scenario: Scenario, design: str, users: ArrayLike, beam: int | None = None) -> FloatArray:
    """Outage at each load in `users` per cell, in `beam` or else in the worst one. 1 with a coverage hole."""
    analysis = analysis_of(scenario, design)
    loads = np.asarray(users, dtype=float)
    if not np.all(np.isfinite(loads) & (loads >= 1)):
        raise InputError({"users": "Each load must be 1 user per cell or more."})
    if beam is not None and beam not in range(len(analysis.f2)):
        raise InputError({"beam": f"The beam must be from 0 to {len(analysis.f2) - 1}; got {beam}."})
    if analysis.hole_cell is not None:
        return np.ones(loads.shape)
    if beam is None:
        # Near an outage of one half, more variance can help, so the contenders alone are not enough.
        beams = np.flatnonzero(analysis.serves)
        limiting = _beam_users(scenario, design).argmin()
        beams = np.union1d(beams[contenders(analysis.f2[beams], analysis.f4[beams])], [limiting])
    else:
        beams = np.array([beam])
    outage = Link.of(scenario).outage(loads[..., None], analysis.f2[beams], analysis.f4[beams])
    return np.asarray(outage.max(axis=-1))
