"""What the import dialog makes of staged files and the answers so far. Nothing here is a component."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine import InputError
from engine.patterns.answers import Answers
from engine.patterns.description import Description, summary_of
from engine.patterns.importing import stored_edits, understand_all
from engine.patterns.interpreting import Questions, interpret, questions
from engine.patterns.model import Unanswered
from engine.patterns.reading import Parsed, PatternFile
from engine.patterns.store import Pattern

SEPARATE = "antennas"  # an answer on several files that only the page offers
_MOST_NAME_CHARACTERS = 60


class Given(NamedTuple):
    """The answers as the controls hold them."""

    answers: dict[str, object]
    shown: int = 0  # of separate antennas, the one in the picture


@dataclass
class Review:
    description: Description = field(default_factory=Description)
    asked: Questions | None = None  # None until the files' columns are understood
    frequencies: list[str] = field(default_factory=list)
    pattern: Pattern | None = None
    is_relative: bool = False  # the picture is of levels that still lack their peak gain
    problem: InputError | None = None


def _frequencies(asked: Questions, sets: str | None) -> list[str]:
    return asked.frequencies.get(sets if asked.has_unclear_sets else None, [])


def _antennas(parsed: Sequence[Parsed], given: Given) -> Iterator[tuple[list[PatternFile], Answers]]:
    """Yields each antenna's files, with the answers to the questions that still arise for it."""
    are_separate = given.answers.get("files") == SEPARATE
    answers = Answers.given(**given.answers | ({"files": None} if are_separate else {}))
    files = understand_all(parsed, answers.trusting(pick=None))  # its control has a value even while it is hidden
    for group in [[file] for file in files] if are_separate else [files]:
        has_choice = len(_frequencies(questions(group), answers.sets)) > 1
        yield group, Answers.given(**dict(answers) | {"pick": (answers.pick or 1) if has_choice else None})


def reviewed(parsed: Sequence[Parsed], given: Given) -> Review:
    review = Review()
    try:
        antennas = list(_antennas(parsed, given))
        files, answers = antennas[given.shown % len(antennas)]
        review.asked = questions([file for group, _ in antennas for file in group])
        review.frequencies = _frequencies(review.asked, answers.sets)
        review.description = Description(files=[*map(summary_of, files)])
        try:
            review.pattern, review.description = interpret(files, answers)
        except Unanswered as error:
            if error.answer != "peak_dbi":
                raise
            review.problem, review.is_relative = error, True
            review.pattern, review.description = interpret(files, answers, only_the_shape=True)
        for others, theirs in antennas if len(antennas) > 1 else ():
            try:
                interpret(others, theirs)
            except InputError as error:
                raise InputError({"files": f"{others[0].name}: {error}"}) from None
    except InputError as error:
        review.problem = error
    return review


def first_review(parsed: Sequence[Parsed], columns: Sequence[str] | None = None) -> tuple[Review, Given]:
    """Returns what the dialog opens with, in which the likely answers are already ticked."""
    given = Given({"columns": columns})
    review = reviewed(parsed, given)
    if asked := review.asked:
        given.answers.update(sets=asked.likely_sets, files=asked.likely_files if len(parsed) > 1 else None)
    # Only the answer on sets changes the other questions.
    return (reviewed(parsed, given) if given.answers.get("sets") else review), given


def suggested_roles(review: Review) -> list[str]:
    problem = review.problem
    if isinstance(problem, Unanswered) and problem.answer == "columns" and problem.example:
        return problem.example.split(",")
    return []


def _name(files: Sequence[PatternFile]) -> str:
    first = "".join(filter(str.isprintable, files[0].name))[:_MOST_NAME_CHARACTERS]
    return f"{first} and {len(files) - 1} more" if len(files) > 1 else first


def import_step(parsed: Sequence[Parsed], given: Given) -> dict[str, object]:
    """Stores the patterns, and gives the step that puts them on the page."""
    edits: list[dict[str, object]] = []
    for files, answers in _antennas(parsed, given):
        done = stored_edits(files, answers)
        edits.append({**done.edits, "pattern_name": _name(files), "was_stored": done.was_stored})
    return {"imported": edits if len(edits) > 1 else edits[0]}
