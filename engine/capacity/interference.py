"""Sums over each cell's users of what they put into each beam.

Power control puts a user into beam i at β² = G_i / G_serving times their own level. With E_j the mean over cell j,
1 + f2 = Σ_j E_j[β²] and 1 + f4 = Σ_j E_j[β⁴]: equations (6), (13) and (14) of Xu et al., 2011.
"""

from dataclasses import dataclass

import numpy as np

from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours, hears
from ..antennas.symmetry import Symmetry, symmetry_of
from ..arrays import GAIN_FLOOR, FloatArray, IntArray, to_db
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.traffic import traffic_of
from ..inputs.scenario import Scenario
from ..jobs import progress

_TOLERANCE = 2e-3  # between successive rules, relative to a beam's sum over the other cells
_HIGHEST_ORDER = 160
_JUMP_TOLERANCE = 6e-3  # relative to a beam's whole sum; the finer rule is then within about half of that


@dataclass(frozen=True)
class CellSums:
    """Sums over each cell's users, at a mean of one user per cell. With as many in each, they are the paper's E_j."""

    beta2: FloatArray  # (beam, cell): the sum of β² over the cell's users
    beta4: FloatArray  # (beam, cell): the sum of β⁴
    served: FloatArray  # (beam, cell): the share of the cell's ground that the beam serves
    users: FloatArray  # (beam, cell): the cell's users that it serves
    squared_error_db2: FloatArray  # (cell,): the sum of (serving gain − target)²

    @classmethod
    def zeros(cls, beams: int, cells: int) -> "CellSums":
        beta2, beta4, served, users = np.zeros((4, beams, cells))
        return cls(beta2=beta2, beta4=beta4, served=served, users=users, squared_error_db2=np.zeros(cells))

    @property
    def f2(self) -> FloatArray:
        return np.asarray(self.beta2.sum(axis=1) - 1)  # a beam's own users have β² = 1

    @property
    def f4(self) -> FloatArray:
        return np.asarray(self.beta4.sum(axis=1) - 1)

    def record(self, found: "CellSums", cells: IntArray, symmetry: Symmetry) -> None:
        """Stores the sums that were `found` for `cells`, for those cells and for their images under the symmetry."""
        where = symmetry.beams[:, :, None], symmetry.cells[:, None, cells]
        self.beta2[where], self.beta4[where] = found.beta2, found.beta4
        self.served[where], self.users[where] = found.served, found.users
        self.squared_error_db2[symmetry.cells[:, cells]] = found.squared_error_db2


