"""Array types and decibel conversions shared by the whole engine."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

NEPERS_PER_DB = float(np.log(10) / 10)  # of power: the natural logarithm of a ratio of 1 dB
GAIN_FLOOR = 1e-20  # keeps an exact null finite in logarithms and ratios


def to_db(power_ratio: ArrayLike) -> FloatArray:
    return np.asarray(10 * np.log10(np.maximum(power_ratio, GAIN_FLOOR)))


def from_db(decibels: ArrayLike) -> FloatArray:
    return np.asarray(np.exp(np.multiply(decibels, NEPERS_PER_DB)))
