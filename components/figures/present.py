"""The Present view: the whole comparison as one 16:9 figure, so that saving it gives what is on screen."""

import re
from dataclasses import replace

from engine import Scenario
from engine.inputs.scenario import DESIGN_LABELS

from ..state.study import Study
from ..text import words
from .cut import gain_cut
from .maps import beam_maps, outlined_beam
from .outage import outage_curves
from .slide import EDGE, HEIGHT, WIDTH, footer_block, heading_blocks
from .style import Json, Look, coloured, label, layout, slots

_PRESENT_LOOK = Look(font_px=16)
_STRIP_FIELDS = (
    *("sinr_req_db", "pce_shadowed_db", "shadow_probability", "aperture_wavelengths", "outage_target"),
    *("ebn0_db", "altitude_km", "rings", "array_elements", "seed"),
)


def _inset(slide: Json, figure: Json, left: float, top: float, right: float, bottom: float) -> None:
    """Adds `figure` to `slide`, with its plotting area in the given box of pixels."""
    taken = sum(key.startswith("xaxis") for key in slide["layout"])

    def renamed(name: str) -> str:
        def shifted(match: re.Match[str]) -> str:
            number = int(match[2] or 1) + taken
            return match[1] + (str(number) if number > 1 else "")

        return re.sub(r"^([xy](?:axis)?)(\d*)", shifted, name)

    def moved(item: Json) -> Json:
        keys = {"xaxis", "yaxis", "xref", "yref", "anchor", "scaleanchor"} & item.keys()
        return item | {key: renamed(item[key]) for key in keys}

    own = figure["layout"]
    boxes = {"x": (left / WIDTH, right / WIDTH), "y": (1 - bottom / HEIGHT, 1 - top / HEIGHT)}
    slide["data"] += [moved({"xaxis": "x", "yaxis": "y"} | trace) for trace in figure["data"]]
    for key, value in own.items():
        if key[1:5] == "axis":
            start, end = boxes[key[0]]
            domain = [start + (end - start) * share for share in value.get("domain", (0, 1))]
            anchor = "y" if key[0] == "x" else "x"
            slide["layout"][renamed(key)] = moved({"anchor": anchor} | value) | {"domain": domain}
        elif key in ("shapes", "annotations"):
            slide["layout"][key] += [moved(item) for item in value]


def _headline(study: Study, design: str, large_px: float) -> str:
    result, before = study.results[design], study.before(design)
    change = f" ({words.change(result.users_per_cell - before.users_per_cell)})" if before else ""
    number = coloured(design, f"{result.users_per_cell:,}")
    joint = "<br>" if len(study.results) > 2 or result.users_per_cell > 999 else " "
    has_hole = result.beams[0].f2 is None
    margin = "coverage hole" if has_hole else f"worst margin {words.margin(result.worst_margin_db)}"
    return f'<span style="font-size:{large_px}px">{number}</span>{change}{joint}users per cell<br>{margin}'


def _add_designs(slide: Json, study: Study, top: float, right: float, bottom: float) -> None:
    """Each design's name and numbers over its map."""
    left, count, text_height = 88, len(study.results), 160
    diameter = min((right - left) / count, bottom - top - text_height)
    maps_top = top + text_height + (bottom - top - text_height - diameter) / 2
    maps, places = beam_maps(study, _PRESENT_LOOK), slots(count, _PRESENT_LOOK, 0.03)
    maps["layout"]["annotations"] = [
        slot.heading(outlined_beam(study, design), font={"size": 15})
        for design, slot in zip(study.results, places, strict=True)
    ]
    _inset(slide, maps, left, maps_top, right, maps_top + diameter)
    slide["layout"]["coloraxis"] = colours = maps["layout"]["coloraxis"]
    colours["colorbar"] |= {"x": (right + 4) / WIDTH, "y": 1 - (maps_top + diameter / 2) / HEIGHT}
    colours["colorbar"]["len"] = max(diameter, 200) / HEIGHT
    name_px, number_px, text_px = (26, 54, 19) if count < 3 else (24, 44, 17) if count == 3 else (22, 40, 15)
    for design, slot in zip(study.results, places, strict=True):
        x = (left + (right - left) * sum(slot.x_domain) / 2) / WIDTH
        headline = _headline(study, design, number_px)
        headline_px = 1.3 * text_px * headline.count("<br>") + number_px
        for text, font_px, rise_px in (
            (headline, text_px, 32),
            (coloured(design), name_px, 36 + headline_px),
        ):
            place: Json = {"xanchor": "center", "yanchor": "bottom", "font": {"size": font_px}}
            slide["layout"]["annotations"].append(label(text, x, 1 - (maps_top - rise_px) / HEIGHT, **place))


def _add_curves(slide: Json, study: Study, left: float, top: float, bottom: float) -> None:
    """The outage curves and, where two designs leave room, the cut."""
    figures = [outage_curves(study, _PRESENT_LOOK)]
    if len(study.results) < 3:
        cut = gain_cut(study, _PRESENT_LOOK)
        # From the back of a room, the path loss is one line too many.
        figures.append(cut | {"data": [trace for trace in cut["data"] if trace["name"] != "Path loss"]})
    listed: set[str] = set()
    for figure in figures:
        # The coloured names over the maps are the legend; the grey lines still need one.
        for trace in figure["data"]:
            trace["showlegend"] = trace["name"] not in listed and not trace["name"].startswith(
                tuple(DESIGN_LABELS.values())
            )
            listed.add(trace["name"])
    last_top = top + 40
    if len(figures) > 1:
        last_top = (top + bottom) / 2 + 54
        _inset(slide, figures[0], left, top + 30, WIDTH - EDGE, last_top - 70)
    _inset(slide, figures[-1], left, last_top, WIDTH - EDGE, bottom)
    corner = {"x": 1 - EDGE / WIDTH, "xanchor": "right", "yref": "paper", "y": 1 - (top - 6) / HEIGHT}
    slide["layout"]["legend"] |= corner | {"font": {"size": 14}}
    slide["layout"]["showlegend"] = True


def comparison_slide(study: Study) -> Json:
    """The finding, each design's numbers and map, and the curves, as one figure."""
    if study.view.projection == "3d":
        study = Study(replace(study.document, view=study.view.replace(projection="deg")))
    scenario = study.scenario
    headings, top = heading_blocks((study.title, 28), (words.finding(study.results), 20 if study.title else 26))
    changed = scenario.differences(Scenario())
    names = [name for name in words.parameters_in_use(scenario) if name in _STRIP_FIELDS or name in changed]
    strip, height = footer_block(study, scenario, names, 15)
    notes = [block | {"xshift": EDGE} for block in (*headings, strip)]
    settings = layout(_PRESENT_LOOK, (0, 0, 0, 0), width=WIDTH, height=HEIGHT, shapes=[], annotations=notes)
    settings["margin"]["autoexpand"] = False
    slide: Json = {"data": [], "layout": settings}
    divide, bottom = 710 if len(scenario.designs) < 3 else 830, HEIGHT - height - 82
    _add_designs(slide, study, top + 10, divide, bottom)
    _add_curves(slide, study, divide + 160, top + 14, bottom)
    return slide
