"""A figure that stands alone on a 16:9 slide, with its title and the parameters behind it."""

import re
from typing import Any

from engine.version import VERSION

from ..state.study import Study
from ..text import naming
from .style import INK, MUTED, Json, Look, label, literal

WIDTH, HEIGHT = 1280, 720  # the PNG is half as large again: 1920 × 1080
SLIDE_LOOK = Look(font_px=17)
EDGE = 32
_MOST_WARNING_LINES = 5  # more run on, to leave room for the figure
_AMBER = "#8a5a00"


def _ems(text: str) -> float:
    """Roughly, and on the wide side: only the browser knows the font."""
    return sum(1.0 if ord(c) > 0x2E7F or c in "MWmw@%" else 0.3 if c in " .,·il1tfrIj'" else 0.62 for c in text)


def _wrapped(parts: list[str], joint: str, font_px: float) -> list[str]:
    lines: list[str] = []
    for part in parts:
        if lines and _ems(lines[-1] + joint + part) * font_px <= WIDTH - 2 * EDGE:
            lines[-1] += joint + part
        else:
            lines.append(part)
    return [literal(line.strip()) for line in lines]


def _prose(text: str, font_px: float) -> list[str]:
    # Text without spaces, as Chinese is, may break after any twenty characters.
    return _wrapped(re.findall(r"\S{1,20}\s*", text), "", font_px)


def footer_block(
    study: Study, parameters: list[str], font_px: float, key: str = "", has_baseline: bool = True
) -> tuple[Json, float]:
    parts = [*parameters, f"beamcap {VERSION}"]
    if study.baseline and has_baseline:
        first, *rest = naming.baseline_changes(study) or ["nothing"]
        parts += [f"Changed from the baseline: {first}", *rest]
    font_px *= 0.8 if _ems("".join(parts)) * font_px > 4 * WIDTH else 1
    lines = [f'<span style="color:{INK}">{line}</span>' for line in _prose(key, font_px)]
    lines += _wrapped(parts, "  ·  ", font_px)
    return _text(lines, font_px, font={"color": MUTED}, yanchor="bottom", yshift=14)


def _text(lines: list[str], font_px: float, **more: Any) -> tuple[Json, float]:
    """A block of text at the paper's left edge, and its height."""
    font = {"size": font_px} | more.pop("font", {})
    block = label("<br>".join(lines), 0, 0, xanchor="left", align="left", font=font) | more
    return block, 1.3 * font_px * len(lines)


def heading_blocks(title: str, heading: str, notes: str, warnings: list[str]) -> tuple[list[Json], float]:
    """Blocks of text with `yshift` from the top, the first in bold; and where they end."""
    blocks, depth = list[Json](), 18.0
    texts = [(title, 26, INK), (heading, 19 if title else 24, INK), (notes, 15, MUTED)]
    lines = [f"▲ {text}" for text in warnings]
    if len(lines) > _MOST_WARNING_LINES:
        lines = ["  ".join(lines)]
    texts += [(line, 15 if len(warnings) < 3 else 13, _AMBER) for line in lines]
    for text, font_px, colour in texts:
        if text:
            size = font_px * (0.78 if font_px > 13 and _ems(text) * font_px > 3.3 * WIDTH else 1)
            font = {"weight": 400 if blocks else 700, "color": colour}
            block, height = _text(_prose(text, size), size, font=font, y=1, yanchor="top")
            blocks.append(block | {"yshift": -depth})
            depth += height + 3 * (colour != _AMBER)
    return blocks, depth + 3


def _legend_height(figure: Json) -> float:
    listed = [trace["name"] for trace in figure["data"] if "name" in trace and trace.get("showlegend", True)]
    width = sum(_ems(name) * SLIDE_LOOK.font_px + 50 for name in listed)
    return 0 if not listed else 38 if width < WIDTH - 180 else 64


def as_slide(figure: Json, headings: tuple[list[Json], float], foot: tuple[Json, float]) -> Json:
    """`figure` between the results of `heading_blocks` and `footer_block`."""
    (texts, depth), (footer, height) = headings, foot
    own = dict(figure["layout"]["margin"])
    legend = figure["layout"]["legend"] | {"y": 1 - (depth + 2) / HEIGHT}
    own["t"] += _legend_height(figure)
    margin = {
        "l": own["l"] + EDGE,
        "r": own["r"] + EDGE,
        "t": own["t"] + depth + 6,
        "b": own["b"] + height + 34,
    }
    margin["autoexpand"] = False  # the text is placed by these margins, so they must not grow
    blocks = [block | {"yshift": block["yshift"] + margin["t"]} for block in texts]
    blocks.append(footer | {"yshift": 14 - margin["b"]})
    notes = [*figure["layout"].get("annotations", []), *(block | {"xshift": -own["l"]} for block in blocks)]
    size = {"width": WIDTH, "height": HEIGHT, "margin": margin, "annotations": notes, "legend": legend}
    return {"data": figure["data"], "layout": figure["layout"] | size}
