"""How to read the beam maps."""

from engine.studies.sampling import map_grid

from ..kit.figures.quantities import QUANTITIES
from ..kit.state.study import Study


def quantity_note(study: Study) -> str:
    """Returns what the map's heading cannot say, with a space before it, or nothing."""
    match study.view.quantity:
        case "headroom":
            unused = "" if study.scenario.is_limited else ", which capacity here ignores"
            return f" Headroom is for {study.scenario.terminal_eirp_dbm:g} dBm in the clear{unused}."
        case "outage":
            return " The dot is the worst-case location."
        case "ci":
            is_alone = any(each.scenario.cell_count < 2 * each.scenario.reuse for each in study.columns)
            blank = "; blank with none" if is_alone else ""
            return f" Serving gain over that of the other beams of its colour{blank}."
        case "colours" if any(each.scenario.reuse == 1 for each in study.columns):
            return " With reuse 1, every beam has all carriers."
    return ""


def maps_key(study: Study) -> str:
    if study.view.projection == "3d":
        edge_deg = study.scenario.coverage_half_angle_deg
        return f"The surfaces cover the footprint, out to {edge_deg:g}° off nadir.{quantity_note(study)}"
    cut = f"The dotted line is the cut at azimuth {study.view.azimuth_deg:g}°."
    red = "Red outlines the named beam's cell. " if any(map(study.marks_beam, study.columns)) else ""
    return f"{red}{cut}{quantity_note(study)}"


def maps_heading(study: Study) -> str:
    return QUANTITIES[study.view.quantity].heading


def bare_maps_key(study: Study) -> str:
    if study.view.projection == "3d":
        return maps_key(study)
    edge = map_grid(study.scenario, study.view.projection).edge
    reach = f"{edge:.0f}° off nadir" if study.view.projection == "deg" else f"{edge:,.0f} km from nadir"
    cell = "the selected beam's cell" if any(map(study.has_selection, study.columns)) else "the cell that fills first"
    red = f"; red outlines {cell}" if any(map(study.marks_beam, study.columns)) else ""
    return f"Maps: the satellite's cells, out to {reach}{red}.{quantity_note(study)}"
