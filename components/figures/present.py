"""The Present view: the whole comparison as one 16:9 figure, so that saving it gives what is on screen."""

import math
import re
from dataclasses import replace

from engine import Scenario

from ..state.columns import Column
from ..state.study import Study
from ..text import caveats, headline, words
from ..text.coverage import coverage_words
from ..text.naming import description, parameters
from .cut import gain_cut
from .maps import MOST_IN_A_ROW, bare_map, bare_maps_key, map_colours
from .outage import outage_curves
from .slide import EDGE, HEIGHT, WIDTH, footer_block, heading_blocks
from .style import MUTED, Json, Look, coloured, label, layout

_PRESENT_LOOK = Look(font_px=16)
_STRIP_FIELDS = (
    *("sinr_req_db", "pce_shadowed_db", "shadow_probability", "aperture_wavelengths", "outage_target"),
    *("ebn0_db", "altitude_km", "rings", "hexagons", "array_elements", "seed", "carriers"),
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
        keys = {"xaxis", "yaxis", "xref", "yref", "axref", "ayref", "anchor", "scaleanchor"} & item.keys()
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


def _texts(study: Study, column: Column, width_px: float, scale: float) -> list[tuple[str, float, float]]:
    """The lines over a design's map: each with its type size, and the height that it takes."""
    name_px, number_px, text_px, small_px = 24 * scale, 44 * scale, max(17 * scale, 14), max(15 * scale, 12.5)
    before, unit = study.before(column), words.agreeing(study.users(column), study.users_name)
    number = f'<span style="font-size:{number_px}px">{coloured(column, f"{study.users(column):,}")}</span>'
    change = f" ({words.change(study.users(column) - study.users(before))})" if before else ""
    coverage = coverage_words(column)
    longest = max(len(each.name) for each in study.columns)
    fitted_px = min(name_px, max(width_px / (0.56 * longest), 14))
    totals = [] if study.is_in_total else [f"{column.result.users_total:,} in total"]
    if len(study.columns) > MOST_IN_A_ROW and totals:
        totals, coverage = [], f"{totals[0]}, {coverage}"
    digits = max(len(f"{study.users(each):,}") for each in study.columns)
    counts = [f"{number}{change} {unit}"]
    if 0.58 * digits * number_px + (6.8 + 0.58 * (digits + 3) * bool(study.baseline)) * text_px > width_px:
        counts = [f"{number}{change}", unit]
    return [
        (coloured(column, most=int(width_px / (0.56 * fitted_px))), fitted_px, 1.2 * name_px + 4),
        (f'<span style="color:{MUTED}">{description(study, column)}</span>', small_px, 1.25 * small_px),
        (counts[0], text_px, 1.08 * number_px),
        *((text, text_px, 1.2 * text_px) for text in (*counts[1:], *totals, coverage)),
    ]


def _add_designs(slide: Json, study: Study, top: float, right: float, bottom: float) -> None:
    """Each design's name and numbers over its map; more than three take two rows."""
    count = len(study.columns)
    rows = math.ceil(count / MOST_IN_A_ROW)
    across = math.ceil(count / rows)
    width, height = (right - EDGE) / across, (bottom - top) / rows
    scale = 0.7 if rows > 1 else 1.15 if count < 3 else 0.92
    for index, column in enumerate(study.columns):
        texts = _texts(study, column, width - 10, scale)
        text_height = sum(each_height for *_, each_height in texts)
        diameter = max(min(width - 14, height - text_height - 6), 40)
        x = EDGE + width * (index % across + 0.5)
        y = top + height * (index // across) + (height - text_height - diameter) / 2
        for text, font_px, each_height in texts:
            y += each_height
            place: Json = {"xanchor": "center", "yanchor": "bottom", "font": {"size": font_px}, "borderpad": 0}
            slide["layout"]["annotations"].append(label(text, x / WIDTH, 1 - (y - 3) / HEIGHT, **place))
        _inset(
            slide,
            bare_map(study, column, Look(14), diameter > 230),
            x - diameter / 2,
            y,
            x + diameter / 2,
            y + diameter,
        )
    slide["layout"]["coloraxis"] = colours = map_colours(study, Look(14))
    colours["colorbar"] |= {
        "x": (right + 2) / WIDTH,
        "y": 1 - (y + diameter / 2 if rows == 1 else (top + bottom) / 2) / HEIGHT,
        "len": 250 / HEIGHT,
    }


def _add_curves(slide: Json, study: Study, left: float, top: float, bottom: float) -> None:
    """The outage curves and, where two designs leave room, the cut."""
    figures = [outage_curves(study, _PRESENT_LOOK)]
    if len(study.columns) < 3:
        cut = gain_cut(study, _PRESENT_LOOK)
        # From the back of a room, the path loss is one line too many.
        figures.append(cut | {"data": [trace for trace in cut["data"] if trace["name"] != "Path loss"]})
    listed: set[str] = set()
    for trace in (trace for figure in figures for trace in figure["data"]):
        # For a few designs, the coloured names over the maps are the legend; the grey lines still need one.
        is_design = trace.get("legendgroup") in {column.key for column in study.columns}
        is_wanted = trace.get("showlegend", True) and (len(study.columns) > 3 or not is_design)
        trace["showlegend"] = is_wanted and trace["name"] not in listed
        listed.add(trace["name"])
    corner = {"x": 1 - EDGE / WIDTH, "xanchor": "right", "yref": "paper", "y": 1 - (top - 6) / HEIGHT}
    last_top = top + 34
    if len(figures) > 1:
        last_top = (top + bottom) / 2 + 54
        _inset(slide, figures[0], left, top + 30, WIDTH - EDGE, last_top - 70)
    elif len(study.columns) > 3:
        corner |= {"x": left / WIDTH, "xanchor": "left", "orientation": "v", "tracegroupgap": 0}
        last_top = top + 21 * sum(trace["showlegend"] for trace in figures[0]["data"]) + 8
    _inset(slide, figures[-1], left, last_top, WIDTH - EDGE, bottom)
    slide["layout"]["legend"] |= corner | {"font": {"size": 14}}
    slide["layout"]["showlegend"] = True


def comparison_slide(study: Study) -> Json:
    """The finding with its caveats, each design's numbers and map, and the curves, as one figure."""
    if study.view.projection == "3d":
        study = replace(study, document=replace(study.document, view=study.view.replace(projection="deg")))
    finding = headline.finding(study)
    headings, top = heading_blocks(
        study.title, finding, notes=headline.assumptions(study), warnings=caveats.warnings(study)
    )
    default = Scenario()
    shown = parameters(
        study, study.columns, lambda name, value: name in _STRIP_FIELDS or value != getattr(default, name)
    )
    key = f"{bare_maps_key(study)} Outage: the share of calls that fail. {headline.glossary(study)}"
    key += " In brackets: the change from the baseline." * bool(study.baseline)
    strip, height = footer_block(study, shown, 12, key)
    notes = [block | {"xshift": EDGE} for block in (*headings, strip)]
    settings = layout(_PRESENT_LOOK, (0, 0, 0, 0), width=WIDTH, height=HEIGHT, shapes=[], annotations=notes)
    settings["margin"]["autoexpand"] = False
    slide: Json = {"data": [], "layout": settings}
    divide, bottom = 690 if len(study.columns) < 3 else 800, HEIGHT - height - 24
    _add_designs(slide, study, top + 4, divide, bottom)
    _add_curves(slide, study, divide + 150, top + 14, bottom - 52)
    return slide
