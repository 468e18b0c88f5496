"""Plain CSV and HFSS reports: one row per direction, with one column of gains or one per trace."""

import re
from collections import defaultdict
from dataclasses import replace
from unicodedata import normalize

import numpy as np

from ...arrays import FloatArray, from_db
from ..gridding import polar_set
from ..lines import Lines, power_db
from ..model import MOST_BEAMS, MOST_SETS, Contents, PatternSet
from .columns import Columns, columns_of
from .dialect import Dialect, dialect_of
from .samples import check_complete

LABEL = "CSV table"
_COMMENT = re.compile(r"[%!]|#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error value


def recognises(lines: Lines) -> bool:
    return True  # the last resort: `read` says why if it is no table either


def _values(lines: Lines, dialect: Dialect, columns: Columns) -> tuple[dict[int, FloatArray], list[str]]:
    """The used columns, and the beams' names if they have any: their column then holds indices."""
    start, beam = dialect.start, columns.roles.get("beam")
    has_names = beam is not None and beam not in dialect.numeric
    used = {*columns.roles.values(), *(trace.column for trace in columns.traces)}
    wanted = sorted(column for column in used if column != beam or not has_names)
    table = lines.columns(start, len(lines) - start, dialect.delimiter, dialect.split, wanted, None)
    values, names = dict(zip(wanted, table.T, strict=True)), dict[str, int]()
    if has_names and beam is not None:
        cells = lines.labels(start, dialect.delimiter, beam)
        index_of = {
            cell: names.setdefault(normalize("NFC", cell).strip().casefold(), len(names))
            for cell in dict.fromkeys(cells)
        }
        values[beam] = np.array([index_of[cell] for cell in cells], dtype=float)
    return values, list(names)


def _check_no_repeats(lines: Lines, samples: FloatArray) -> None:
    theta_deg, phi_deg, gain_db, rows = samples[:, np.lexsort(samples[:2])]
    clashes = (np.diff(theta_deg) == 0) & (np.diff(phi_deg) == 0) & (np.abs(np.diff(gain_db)) > 0.05)
    if clashes.any():
        first, second = (int(row) for row in rows[clashes.argmax() :][:2])
        reason = f"this direction has another gain on line {lines.line(first)}"
        raise lines.error(
            second, f"{reason}; add a phi, beam or frequency column, or keep one value of any other sweep"
        )


def _check_degrees(lines: Lines, dialect: Dialect, theta_deg: FloatArray) -> None:
    has_unit = any(re.search("deg|°", name, re.IGNORECASE) for name in dialect.names)
    if not has_unit and np.isclose(np.abs(theta_deg).max(), np.pi * np.array([0.5, 1, 2]), atol=0.012).any():
        raise lines.error(dialect.header, "the angles end at a multiple of π/2; name the column theta_rad or theta_deg")


def _gain_db(lines: Lines, dialect: Dialect, columns: Columns, values: FloatArray) -> FloatArray:
    if columns.exponent and values.min() < 0:
        reason = (
            "the header says that gains are linear, but this one is negative; if they are dB, name the column gain_dbi"
        )
        raise lines.error(dialect.start + int(values.argmin()), reason)
    has_unit = columns.exponent or any(re.search("db", name, re.IGNORECASE) for name in dialect.names)
    if not has_unit and values.min() >= 0 and np.mean(values < 1) > 0.25:
        reason = (
            "no gain is negative and many are under 1, so they may be linear; name the column gain_linear or gain_dbi"
        )
        raise lines.error(dialect.header, reason)
    return power_db(values**columns.exponent) if columns.exponent else values


def read(lines: Lines) -> Contents:
    dialect = dialect_of(lines)
    lines.drop(_COMMENT, dialect.start)
    columns = columns_of(lines, dialect)
    values, beam_names = _values(lines, dialect, columns)
    start, count = dialect.start, len(lines) - dialect.start
    role = {name: values[column] * (columns.scales.get(name) or 1) for name, column in columns.roles.items()}
    if "theta" not in role and columns.traces[0].theta_deg is None:
        role["theta"] = role.pop("phi")  # a lone angle is the one along the cut
    if (is_bad := ~np.all([np.isfinite(each) for each in role.values()], axis=0)).any():
        raise lines.error(start + int(is_bad.argmax()), "an angle, beam or frequency is not finite")
    check_complete(lines, start, *role.values())
    _check_degrees(lines, dialect, role.get("theta", np.zeros(1)))

    (beams, beam_of), (frequencies, frequency_of) = (
        np.unique(role.get(name, np.zeros(count)), return_inverse=True) for name in ("beam", "frequency")
    )
    if (
        len(beams) > MOST_BEAMS
        or len(beams) * len(frequencies) * len({trace.name for trace in columns.traces}) > MOST_SETS
    ):
        found = f"{len(beams):,} beams at {len(frequencies):,} frequencies"
        raise lines.error(
            dialect.header, f"the table has {found}; the limits are {MOST_BEAMS} beams and {MOST_SETS} sets"
        )
    group = frequency_of * len(beams) + beam_of
    order = np.argsort(group, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    gains_db = [_gain_db(lines, dialect, columns, values[trace.column]) for trace in columns.traces]

    if columns.adds_traces:
        columns.traces, gains_db = columns.traces[:1], [power_db(from_db(gains_db).sum(axis=0))]

    sets: list[PatternSet] = []
    for rows in groups:
        parts, traces = defaultdict(list), {}
        for trace, gain_db in zip(columns.traces, gains_db, strict=True):
            angles = [
                role[name][rows] if name in role else np.full(len(rows), fixed or 0.0)
                for name, fixed in (("theta", trace.theta_deg), ("phi", trace.phi_deg))
            ]
            parts[trace.name].append(np.array([*angles, gain_db[rows], start + rows]))
            traces[trace.name] = trace
        beam, frequency = beams[beam_of[rows[0]]], float(frequencies[frequency_of[rows[0]]])
        has_hertz = bool(columns.scales.get("frequency")) and frequency > 0
        for name, trace in traces.items():
            samples = np.hstack(parts[name])
            _check_no_repeats(lines, samples)
            labels = [
                (beam_names[int(beam)] if beam_names else f"beam {beam:g}") * ("beam" in role),
                f"frequency {frequency:g}" * ("frequency" in role and not has_hertz),
                name * (len(traces) > 1),
            ]
            sets.append(
                replace(
                    polar_set(samples[0], samples[1], samples[2], lines.line(start + int(rows[0]))),
                    frequency_hz=frequency if has_hertz else trace.frequency_hz,
                    name=" ".join(filter(None, labels)),
                    is_beam=("beam" in role and len(labels[1] + labels[2]) == 0) or (trace.is_beam and len(traces) > 1),
                )
            )
    return Contents(sets, columns.level, columns.normalisation)
