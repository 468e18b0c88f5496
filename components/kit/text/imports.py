"""An imported antenna for a reader who has not seen its file: format, frequency and what was assumed."""

from engine.patterns.description import Description, stored_description
from engine.patterns.interpreting import frequency_label

from .words import listed, number


def _frequency_hz(description: Description) -> float | None:
    if not description.files:
        return None
    choices, pick = [each.frequency_hz for each in description.files[0].sets], description.answered.pick or 1
    if len(set(choices)) == 1:
        return choices[0]
    # An older description lists the sets that were not picked too.
    if description.answered.sets != "frequencies" and pick <= len(set(choices)):
        choices = list(dict.fromkeys(choices))  # the beams at one frequency were one choice
    return choices[pick - 1] if pick <= len(choices) else None


def frequency_ghz(pattern: str) -> float | None:
    """Returns the frequency of the sets that were imported, or None if their file does not state it."""
    frequency_hz = _frequency_hz(stored_description(pattern))
    return frequency_hz / 1e9 if frequency_hz else None


def origin(pattern: str) -> str:
    """Returns a stored pattern's file format and frequency, in words."""
    description = stored_description(pattern)
    if not description.files:
        return "format and frequency not recorded"
    formats = listed(dict.fromkeys(file.format_label for file in description.files))
    return f"{formats}, {frequency_label(_frequency_hz(description)) or 'frequency not stated'}"


def assumptions(pattern: str) -> list[str]:
    """Returns what was assumed or given at a pattern's import, as sentences, the weightiest first."""
    description = stored_description(pattern)
    peak_dbi = description.answered.peak_dbi
    given = [] if peak_dbi is None else [f"Its peak of {number(peak_dbi)} dBi was given at the import."]
    of_files = (text for file in description.files for text in file.assumptions)
    return list(dict.fromkeys([*given, *description.guesses, *of_files]))
