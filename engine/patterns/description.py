"""A record of what was understood of an import, without its gains, so that it can be shown again later."""

from contextlib import suppress

from pydantic import BaseModel, ValidationError

from .answers import NO_ANSWERS, Answers
from .model import Level, Peak
from .reading import PatternFile
from .store import store


class SetSummary(BaseModel):
    name: str
    frequency_hz: float | None
    peak: Peak


class FileSummary(BaseModel):
    name: str
    format_label: str
    samplings: list[str]
    level: Level
    normalisation: str
    assumptions: list[str]
    sets: list[SetSummary]


class Description(BaseModel):
    files: list[FileSummary] = []
    guesses: list[str] = []
    answered: Answers = NO_ANSWERS
    shift_db: float = 0  # added to the files' levels


def summary_of(file: PatternFile) -> FileSummary:
    return FileSummary(
        name=file.name,
        format_label=file.format_label,
        samplings=list(dict.fromkeys(each.sampling for each in file.sets)),
        level=file.level,
        normalisation=file.normalisation,
        assumptions=file.assumptions,
        sets=[SetSummary(name=each.name[:60], frequency_hz=each.frequency_hz, peak=each.peak) for each in file.sets],
    )


def stored_description(identity: str) -> Description:
    """Returns a stored pattern's description, which is empty if none was kept or if it is damaged."""
    with suppress(ValidationError):
        return Description.model_validate_json(store.description(identity) or "{}")
    return Description()
