"""Writes assets/coasts.json from Natural Earth's 1:50m land, which is in the public domain.

The source is `land-50m.json` in the npm package `world-atlas` 2.0.2, which holds Natural Earth 4.1.0 as TopoJSON:

    npm pack world-atlas && tar xf world-atlas-*.tgz
    python -m components.figures.thin_coasts package/land-50m.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely

from .coasts import COASTS_FILE, UNIT_DEG

_TOLERANCE_DEG = 0.07
_SHORTEST_DEG = 1.5  # of an island's coast


def thinned(topology_file: Path) -> list[list[int]]:
    """Returns each coast as longitude, latitude, longitude, ... in whole units, cut where it crosses 180°."""
    topology, lines = json.loads(topology_file.read_text(encoding="utf-8")), []
    for arc in topology["arcs"]:  # each is a start and then steps, on a grid
        points_deg = np.cumsum(arc, axis=0) * topology["transform"]["scale"] + topology["transform"]["translate"]
        for part in np.split(points_deg, 1 + np.flatnonzero(np.abs(np.diff(points_deg[:, 0])) > 180)):
            if len(part) > 1 and (line := shapely.LineString(part)).length >= _SHORTEST_DEG and part[:, 1].max() > -89:
                kept_deg = shapely.get_coordinates(line.simplify(_TOLERANCE_DEG))
                lines.append(np.round(kept_deg / UNIT_DEG).astype(int).ravel().tolist())
    return lines


if __name__ == "__main__":
    content = {"source": "Made with Natural Earth (public domain)", "lines": thinned(Path(sys.argv[1]))}
    COASTS_FILE.write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")
