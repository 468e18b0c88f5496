"""Streets of coverage: how far apart the planes of a polar star lie.

With ψ the footprint's central angle, the S footprints of a plane always cover a street of half-width
c = arccos(cos ψ / cos(π/S)). Planes that move the same way can interleave their satellites, and lie ψ + c apart. The
two at the seam move against each other, and lie 2c apart. Together they must span π.
"""

import math

import scipy


def street_span_rad(planes: int, per_plane: int, radius_rad: float, latitude_rad: float = 0) -> tuple[float, float]:
    """Returns the longitude that neighbouring planes can lie apart, and that all can span, at a latitude.

    There, a place that is x from a polar plane is arcsin(sin x / cos(latitude)) of longitude from it.
    """
    street_rad = math.acos(math.cos(radius_rad) / max(math.cos(math.pi / per_plane), math.cos(radius_rad)))
    rim, street = (math.asin(min(math.sin(x) / math.cos(latitude_rad), 1)) for x in (radius_rad, street_rad))
    return rim + street, (planes - 1) * (rim + street) + 2 * street


def star_spacing_deg(planes: int, per_plane: int, radius_rad: float, latitude_rad: float = 0) -> float:
    """Returns the spacing of a star's planes that best covers the Earth beyond a latitude, to 0.0001°.

    Streets that span more than they must are all narrowed alike. If they span too little, the spacing is that for the
    smallest footprint that would do. Satellites too sparse to form a street have their planes evenly over 180°.
    """

    def excess_rad(radius_rad: float) -> float:
        return street_span_rad(planes, per_plane, radius_rad, latitude_rad)[1] - math.pi

    if planes == 1 or radius_rad <= math.pi / per_plane:
        return round(180 / planes, 4)
    if excess_rad(radius_rad) < 0:
        radius_rad = scipy.optimize.brentq(excess_rad, radius_rad, math.pi / 2)
    apart_rad, span_rad = street_span_rad(planes, per_plane, radius_rad, latitude_rad)
    return round(180 * apart_rad / span_rad, 4)
