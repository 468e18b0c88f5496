"""FEKO .ffe: blocks of "#Key: value" lines, a line of column names, and rows."""

import re
from dataclasses import replace

from ..checks import total_against_parts
from ..gridding import polar_set
from ..lines import Lines, hertz, number, numbers_on
from ..model import MOST_SETS, Contents, PatternSet
from ..samples import check_not_turned

LABEL = "FEKO far field"


def recognises(lines: Lines) -> bool:
    return any(
        re.match(r"\s*(##\s*File Type|#\s*No\. of Theta Samples)", line, re.IGNORECASE) for line in lines.text[:50]
    )


def _block(lines: Lines, index: int) -> tuple[PatternSet, str, str, int]:
    """Reads the block at `index`. Returns its set, the name of the column used, any note, and the index after it."""
    keys, names = dict[str, str](), list[str]()
    while index < len(lines) and lines.text[index].lstrip().startswith("#"):
        text = lines.text[index].strip().lstrip("#")
        key, has_value, value = (part.strip() for part in text.partition(":"))
        if has_value:
            keys[key.casefold()] = value
            if key.casefold() == "file type" and "far" not in value.casefold():
                raise lines.error(index, f"the file holds {value[:40].lower()}, not a far field")
            if key.casefold() == "result type" and "rcs" in value.casefold():
                raise lines.error(index, "the result type is RCS, a radar cross-section and not a gain")
            if axis := re.fullmatch("([uv]).?vector", key.casefold()):
                vector = numbers_on(re.sub(r"[()\[\]]|,\s", " ", value))
                check_not_turned(lines, index, f"the {axis[1].upper()} vector", vector, "uv".index(axis[1]))
        elif not names:
            names = re.findall(
                r'[^\s"]+', text.casefold().replace("realised ", "realised").replace("realized ", "realised")
            )
        index += 1
    header = max(index - 1, 0)
    counts = [number(keys.get(f"no. of {axis} samples", "")) or 0 for axis in ("theta", "phi")]
    total = next((k for k, name in enumerate(names) if name.endswith("(total)")), None)
    if index >= len(lines):
        raise lines.error(header, "the file is truncated: no rows follow the header")
    if not all(0 < count < 1e15 for count in counts) or not {"theta", "phi"} <= set(names):
        raise lines.error(header, "expected a block in spherical coordinates, with its θ and φ sample counts")
    if total is None or "rcs" in names[total]:
        raise lines.error(header, "there is no Gain(Total) or Directivity(Total) column")
    size = int(counts[0]) * int(counts[1])
    lines.require(header, index, size)
    rows = lines.block(index, size, len(names))
    found = polar_set(rows[:, names.index("theta")], rows[:, names.index("phi")], rows[:, total], lines.line(index))
    name = " ".join(keys.get(key, "") for key in ("configuration name", "request name")).strip()
    frequency_hz = hertz(number(keys.get("frequency", "")) or 0, "Hz")
    found = replace(found, frequency_hz=frequency_hz, name=name, claimed_mean_db=0 if "dir" in names[total] else None)
    parts = [names[total].replace("total", part) for part in ("theta", "phi")]
    doubt = total_against_parts(rows[:, total], [rows[:, names.index(part)] for part in parts if part in names])
    return found, names[total], doubt and f"{doubt}; the total is used.", index + size


def read(lines: Lines) -> Contents:
    lines.drop("*", re.compile(r"\s*\*\*"))
    index = min(lines.starting_with("#"), default=0)
    sets, doubts = list[PatternSet](), list[str]()
    while index < len(lines):
        if len(sets) == MOST_SETS:
            raise lines.error(index, f"the file has more than {MOST_SETS} blocks")
        found, column, doubt, index = _block(lines, index)
        sets.append(found)
        doubts += filter(None, [doubt])
    return Contents(sets, "dbi", f"The {column[:40]} column, in dBi.", tuple(doubts[:1]))
