"""The world's coasts, from a file that ships with beamcap, so that maps need no network."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from engine.arrays import FloatArray

COASTS_FILE = Path(__file__).parents[3] / "assets" / "coasts.json"
UNIT_DEG = 0.02
CREDIT = "Coasts: Natural Earth."


@cache
def coasts_deg(tolerance_deg: float = 0) -> FloatArray:
    """Returns (point, 2): longitudes and latitudes, with NaN between coasts. A tolerance thins them further."""
    parts = []
    for numbers in json.loads(COASTS_FILE.read_text(encoding="utf-8"))["lines"]:
        line = shapely.LineString(UNIT_DEG * np.reshape(numbers, (-1, 2)))
        if line.length > 12 * tolerance_deg:
            parts += [shapely.get_coordinates(line.simplify(tolerance_deg)), np.full((1, 2), np.nan)]
    return np.concatenate(parts)
