"""HFSS tables whose cells hold a complex field as two numbers, as under rEphi(mag ang)."""

import re

from ..lines import Lines
from ..model import Table
from . import table

LABEL = "HFSS complex fields"
_PAIR = re.compile(r'(?:" *)?(\w{1,40}) ?\((mag|re)\w* +(ang|im|phase)\w*\)( ?\[\w*\])?"?', re.IGNORECASE)
_BETWEEN_NUMBERS = re.compile(r"(?<=[\d.]) +(?=[-+.\d])")
_QUOTED_PAIR = re.compile(r'"([-+.\deE]+ +[-+.\deE]+)"')


def _header(lines: Lines) -> str | None:
    return next((line for line in lines.text[:20] if _PAIR.search(line)), None)


def recognises(lines: Lines) -> bool:
    return _header(lines) is not None


def read(lines: Lines) -> Table:
    """Reads the file as a table in which each half of a pair has its own column."""
    delimiter = next((each for each in "\t;," if each in (_header(lines) or "")), " ")
    text = _PAIR.sub(rf"\2(\1)\4{delimiter}\3(\1)\4", lines.text.data.decode())
    return table.read(Lines(_BETWEEN_NUMBERS.sub(delimiter, _QUOTED_PAIR.sub(r"\1", text)).encode()))
