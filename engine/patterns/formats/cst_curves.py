"""CST's plot export: curves one after the other, each under its two names and a line of dashes."""

import re

import numpy as np

from ...inputs.fields import quoted
from ..lines import Lines, spaced
from ..model import MOST_SETS, Column, Table
from ..tables.names import fixed_by, kind_of

LABEL = "CST plot export"
_DASHES = re.compile(r"\W{0,3}-{8,}\W*$")
_NAMES = re.compile(r'[#\s"]*(\w[\w ]{0,30} / [\w.°]+)["\s,;]+(\S.{0,300})')
_PARAMETERS = re.compile(r'[#\s"]*parameters\b', re.IGNORECASE)


def recognises(lines: Lines) -> bool:
    head = lines.text[:20]
    return any(
        _DASHES.match(dashes) and _NAMES.match(names) and len(spaced(row)) == 2
        for names, dashes, row in zip(head, head[1:], head[2:], strict=False)
    )


def _curves(lines: Lines) -> list[tuple[re.Match[str], str, int, int]]:
    """Returns for each curve its two names, its parameters, the index of its first row and the index after its last."""
    starts = [k + 1 for k in lines.starting_with("#-") if k and _DASHES.match(lines.text[k])]
    if not 1 <= len(starts) <= MOST_SETS:
        raise lines.error(0, f"the file has {len(starts):,} curves; the limit is 1 to {MOST_SETS}")
    parameters = [lines.text[k - 3] if k > 2 and _PARAMETERS.match(lines.text[k - 3]) else "" for k in starts]
    headings = [start - (3 if text else 2) for start, text in zip(starts, parameters, strict=True)]
    ends = [*headings[1:], len(lines)]
    curves = []
    for start, end, text in zip(starts, ends, parameters, strict=True):
        if not (names := _NAMES.match(lines.text[start - 2])) or end <= start:
            raise lines.error(start - 2, "expected a curve's two names, a line of dashes and its rows")
        if kind_of(names[1]) not in ("theta", "angle", "phi", "az", "el"):
            raise lines.error(start - 2, f"this is a curve against {quoted(names[1])}, not a pattern against an angle")
        curves.append((names, text.partition("=")[2].strip(' {}"'), start, end))
    return curves


def read(lines: Lines) -> Table:
    curves, parts, labels, quantities = _curves(lines), [], dict[str, int](), []
    has_sweep = len({parameters for _, parameters, _, _ in curves} - {""}) > 1
    for names, parameters, start, end in curves:
        angle, level = lines.block(start, end - start, 2).T
        angle = np.degrees(angle) if "/ rad" in names[1].casefold() else angle
        fixed = fixed_by(names[2].strip('"\t ;,'))
        is_conical = kind_of(names[1]) == "phi" and fixed.theta_deg is not None
        angles = (fixed.theta_deg, angle) if is_conical else (angle, fixed.phi_deg or 0)
        curve_name = f"{fixed.rest} {parameters}" if has_sweep else fixed.rest
        label = labels.setdefault(curve_name.strip(), len(labels))
        parts.append(np.array(np.broadcast_arrays(*angles, level, label, lines.numbers[start:end])))
        quantities.append(fixed.rest)
    theta_deg, phi_deg, levels, curve, row_lines = np.hstack(parts)
    columns = [Column("Theta (deg)", theta_deg), Column("Phi (deg)", phi_deg)]
    # The brackets after a curve's name are empty for dB as well, so they say nothing of the unit.
    columns += [Column(quantities[0].replace("[]", "").strip(" ,") or "Level", levels)]
    columns += [Column("Curve", curve, tuple(labels))]
    return Table(columns, row_lines.astype(np.intp), lines.line(curves[0][2] - 2), is_ragged=True)
