"""What the command line prints."""

import sys
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from engine.inputs.kinds import DESIGN_LABELS
from engine.jobs import Pending, in_background
from engine.studies.paper import Case

from ..compare.tables import result_rows
from ..design.standing import standing
from ..kit.state.study import Study
from ..kit.text import caveats, headline
from ..kit.text.coverage import measure_of

T = TypeVar("T")


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """Lays out a table, with the first column aligned left and the others right."""
    texts = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) for first, *rest in texts)


def evaluation_table(study: Study) -> str:
    columns = study.columns
    rows = [
        ["", *(each.name for each in columns)],
        ["Users per beam per carrier", *(f"{each.result.users_per_cell:,}" for each in columns)],
        ["Users in total", *(f"{each.result.users_total:,}" for each in columns)],
    ]
    if not (measure := measure_of(study.scenario)).is_against_target:  # the gain margin has a row below
        rows.append([measure.name, *(measure.words(each.result) for each in columns)])
    rows += [[label, *cells] for label, cells in result_rows(columns)]
    limits = "\n".join(f"{each.name}: {text}" for each in study.columns if (text := headline.limit_words(each)))
    finding = f"{headline.finding(study)}\n{headline.assumptions(study)}"
    return "\n\n".join(filter(None, [study.title, aligned(rows), finding, limits, *caveats.warnings(study)]))


def validation_table(cases: list[Case]) -> str:
    rows = [(DESIGN_LABELS[case.design], *case[1:], f"{case.computed / case.paper - 1:+z.0%}") for case in cases]
    return aligned([("Design", "SINR (dB)", "PCE (dB)", "Paper", "Computed", "Difference"), *rows])


def with_progress(work: Callable[[], T]) -> T:
    """Runs `work`, and on a terminal says what it is waiting for."""
    if not sys.stderr.isatty():
        return work()
    try:
        while True:
            try:
                with in_background(wait_s=0.5):
                    return work()
            except Pending as pending:
                print(
                    f"\r{pending.label}: {pending.fraction:.0%}".ljust(79),
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
                time.sleep(0.1)
    finally:
        print("\r".ljust(79), end="\r", file=sys.stderr)


def say_standing(study: Study) -> None:
    """Says on standard error whether a file's design still answers its question, if the scenario has changed since."""
    question = study.document.question
    if question and question.is_changed(study.scenario) and (state := standing(study)):
        print("beamcap:", *state.headline.split(), file=sys.stderr)
