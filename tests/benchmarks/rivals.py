"""The engine against the libraries that one would otherwise use. Each pair must first give the same answer."""

import numpy as np
import phased_array
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from engine import Scenario, cache
from engine.antennas.hexarray import ArrayAntenna, HexArray, array_of
from engine.antennas.shaped import GENERATIONS, POPULATION, CellFit, shaped_weights
from engine.capacity.analysis import analyse
from tests.benchmarks.timing import median_s, show, show_speed_up, timed
from tests.references import beams_of, outage_by_quad

DEFAULT = Scenario()


def array_beams():
    weights, (x, y) = shaped_weights(DEFAULT).values, array_of(DEFAULT).positions.T
    u, v = np.meshgrid(*2 * [np.linspace(-0.7, 0.7, 201)])
    w = np.sqrt(1 - u**2 - v**2)
    directions, theta, phi = np.stack([u, v, w], axis=-1).reshape(-1, 3), np.arccos(w), np.arctan2(v, u)

    def ours(_=None):
        return ArrayAntenna(HexArray(3, 0.55, 1), weights).gains(directions)

    def theirs(_=None):
        return [
            w * np.abs(phased_array.array_factor_vectorized(theta, phi, x, y, each, 2 * np.pi)) ** 2 for each in weights
        ]

    np.testing.assert_allclose(ours(), np.reshape(theirs(), (16, -1)), atol=1e-9)
    show_speed_up(
        "16 beams on 201×201; phased-array-modeling", median_s(ours, range(15)), median_s(theirs, range(3)), 100
    )


def outage():
    users = np.linspace(1, 250, 200)

    def ours(_=None):
        return beams_of(DEFAULT, 0.6, 0.3).outage(users)

    def theirs(_=None):
        return [outage_by_quad(DEFAULT, load, 0.6, 0.3, tolerance=1.49e-8) for load in users]  # quad's default

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-6)
    show_speed_up("200-point outage curve; quad per point", median_s(ours, range(50)), median_s(theirs, range(5)), 300)


class _Cell(Problem):
    def __init__(self, fit):
        super().__init__(n_var=74, n_obj=1, xl=np.repeat([0, -np.pi], 37), xu=np.repeat([1, np.pi], 37))
        self.fit = fit

    def _evaluate(self, genes, out, *_, **__):
        out["F"] = self.fit(genes)


def shaping():
    def ours():
        cache.configure()
        return shaped_weights(DEFAULT).values

    def theirs():
        """The same fitness, first population and budget, one beam after another."""
        found = []
        for cell in range(16):
            fit = CellFit(DEFAULT, cell)
            algorithm = GA(pop_size=POPULATION, sampling=fit.first_population(np.random.default_rng(cell)))
            found.append(fit.weights(minimize(_Cell(fit), algorithm, ("n_gen", GENERATIONS), seed=cell).X))
        return array_of(DEFAULT).normalised(np.array(found))

    (ours_s, our_weights), (theirs_s, their_weights) = timed(ours), timed(theirs)
    our_db, their_db = (
        analyse(DEFAULT, ArrayAntenna(array_of(DEFAULT), weights)).rms_error_db
        for weights in (our_weights, their_weights)
    )
    show_speed_up("shaping 16 beams; pymoo's GA", ours_s, theirs_s, 20)
    show("  RMS error reached", f"{our_db:.3f} dB against {their_db:.3f} dB", "the same or better", our_db <= their_db)


def run():
    array_beams()
    outage()
    shaping()
