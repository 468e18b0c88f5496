"""A design's beams as STK external antenna patterns, in the satellite's frame with +z to nadir."""

import io
import math
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np

from engine import InputError, Scenario
from engine.antennas.designs import antenna_of
from engine.arrays import to_db
from engine.earth import unit_directions
from engine.inputs.scenario import has_narrow_footprint
from engine.jobs import progress
from engine.studies.sampling import sidelobe_reach_deg

_STEPS_DEG = (2, 1, 0.5, 0.25)
_SAMPLES_PER_BEAMWIDTH = 8


def _step_deg(at_most_deg: float) -> float:
    return next((step for step in _STEPS_DEG if step <= at_most_deg), _STEPS_DEG[-1])


def stk_patterns_zip(scenario: Scenario, design: str) -> bytes:
    """Returns a ZIP file with one ThetaPhiPattern file for each beam.

    Each covers the half of the sphere that faces the Earth.
    """
    if design not in scenario.designs:
        raise InputError({"designs": f"The scenario has no {design} design."})
    antenna, edge_deg = antenna_of(scenario, design), scenario.coverage_half_angle_deg
    detail_deg = math.degrees(1 / antenna.size_wavelengths) / _SAMPLES_PER_BEAMWIDTH
    # STK wants a full, evenly spaced grid.
    theta_step, phi_step = _step_deg(min(detail_deg, edge_deg / 40)), _step_deg(max(detail_deg, 1))
    last_theta_deg = 90.0
    if has_narrow_footprint(scenario):  # its beams need finer steps than a whole hemisphere can afford
        last_theta_deg, theta_step = sidelobe_reach_deg(scenario), edge_deg / 80
    grid_deg = np.mgrid[0 : last_theta_deg + theta_step / 2 : theta_step, 0:360.01:phi_step]
    theta_deg, phi_deg = grid_deg.reshape(2, -1)
    directions = unit_directions(np.radians(theta_deg), np.radians(phi_deg))
    form = f"stk.v.11.0\nThetaPhiPattern\nAngleUnits Degrees\nNumberOfPoints {len(directions)}\nPatternData\n"
    form += "".join(
        f"{theta:g} {phi:g} %.3f\n" for theta, phi in zip(theta_deg.tolist(), phi_deg.tolist(), strict=True)
    )
    data, digits = io.BytesIO(), len(str(antenna.beam_count - 1))
    with ZipFile(data, "w") as archive:
        for beam in range(antenna.beam_count):
            progress.report(beam / antenna.beam_count)
            gains_dbi = to_db(antenna.gain_of(np.full(len(directions), beam), directions))
            entry = ZipInfo(f"{design}-beam-{beam:0{digits}}.pattern")  # with no date, so that the bytes repeat
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, form % tuple(gains_dbi.tolist()), ZIP_DEFLATED, compresslevel=1)
    return data.getvalue()
