"""Gain along one azimuth, against the isoflux target: the paper's figure 4."""

import math

import numpy as np

from engine import Scenario
from engine.arrays import FloatArray
from engine.footprint.isoflux import extra_path_loss_db, target_dbi
from engine.studies.sampling import cut_angles_deg, gain_cut_dbi, sidelobe_reach_deg

from ..kit.figures.style import Json, Look, axis, curve, ghosts, guide, layout, name_of, packed
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.state.view import LIMITING_BEAM


def _reach_deg(study: Study) -> float:
    return sidelobe_reach_deg(study.scenario) if study.view.cut == "beam" else study.scenario.coverage_half_angle_deg


def _gains_dbi(study: Study, column: Column) -> FloatArray:
    beam = study.beam(column) if study.view.cut == "beam" else None
    return gain_cut_dbi(column.scenario, column.design, study.view.azimuth_deg, beam)


def _curves(study: Study, gains_dbi: dict[Column, FloatArray], look: Look) -> list[Json]:
    curves, angles_deg = [], cut_angles_deg(_reach_deg(study))
    for column, gain_dbi in gains_dbi.items():
        is_named = study.view.cut == "beam" and not study.has_selection(column)
        name = f"{name_of(column)}, beam {study.beam(column)}" if is_named else name_of(column)
        curves.append(curve(column, angles_deg, gain_dbi, "%{y:.1f} dBi at %{x:.1f}°", look, name=name))
    return curves


def _span_dbi(scenario: Scenario, gains_dbi: FloatArray, depth_db: float) -> tuple[float, float]:
    """Returns a span that holds the target and the curves.

    It changes in steps, so that the axis seldom moves while a slider does.
    """
    low, high = sorted((scenario.nadir_gain_dbi, scenario.edge_gain_dbi))
    top = 2 * math.ceil(max(high + 2, gains_dbi.max()) / 2)
    return max(3 * math.floor(min(low - 2, gains_dbi.min()) / 3), min(top - depth_db, low - 2)), top


def gain_cut(study: Study, look: Look) -> Json:
    scenario, is_of_one_beam = study.scenario, study.view.cut == "beam"
    gains_dbi = {column: _gains_dbi(study, column) for column in study.columns}
    data = _curves(study, gains_dbi, look)
    if pinned := study.baseline:
        data = [
            *ghosts(_curves(pinned, {column: _gains_dbi(pinned, column) for column in pinned.columns}, look)),
            *data,
        ]
    angles_deg = cut_angles_deg(scenario.coverage_half_angle_deg)[::4]
    cosines = np.cos(np.radians(angles_deg))
    data.append(guide("Isoflux target", packed(angles_deg), packed(target_dbi(scenario, cosines)), "solid"))
    path_loss_dbi = scenario.nadir_gain_dbi + extra_path_loss_db(cosines, scenario.altitude_km)
    if not is_of_one_beam:
        data.append(guide("Path loss", packed(angles_deg), packed(path_loss_dbi), "dot"))
    azimuth_deg, reach_deg = study.view.azimuth_deg, _reach_deg(study)
    x_title = f"Off nadir (°), from azimuth {(azimuth_deg + 180) % 360:g}° to {azimuth_deg:g}°"
    span_dbi = _span_dbi(scenario, np.concatenate([*gains_dbi.values(), path_loss_dbi]), 60 if is_of_one_beam else 40)
    return {
        "data": data,
        "layout": layout(
            look,
            xaxis=axis(x_title, look, (-reach_deg, reach_deg)),
            yaxis=axis("Gain (dBi)", look, span_dbi, nticks=7),
            uirevision=study.view.cut,
        ),
    }


def cut_heading(study: Study) -> str:
    what = "Beam gain" if study.view.beam == LIMITING_BEAM else f"Beam {study.view.beam}"
    return f"{what if study.view.cut == 'beam' else 'Gain cut'} at azimuth {study.view.azimuth_deg:g}°"
