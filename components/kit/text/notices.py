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
    """Returns the notice that a new altitude has moved the minimum elevation.

    The half-angle is the field that is kept, so the elevation moves with the orbit.
    """
    then, now = (number(each.min_elevation_deg) for each in (before, after))
    if then == now or before.coverage_half_angle_deg != after.coverage_half_angle_deg:
        return ""
    return (
        f"At {after.altitude_km:,g} km, the half-angle of {after.coverage_half_angle_deg:g}° gives a minimum elevation "
        f"of {now}°, not {then}°. To keep {then}°, type it under Minimum elevation."
    )
