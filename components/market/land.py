"""The land and the sea round a market, as outlines to fill."""

from typing import Any

import numpy as np
import shapely

from engine.arrays import FloatArray
from engine.demand import Window
from engine.demand.atlas import members, outlines

from ..kit.figures.lines import joined

_STEPS_ACROSS = 1500  # of a window; finer detail is dropped


def _rings_deg(areas: Any) -> FloatArray:
    """Returns the rings of polygons with NaN between them. Holes turn the other way, so that they stay unfilled."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(areas)))
    return joined(shapely.get_coordinates(ring) for ring in rings)


def land_and_sea(market: tuple[str, ...], window: Window) -> tuple[FloatArray, FloatArray]:
    """Returns the land in a window that is not the market's, and all of the window that is not."""
    west, east, south, north = window
    step_deg, box = max(east - west, north - south) / _STEPS_ACROSS, shapely.box(west, south, east, north)
    pieces, owners = shapely.get_parts(outlines(), return_index=True)
    is_own = members(market)[owners] if market else np.zeros(len(pieces), dtype=bool)
    own, abroad = [], []
    for turn_deg in (-360, 0, 360):
        turned = shapely.transform(pieces, lambda corners, by=turn_deg: np.add(corners, [by, 0]))
        is_seen = shapely.intersects(shapely.envelope(turned), box) & (shapely.length(turned) > 2 * step_deg)
        own += list(turned[is_seen & is_own])
        abroad += list(shapely.clip_by_rect(turned[is_seen & ~is_own], west, south, east, north))
    outside = shapely.box(west - 720, -400, east + 720, 400).difference(shapely.union_all(shapely.make_valid(own)))
    return _rings_deg(shapely.simplify(abroad, step_deg)), _rings_deg(shapely.simplify(outside, step_deg))
