"""What GRASP's cuts and grids share: the field components."""

import numpy as np

from ...arrays import FloatArray
from ..lines import Lines, power_db

NORMALISATION = "|c1|² + |c2|² as dBi, which is how GRASP scales a far field."


def check_components(lines: Lines, index: int, kind: int, count: int) -> None:
    if count == 3:
        raise lines.error(index, "this is a near field (NCOMP is 3); export the far field")
    if 5 <= abs(kind) <= 8:
        raise lines.error(index, f"ICOMP {kind} holds polarisation ratios, which have no gain; export ICOMP 1–4 or 9")
    if count != 2 or abs(kind) not in (1, 2, 3, 4, 9):
        raise lines.error(index, f"ICOMP {kind} with NCOMP {count} is not a GRASP far field")


def gain_db(rows: FloatArray, kind: int) -> FloatArray:
    """Returns the gain in dBi of rows of two complex components. With ICOMP 9, the first holds all the power."""
    return power_db(np.sum(rows[:, : 2 if abs(kind) == 9 else 4] ** 2, axis=1))