def leak_ratios(
    scenario: Scenario, colours: IntArray, cells: IntArray, gains: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Returns each user's serving beam (n,), its gain (n,), and β² (beam, n).

    `gains` (beam, n) are every beam's towards users who stand in `cells` (n,). β² is 0 in a beam of another colour.
    """
    owners = cells if scenario.serving == "cell" else gains.argmax(axis=0)
    serving = np.maximum(gains[owners, np.arange(len(owners))], GAIN_FLOOR)
    beta2 = gains / serving
    if scenario.reuse > 1:
        beta2 *= hears(colours, owners)
    return owners, serving, beta2


def _has_jumps(scenario: Scenario) -> bool:
    """Tests whether β² jumps between 1 and 0 inside the cells, as it does where the strongest beam changes colour."""
    return scenario.serving == "strongest" and scenario.reuse > 1


def rule_over(scenario: Scenario, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
    """Returns the quadrature that suits the scenario's β², in the form that `Layout.quadrature` has."""
    layout = layout_of(scenario)
    return (layout.staggered_quadrature if _has_jumps(scenario) else layout.quadrature)(order, cells)


def _integrate(scenario: Scenario, antenna: Antenna, cells: IntArray, orders: IntArray) -> CellSums:
    """Returns the sums over each of `cells`, by the rule of its order in `orders`."""
    traffic, beams = traffic_of(scenario), antenna.beam_count
    sums, colours, done = CellSums.zeros(beams, len(cells)), beam_colours(traffic.layout, antenna), 0
    for order in np.unique(orders):
        alike = np.flatnonzero(orders == order)
        for columns in (alike[part] for part in chunks(len(alike), CHUNK_GAINS // (beams * order**2))):
            progress.report(done / len(cells))
            directions, area = rule_over(scenario, order, cells[columns])
            users = traffic.users_at(cells[columns], directions, area)
            owners, serving = np.empty(area.shape, dtype=np.intp), np.empty(area.shape)
            for nodes in chunks(area.shape[1], CHUNK_GAINS // (beams * len(columns))):
                some, gains = users[:, nodes], antenna.gains(directions[:, nodes].reshape(-1, 3))
                found = leak_ratios(scenario, colours, cells[columns].repeat(some.shape[1]), gains)
                owners[:, nodes], serving[:, nodes], beta2 = (
                    each.reshape(*each.shape[:-1], *some.shape) for each in found
                )
                sums.beta2[:, columns] += np.vecdot(beta2, some)
                sums.beta4[:, columns] += np.vecdot(beta2 * beta2, some)
            pairs = (owners * len(columns) + np.arange(len(columns))[:, None]).ravel()
            for table, weights in ((sums.served, area), (sums.users, users)):
                table[:, columns] = np.bincount(pairs, weights.ravel(), beams * len(columns)).reshape(beams, -1)
            error_db = to_db(serving) - target_dbi(scenario, directions[..., 2])
            sums.squared_error_db2[columns] = np.sum(users * error_db**2, axis=1)
            done += len(columns)
    return sums


def first_orders(scenario: Scenario, antenna: Antenna) -> IntArray:
    """Returns for each cell the lowest order of quadrature that is worth trying."""
    traffic = traffic_of(scenario)
    lobes = antenna.size_wavelengths * traffic.layout.reach_rad.max()
    # With the strongest beam serving, the integrands have creases, and low orders agree by chance. Between hexagons
    # the creases run close to the borders, where they do less harm.
    creased = 16 if scenario.has_hexagons and not _has_jumps(scenario) else 24
    return traffic.orders(min((6 if scenario.serving == "cell" else creased) + int(np.ceil(3 * lobes)), 64))


def _has_moved(scenario: Scenario, old: FloatArray, new: FloatArray, cells: IntArray) -> FloatArray:
    """Returns for each of `cells` whether any beam's sum (beam, cell) has changed by more than the tolerance."""
    total = old.sum(axis=1)
    # A cell's own beam has exactly its users. Under the strongest beam, errors at a crease cancel between cells.
    scale = total - old.diagonal() if scenario.serving == "cell" else np.maximum(total, 1) / 8
    allowed = _JUMP_TOLERANCE * np.maximum(total, 1) if _has_jumps(scenario) else _TOLERANCE * scale
    return np.asarray(np.any(np.abs(new - old[:, cells]) > allowed[:, None] + 1e-12, axis=0))


def cell_sums(scenario: Scenario, antenna: Antenna, refine: bool = True) -> tuple[CellSums, IntArray]:
    """Returns the sums and each cell's order of quadrature, which `refine` raises until its sums stop changing."""
    symmetry, orders = symmetry_of(traffic_of(scenario), antenna), first_orders(scenario, antenna)
    sums, cells = CellSums.zeros(antenna.beam_count, len(orders)), symmetry.distinct_cells
    with progress.part(0, 3):
        sums.record(_integrate(scenario, antenna, cells, orders[cells]), cells, symmetry)
    rounds = 0
    while refine and len(cells := cells[orders[cells] < _HIGHEST_ORDER]):
        orders[symmetry.cells[:, cells]], rounds = np.ceil(1.4 * orders[cells]), rounds + 1
        with progress.part(rounds + 1, rounds + 2):
            finer = _integrate(scenario, antenna, cells, orders[cells])
        is_unsettled = np.logical_or(
            _has_moved(scenario, sums.beta2, finer.beta2, cells), _has_moved(scenario, sums.beta4, finer.beta4, cells)
        )
        sums.record(finer, cells, symmetry)
        cells = cells[is_unsettled]
    return sums, orders
