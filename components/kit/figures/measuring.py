"""The width of text on a slide, which the server must know to lay it out, though only the browser draws it.

Slides are set in Arial, or in Liberation Sans, Arimo or Helvetica, whose letters are as wide. The widths below are
those fonts' advances in ems, rounded up.
"""

import html
import re
import unicodedata
from functools import lru_cache

from ..text.naming import shortened

SLIDE_FONT = 'Arial, "Liberation Sans", Arimo, Helvetica, sans-serif'
SMALLEST_PX = 12  # of any text on a slide of 1280 × 720
LINE_HEIGHT = 1.3  # in ems; Plotly's, which cannot be set
# fmt: off
_REGULAR = {
    0.23: "'ijl’", 0.28: " \N{NO-BREAK SPACE}|!,./:;I[\\]ft·", 0.34: "()-`r{}“”²", 0.4: '"*°', 0.5: "^Jcksvxyzλ",
    0.56: "±≥≤#$0123456789?L_abdeghnopquηθ–", 0.59: "β+<=>~×−", 0.62: "FTZσ", 0.67: "&ABEKPSVXY", 0.73: "∞CDHNRUw",
    0.78: "GOQ", 0.84: "Mm", 0.89: "%", 0.95: "W", 1.02: "▲…→@",
}
_BOLD = {
    0.28: "' \N{NO-BREAK SPACE},./I\\ijl|·’", 0.34: "!()-:;[]`ft²", 0.4: "*r{}°", 0.5: '"z“”',
    0.56: "θ±≥≤#$0123456789J_aceksvxyλ–", 0.59: "+<=>^~×−", 0.62: "?FLTZbdghnopquηβ", 0.69: "EPSVXYσ",
    0.73: "∞&ABCDHKNRU", 0.78: "GOQw", 0.84: "M", 0.89: "%m", 0.95: "W", 1.0: "@▲…→",
}
# fmt: on
_EMS = {
    is_bold: {letter: ems for ems, letters in widths.items() for letter in letters}
    for is_bold, widths in ((False, _REGULAR), (True, _BOLD))
}


def _ems(letter: str, is_bold: bool) -> float:
    """Returns a letter's width. One that is not listed gets that of its unaccented form, or a generous guess."""
    known = _EMS[is_bold]
    if letter in known:
        return known[letter]
    if (plain := unicodedata.normalize("NFD", letter)[0]) in known:
        return known[plain]
    if unicodedata.category(letter) == "So":  # an emoji
        return 1.4
    return 0.85 if letter.islower() else 1.05


def plain(markup: str) -> str:
    """Returns the text of a label without Plotly's tags."""
    return html.unescape(re.sub("<[^>]+>", "", markup))


@lru_cache(maxsize=8192)  # arranging a slide tries the same words at many sizes
def _line_ems(text: str, is_bold: bool) -> float:
    return sum(_ems(letter, is_bold) for letter in text)


def width_px(text: str, size_px: float, is_bold: bool = False) -> float:
    """Returns the width of one line of plain text, or slightly more."""
    return size_px * _line_ems(text, is_bold)


def wrapped(text: str, room_px: float, size_px: float, is_bold: bool = False) -> list[str]:
    """Breaks plain text into lines that fit `room_px`: at spaces, or inside a word that is wider than a line."""
    lines = [""]
    for word in re.findall(r"[^ ]+ *", text):
        is_too_wide = width_px(word.rstrip(" "), size_px, is_bold) > room_px
        for piece in list(word) if is_too_wide else [word]:
            if lines[-1] and width_px((lines[-1] + piece).rstrip(" "), size_px, is_bold) > room_px:
                lines.append("")
            lines[-1] += piece
    return [line.strip(" ") for line in lines]


def fitted(name: str, room_px: float, size_px: float, is_bold: bool = False) -> str:
    """Shortens a name from its middle until it fits on one line."""
    choices = (shortened(name, most) for most in range(len(name), 3, -1))
    return next((each for each in choices if width_px(each, size_px, is_bold) <= room_px), shortened(name, 4))
