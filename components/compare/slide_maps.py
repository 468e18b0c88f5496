"""Beam maps for a slide: large, without axes, and one for all the designs whose maps are the same."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.footprint.cells import layout_of

from ..kit.figures.maps import bare_map, beam_maps, map_colours, selected_outline
from ..kit.figures.measuring import fitted
from ..kit.figures.quantities import map_values
from ..kit.figures.style import Json, Look, Slot, coloured, label, layout, literal
from ..kit.slides.canvas import TOP_MARGIN_PX
from ..kit.slides.content import Exhibit
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words
from .map_words import maps_heading

MOST_MAPS = 3  # of more distinct maps, only the first two are shown
_COLOUR_BAR_PX, _CAPTION_PX, _GAP_PX = 62, 22, 8
_CAPTION_FONT_PX, _ROOMY_CAPTION_PX = 14, 210


def _is_same_map(study: Study, first: Column, second: Column) -> bool:
    middles = [layout_of(each.scenario).middles for each in (first, second)]
    if middles[0].shape != middles[1].shape or not np.allclose(middles[0], middles[1]):
        return False
    first_values, second_values = (map_values(study, each, "deg") for each in (first, second))
    return bool(np.allclose(first_values, second_values, atol=1e-3, equal_nan=True))


def mapped_groups(study: Study, designs: Sequence[Column]) -> list[list[Column]]:
    """Returns the designs to map, in the order given, with those whose maps are the same in one group."""
    groups: list[list[Column]] = []
    for design in designs:
        if same := next((group for group in groups if _is_same_map(study, group[0], design)), None):
            same.append(design)
        else:
            groups.append([design])
    return groups if len(groups) <= MOST_MAPS else groups[:2]


def _caption(group: Sequence[Column], width_px: float) -> str:
    if len(group) > 2:
        more = f" and {len(group) - 1} more"
        return coloured(group[0], literal(fitted(group[0].name, width_px - 80, _CAPTION_FONT_PX, True))) + more
    room_px = (width_px - 32 * (len(group) - 1)) / len(group)
    return words.listed(coloured(each, literal(fitted(each.name, room_px, _CAPTION_FONT_PX, True))) for each in group)


def _diameter_px(size_px: tuple[float, float], count: int, rows: int) -> float:
    width, height = size_px
    return min((width - _COLOUR_BAR_PX) / math.ceil(count / rows) - _GAP_PX, height / rows - _CAPTION_PX - 2)


def _flat_maps(study: Study, groups: Sequence[Sequence[Column]], look: Look, has_cut: bool) -> Json:
    """Draws one map for each group, in one row or two, whichever makes them larger."""
    assert look.size_px
    width, height = size_px = look.size_px[0], look.size_px[1] - TOP_MARGIN_PX
    rows = max((1, 2), key=lambda rows: _diameter_px(size_px, len(groups), rows))
    across, diameter = math.ceil(len(groups) / rows), max(_diameter_px(size_px, len(groups), rows), 20)
    pitch, row_height = (width - _COLOUR_BAR_PX) / across, diameter + _CAPTION_PX + 2
    pitch = min(pitch, max(diameter + 3 * _GAP_PX, _ROOMY_CAPTION_PX))
    left = (width - _COLOUR_BAR_PX - across * pitch) / 2
    top = (height + rows * row_height) / 2  # counted from the bottom, as Plotly does
    data, settings = [], layout(look, (0, 0, 0, 0), shapes=[], annotations=[], coloraxis=map_colours(study, look))
    for index, group in enumerate(groups):
        middle, bottom = left + (index % across + 0.5) * pitch, max(top - (index // across + 1) * row_height, 0)
        x_domain = ((middle - diameter / 2) / width, (middle + diameter / 2) / width)
        y_domain = (bottom / height, (bottom + diameter) / height)
        slot = Slot(str(index + 1) if index else "", x_domain, y_domain)
        one = bare_map(study, group[0], slot, diameter, has_cut)
        place: Json = {"xanchor": "center", "yanchor": "bottom", "font": {"size": _CAPTION_FONT_PX}}
        caption = label(_caption(group, pitch - _GAP_PX), middle / width, y_domain[1], **place)
        data += one["data"]
        settings["shapes"] += one["layout"].pop("shapes")
        settings["shapes"] += [shape for each in group[1:] for shape in selected_outline(study, each, slot, look)]
        settings["annotations"] += [*one["layout"].pop("annotations"), caption]
        settings |= one["layout"]
    right, length = left + across * pitch - _GAP_PX / 2, min(0.95 * rows * diameter, 240)
    settings["coloraxis"]["colorbar"] |= {
        "x": right / width,
        "y": 0.5 - _CAPTION_PX / 2 / height,
        "len": length / height,
    }
    return {"data": data, "layout": settings}


def every_map(study: Study, look: Look, has_cut: bool = True) -> Json:
    """Draws the view's map of every design, for a slide. It takes the place of `beam_maps`."""
    if study.view.projection == "3d":
        return beam_maps(study, look)
    return _flat_maps(study, [[each] for each in study.columns], look, has_cut)


def maps_exhibit(study: Study, groups: Sequence[Sequence[Column]], has_cut: bool = False) -> Exhibit:
    """Returns the view's maps of `groups`, from `mapped_groups`. With `has_cut` they show the line of the gain cut."""
    heading, shown = maps_heading(study), sum(map(len, groups))
    if shown < len(study.columns):
        heading += " of the leading designs"
    if len(groups) == 1 and shown > 1:
        heading += ": the same for both" if shown == 2 else f": the same for all {shown}"
    elif shown > len(groups):
        heading += "; those named together have the same"
    only = replace(study, only=tuple(group[0].key for group in groups))
    if study.view.projection == "3d":
        return Exhibit(heading, lambda look: beam_maps(only, look))
    return Exhibit(heading, lambda look: _flat_maps(only, groups, look, has_cut))
