"""How the capacity and coverage of tapered beams move with their aperture."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ..antennas.tapered import TAPERED, tapered_beams, useful_apertures_wavelengths
from ..arrays import BoolArray, FloatArray
from ..cache import stage
from ..capacity.analysis import analyse, has_unbounded_leak, table_fields, tabulate
from ..capacity.limits import capacity_fields
from ..capacity.link import Link
from ..capacity.tables import Stack, stacked
from ..capacity.worst_place import DEAD_OUTAGE, worst_outages
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from ..printing import brief
from .sweeps import TradePoint, all_but, checked_points


@dataclass(frozen=True)
class ApertureSweep:
    """Results against the aperture. Every array has one entry for each aperture."""

    aperture_wavelengths: FloatArray
    users: FloatArray  # per beam per carrier, unrounded; 0 in a coverage hole, unless terminals are limited
    worst_margin_db: FloatArray
    has_hole: BoolArray
    worst_place_outage: FloatArray = dataclasses.field(default_factory=lambda: np.empty(0))

    __repr__ = brief

    @property
    def has_dead_spot(self) -> BoolArray:
        return self.worst_place_outage > DEAD_OUTAGE


@dataclass(frozen=True, kw_only=True)
class _SweptBeams(Stack):
    """The tables of every aperture, which do not depend on the link. The further arrays are (aperture,)."""

    worst_margin_db: FloatArray
    has_hole: BoolArray
    is_drowned: BoolArray


@stage(
    all_but(table_fields(TAPERED.name), "aperture_wavelengths"),
    Slow("Sweeping the aperture", pool="analysis"),
)
def _swept_beams(scenario: Scenario, apertures: tuple[float, ...]) -> _SweptBeams:
    analyses, tables = [], []
    for index, aperture in enumerate(apertures):
        with progress.part(index, len(apertures)):
            antenna = tapered_beams(scenario, aperture)
            analyses.append(analyse(scenario, antenna))
            tables.append(tabulate(scenario, antenna, analyses[-1]))
    return _SweptBeams(
        **vars(stacked(tables)),
        worst_margin_db=np.array([each.margin_db.min() for each in analyses]),
        has_hole=np.array([each.has_hole for each in analyses]),
        is_drowned=np.array([has_unbounded_leak(scenario, each) for each in analyses]),
    )


@stage(all_but(capacity_fields(TAPERED.name), "aperture_wavelengths"))
def _sweep(scenario: Scenario, apertures: tuple[float, ...]) -> ApertureSweep:
    swept, link = _swept_beams(scenario, apertures), Link.of(scenario)
    users = np.where(swept.is_drowned, 0, link.lowest_capacities(swept))
    return ApertureSweep(
        aperture_wavelengths=np.array(apertures),
        users=users,
        worst_margin_db=swept.worst_margin_db,
        has_hole=swept.has_hole,
        worst_place_outage=np.where(swept.is_drowned, 1, worst_outages(link, swept, users)),
    )


def sweep_at(scenario: Scenario, apertures: tuple[float, ...]) -> ApertureSweep:
    """Evaluates the tapered design at each of `apertures`, in wavelengths."""
    arrays = vars(_sweep(scenario, apertures))
    return ApertureSweep(**{name: array.copy() for name, array in arrays.items()})  # the caller's own, to change


def aperture_sweep(scenario: Scenario, points: int = 40) -> ApertureSweep:
    """Evaluates the tapered design from broad beams to a little past the first coverage hole.

    Returns
    -------
    An `ApertureSweep` of arrays with `points` entries each.

    Examples
    --------
    >>> aperture_sweep(Scenario(), points=3).has_hole.tolist()
    [False, False, True]
    """
    points = checked_points(points, 1000)
    low, high = useful_apertures_wavelengths(scenario)
    return sweep_at(scenario, tuple(np.linspace(max(1, low / 2), high, points).round(2).tolist()))


def best_aperture(scenario: Scenario) -> TradePoint | None:
    """Finds the tapered aperture that carries most users and leaves no dead spot.

    With unlimited terminals, weak edges cost no users, so its worst margin must also meet `min_margin_db`.

    Returns
    -------
    The diameter in wavelengths, with its users per beam per carrier and worst margin; None if no aperture will do.

    Examples
    --------
    >>> best_aperture(Scenario(min_margin_db=-6)).setting
    3.36
    """

    def best_of(sweep: ApertureSweep) -> int | None:
        """Returns the index of the allowed aperture with the most users."""
        meets = (sweep.worst_margin_db >= scenario.min_margin_db) & ~sweep.has_hole
        if scenario.is_limited:
            meets = sweep.users > 0
        meets &= ~sweep.has_dead_spot | (sweep.users == 0)  # where nobody is carried, the margin alone decides
        return int(np.where(meets, sweep.users, -1).argmax()) if meets.any() else None

    coarse = aperture_sweep(scenario)
    index = best_of(coarse)
    if index is None:  # the floor may still be met between the samples, at the margin's peak
        index = int(coarse.worst_margin_db.argmax())
    around = coarse.aperture_wavelengths.take([index - 1, index, index + 1], mode="clip")
    fine = sweep_at(scenario, tuple(np.union1d(np.linspace(around[0], around[2], 15).round(2), around).tolist()))
    if (index := best_of(fine)) is None:
        return None
    return TradePoint(
        float(fine.aperture_wavelengths[index]), float(fine.users[index]), float(fine.worst_margin_db[index])
    )
