"""What was understood of a pattern file, for the page and the command line."""

from engine.patterns.interpreting import frequency_label
from engine.patterns.reading import PatternFile

from .words import number


def pattern_facts(file: PatternFile) -> list[tuple[str, str]]:
    grids = list(dict.fromkeys(each.sampling for each in file.sets))
    return [
        ("Format", file.format_label),
        ("Grid", grids[0] + f"; and {len(grids) - 1} others" * (len(grids) > 1)),
        ("Levels", file.normalisation),
        ("Assumed", " ".join(["Between samples, the gain in dB is linear.", *file.assumptions])),
    ]


def pattern_rows(file: PatternFile) -> list[list[str]]:
    """A header, then a row for each set."""
    rows = [["Set", "Frequency", f"Peak ({'dBi' if file.level == 'dbi' else 'dB'})", "θ (°)", "φ (°)"]]
    for index, each in enumerate(file.sets, start=1):
        rows.append(
            [each.name[:60] or str(index), frequency_label(each) or "not given", *(number(x, 2) for x in each.peak)]
        )
    return rows
