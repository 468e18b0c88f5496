"""Gain along one azimuth, against the isoflux target: the paper's figure 4."""

import numpy as np

from engine.isoflux import extra_path_loss_db, target_dbi
from engine.sampling import cut_angles_deg, gain_cut_dbi
from engine.scenario import DESIGN_LABELS

from ..study import Study
from ..view import LIMITING_BEAM
from .quantities import gain_span_dbi
from .style import Json, Look, axis, curve, ghosts, guide, layout, packed


def _reach_deg(study: Study) -> float:
    return 90 if study.view.cut == "beam" else study.scenario.coverage_half_angle_deg


def _curves(study: Study, look: Look) -> list[Json]:
    curves = []
    for design in study.scenario.designs:
        beam = study.beam(design) if study.view.cut == "beam" else None
        gain_dbi = gain_cut_dbi(study.scenario, design, study.view.azimuth_deg, beam)
        name = DESIGN_LABELS[design] + ("" if beam is None or study.has_selection(design) else f", beam {beam}")
        angles_deg = cut_angles_deg(_reach_deg(study))
        curves.append(curve(design, angles_deg, gain_dbi, "%{y:.1f} dBi at %{x:.1f}°", look, name=name))
    return curves


def gain_cut(study: Study, look: Look) -> Json:
    scenario, is_of_one_beam = study.scenario, study.view.cut == "beam"
    angles_deg = cut_angles_deg(scenario.coverage_half_angle_deg)[::4]
    cosines = np.cos(np.radians(angles_deg))
    guides = [guide("Target", packed(angles_deg), packed(target_dbi(scenario, cosines)), "solid")]
    if not is_of_one_beam:
        path_loss_dbi = scenario.nadir_gain_dbi + extra_path_loss_db(cosines, scenario.altitude_km)
        guides.append(guide("Path loss", packed(angles_deg), packed(path_loss_dbi), "dot"))
    azimuth_deg, reach_deg = study.view.azimuth_deg, _reach_deg(study)
    x_title = f"Off nadir (°), from azimuth {(azimuth_deg + 180) % 360:g}° to {azimuth_deg:g}°"
    return {
        "data": [
            *(ghosts(_curves(study.baseline, look)) if study.baseline else []),
            *_curves(study, look),
            *guides,
        ],
        "layout": layout(
            look,
            xaxis=axis(x_title, look, (-reach_deg, reach_deg)),
            yaxis=axis(
                "Gain (dBi)", look, gain_span_dbi(study, 60 if is_of_one_beam else None, headroom_db=6), nticks=8
            ),
            uirevision=study.view.cut,
        ),
    }


def cut_heading(study: Study) -> str:
    what = "Beam gain" if study.view.beam == LIMITING_BEAM else f"Beam {study.view.beam}"
    return f"{what if study.view.cut == 'beam' else 'Gain cut'} at azimuth {study.view.azimuth_deg:g}°"
