"""What an edit did besides the obvious."""

from engine import Scenario

from .naming import changes
from .words import number


def resizing(before: Scenario, asked: int, after: Scenario) -> str:
    nearest = f", the whole shell nearest to {asked}" if after.cell_count != asked else ""
    if changed := changes(before, after):
        return f"Resized to {after.cell_count} beams{nearest}: {'; '.join(changed)}. Back undoes it."
    return f"Still {after.cell_count} beams{nearest}." if nearest else ""


def new_altitude(before: Scenario, after: Scenario) -> str:
    """Returns the notice that a new altitude has moved the minimum elevation, or else the half-angle.

    The half-angle is the field that is kept, unless that would put the footprint past the Earth's limb.
    """
    then, now = (number(each.min_elevation_deg) for each in (before, after))
    old_deg, new_deg = before.coverage_half_angle_deg, after.coverage_half_angle_deg
    if old_deg != new_deg:
        return (
            f"At {after.altitude_km:,g} km, a half-angle of {old_deg:g}° would reach past the Earth's limb. "
            f"The minimum elevation stays at {now}°, so the half-angle is now {new_deg:.4g}°."
        )
    if then == now:
        return ""
    return (
        f"At {after.altitude_km:,g} km, the half-angle of {new_deg:g}° gives a minimum elevation "
        f"of {now}°, not {then}°. To keep {then}°, type it under Minimum elevation."
    )
