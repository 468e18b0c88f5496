"""What was understood of a pattern file, for the page and the command line."""

from collections.abc import Sequence

from markupsafe import Markup

from engine.inputs.fields import as_text
from engine.patterns.answers import Answers
from engine.patterns.description import Description, FileSummary
from engine.patterns.interpreting import frequency_label
from engine.patterns.measuring import Beam

from ..kit.text.markup import header_row, join, row, table, tag
from ..kit.text.words import counted, number

_MOST_GUESSES = 8


def pattern_facts(file: FileSummary) -> list[tuple[str, str]]:
    grids = file.samplings
    return [
        ("Format", file.format_label),
        ("Grid", f"{grids[0]}; and {len(grids) - 1} others" if len(grids) > 1 else grids[0]),
        ("Levels", file.normalisation),
        ("Assumed", " ".join(["Between samples, the gain in dB is linear.", *file.assumptions])),
    ]


def pattern_rows(file: FileSummary) -> list[list[str]]:
    """Returns the table of a file's sets: a header, then a row for each."""
    rows = [["Set", "Frequency", f"Peak ({'dBi' if file.level == 'dbi' else 'dB'})", "θ (°)", "φ (°)"]]
    for index, each in enumerate(file.sets, start=1):
        frequency = frequency_label(each.frequency_hz) or "not given"
        rows.append([each.name or str(index), frequency, *(number(x, 2) for x in each.peak)])
    return rows


def beam_caption(beam: Beam, count: int, unit: str) -> str:
    level_db, theta_deg, phi_deg = beam.peak
    where = "on the axis" if theta_deg < 0.005 else f"at θ {theta_deg:.4g}°, φ {phi_deg:.4g}°"
    widths = " × ".join(f"{width:.3g}°" if width else "all round" for width in beam.widths_deg)
    subject = f"{count} beams. Highest peak" if count > 1 else "Peak"
    level = f" {number(level_db, 2)} dBi" if unit == "dBi" else ""
    return f"{subject}{level} {where}; half-power beamwidth {widths}."


def guesses_list(guesses: Sequence[str]) -> Markup:
    more = [f"And {len(guesses) - _MOST_GUESSES} more."] if len(guesses) > _MOST_GUESSES else []
    return tag("ul.caution", *(tag("li", text) for text in [*guesses[:_MOST_GUESSES], *more])) if guesses else Markup()


def _facts(facts: Sequence[tuple[str, str]]) -> Markup:
    return tag("dl", *(join([tag("dt", name), tag("dd", text)]) for name, text in facts))


def files_described(files: Sequence[FileSummary]) -> Markup:
    """Returns the description of each file. Files that were read alike share one."""
    alike: dict[tuple[tuple[str, str], ...], list[FileSummary]] = {}
    for file in files:
        alike.setdefault(tuple(pattern_facts(file)), []).append(file)
    parts = []
    for facts, group in alike.items():
        rows = [
            row(f"{file.name}: {name}" if len(group) > 1 else name, *cells)
            for file in group
            for name, *cells in pattern_rows(file)[1:]
        ]
        heading = group[0].name if len(group) == 1 else f"{len(group)} files"
        parts += [
            tag("h3", f"{heading}, {counted(len(rows), 'sets')}"),
            _facts(facts),
            table([header_row(*pattern_rows(group[0])[0])], rows),
        ]
    return join(parts)


def stored_described(description: Description) -> Markup:
    if not description.files:
        return tag("p.note", "No description of its files was kept with this pattern. Importing them again adds one.")
    specs = Answers.specs()
    given = [
        (spec.title, as_text(value) if name in ("pick", "peak_dbi") else spec.show(value))
        for name, spec in specs.items()
        if (value := getattr(description.answered, name)) is not None
    ]
    answered = [tag("h3", "Answered at the import"), _facts(given)] if given else []
    return join([guesses_list(description.guesses), files_described(description.files), *answered])
