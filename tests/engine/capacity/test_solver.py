"""The solver on outages whose roots are known in closed form."""

import numpy as np
import pytest

from engine.capacity.solver import Solver

SCALES = np.array([300.0, 0.02, 5e6, 40])


def solver(outage):
    """Its guesses are in the opposite order to the capacities, and up to a thousand times out."""
    guesses = np.array([2.0, 20, 1, 3])
    return Solver(lambda loads, cases: outage(loads / SCALES[cases]), 0.05, 1e-6 * SCALES, guesses, 1e3 * SCALES)


@pytest.mark.parametrize(
    ("outage", "root"),
    [
        (lambda x: -np.expm1(-(x**3)), (-np.log(0.95)) ** (1 / 3)),
        (lambda x: np.minimum(0.049 + x / 100, 1), 0.1),
        (lambda x: 1.0 * (x > 0.7), 0.7),
        (lambda x: np.minimum(0.051 + x, 1), 0),
    ],
    ids=["smooth", "a plateau just under the target", "a step", "never met"],
)
def test_every_case_reaches_its_root(outage, root):
    assert solver(outage).capacities() == pytest.approx(root * SCALES, rel=5e-4)


def test_the_limiting_case_is_found_although_another_is_tried_first():
    cases, loads = solver(lambda x: x / (1 + x)).limiting(np.array([[0, 1, 2], [2, 3, 0]]))
    assert cases.tolist() == [1, 3]
    assert loads == pytest.approx(SCALES[[1, 3]] / 19, rel=5e-4)
