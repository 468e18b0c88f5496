"""What stands round the finding, and each design's card, for the page and the report."""

import json
from collections.abc import Callable, Mapping

from markupsafe import Markup

from engine import PatternError
from engine.antennas.imported import UnassignedBeams
from engine.capacity.model import PAPER, REAL
from engine.inputs.scenario import EVEN_TRAFFIC
from engine.jobs import GivenUp, Pending

from ..state.columns import FALLBACK_DESIGN, Column, layout_key
from ..state.study import Study
from . import headline, words
from .caveats import comparison_caveats, design_notes, set_note
from .coverage import coverage_figure, has_dead_spots, measure_of
from .markup import edit_button, join, tag
from .naming import description, shortened
from .offers import Caveat
from .stoppage import Stoppage


def design_name(column: Column) -> Markup:
    return tag(f"span.design.{column.pen}", column.name, title=column.name)


def offered(caveat: Caveat) -> Markup:
    return tag("p", caveat.text, " ", edit_button(caveat.offer, "", **caveat.step) if caveat.offer else None)


def stopped(stoppage: Stoppage) -> Markup:
    return join([tag("p", stoppage.cause), *map(offered, stoppage.ways_out)])


def context(study: Study) -> Markup:
    """Returns the lines under the finding: its model, with buttons to a more real one, and its terms."""
    lines: list[object] = [headline.model_words(study.scenario), " "]
    if study.model is PAPER and PAPER.departures(study.scenario):
        lines += [edit_button("Restore the paper's model", "", model=PAPER.name), ". "]
    if REAL.departures(study.scenario):
        lines += [edit_button("Switch to the real system", "", model="real"), ". "]
    lines += [headline.traffic_words(study), " "]
    if headline.says_uneven(study):
        lines += [edit_button("Make the traffic uniform", "And serve each by the strongest beam", **EVEN_TRAFFIC), ". "]
    return join([tag("p", *lines, headline.trimming(study)), tag("p", headline.glossary(study))])


def warning_box(study: Study) -> Markup:
    """Returns the warnings that are on no design's card."""
    note = set_note(study)
    return join([*map(offered, comparison_caveats(study)), tag("p", note) if note else None])


def change(now: float, before: float, digits: int = 0, higher_is_better: bool = True) -> Markup:
    difference = round(round(now, digits) - round(before, digits), digits)
    style = "same" if not difference else "better" if (difference > 0) == higher_is_better else "worse"
    return tag(f"span.change.{style}", words.change(difference, digits))


def _users(column: Column, before: Column | None, in_total: bool) -> Markup:
    """Returns a design's users, with their change from the baseline where the two can be compared."""

    def count(each: Column) -> int:
        return each.result.users_total if in_total else each.result.users_per_cell

    is_comparable = before and (in_total or layout_key(before.scenario) == layout_key(column.scenario))
    return join([f"{count(column):,}", change(count(column), count(before)) if before and is_comparable else None])


def _coverage_change(column: Column, before: Column | None) -> Markup | None:
    measure = measure_of(column.scenario)
    if before is None or measure_of(before.scenario) is not measure or measure.is_cut_off(column.result, before.result):
        return None
    return change(measure.value(column.result), measure.value(before.result), measure.digits, measure.is_higher_better)


def pattern_problem(error: PatternError) -> str:
    if isinstance(error, UnassignedBeams):  # its own message names a field and a value, for commands and programs
        return "The imported set does not have one beam for each cell, so the strongest beam must serve each user."
    return str(error)


def leaving_out(study: Study, column: Column) -> dict[str, object]:
    """Returns the step that takes one design off the page, which also stops its work."""
    if column.index is not None:
        return {"candidate": column.name, "action": "hide"}
    others = [design for design in study.scenario.designs if design != column.key]
    if others or len(study.wanted) > 1:
        return {"designs": others}
    return {} if column.key == FALLBACK_DESIGN else {"designs": [FALLBACK_DESIGN]}


def progress(pending: Pending, cancel: Mapping[str, object], is_stale: bool = False) -> Markup:
    """Returns a progress bar.

    `cancel` is the step that calls the work off, and `is_stale` dims the numbers on screen.
    """
    left = "" if pending.left_s is None else f": about {words.duration(pending.left_s)} left in this step"
    return join(
        [
            tag("span.stale" if is_stale else "span", pending.label, left),
            None if isinstance(pending, GivenUp) else tag("progress", value=round(pending.fraction, 3)),
            tag("button", "Cancel", type="button", data_edits=json.dumps(cancel)) if cancel else None,
        ]
    )


def _facts(study: Study, column: Column) -> Markup:
    before, (name, value) = study.before(column), coverage_figure(column)
    coverage = join([tag("span.worse", value) if has_dead_spots(column) else value, _coverage_change(column, before)])
    measure, hint = "In total", "In all beams, on all carriers"
    if study.is_in_total:
        measure, hint = "Per beam per carrier", "In one beam, on each of its carriers"
    users = tag("div", tag("dt", measure), tag("dd", _users(column, before, not study.is_in_total)), title=hint)
    return tag("dl", users, tag("div", tag("dt", name), tag("dd", coverage)))


def _actions(study: Study, column: Column) -> Markup:
    if column.index is None:
        buttons = [edit_button("Keep", "Freeze this design as a named candidate", keep=column.key)]
    else:
        load = edit_button("Load", "Put its values in the controls", candidate=column.name, action="load")
        buttons = [load, edit_button("Hide", "It stays in the list", **leaving_out(study, column))]
    if column.is_imported:
        about = {"data_action": "describePattern", "data_pattern": column.scenario.pattern}
        buttons.insert(0, tag("button.link", "About", type="button", title="How its file was understood", **about))
    return tag("span.card-actions", *buttons)


def _capacity(study: Study, column: Column) -> Markup:
    """Returns the body of a design's card: its users, its coverage and what limits it."""
    first, ratio = study.columns[0], None
    if column is not first and study.users(first) and study.users(column):
        ratio = tag(
            "span.ratio", f"{words.times(study.users(column) / study.users(first))} {shortened(first.name, 14)}"
        )
    users = _users(column, study.before(column), study.is_in_total)
    unit = words.agreeing(study.users(column), study.users_name)
    return join(
        [
            tag(
                "p.users",
                tag("span", tag("strong", users, id=f"users-{column.key}"), " ", tag("span.unit", unit)),
                ratio,
            ),
            _facts(study, column),
            tag("p.limit", headline.limit_words(column)),
            *(tag("p.caution", note) for note in design_notes(column)),
        ]
    )


def _card(study: Study, column: Column, body: Callable[[Study, Column], Markup]) -> Markup:
    style, reason = f"article.card.result.{column.pen}", study.absent.get(column.key)
    if isinstance(reason, Pending):
        return tag(
            style, tag("h3", design_name(column)), tag("div.working", progress(reason, leaving_out(study, column)))
        )
    if reason:
        drop = edit_button("Leave it out", "", **leaving_out(study, column))
        return tag(style, tag("h3", design_name(column)), tag("p.caution", pattern_problem(reason), " ", drop))
    is_described = study.is_in_total or any(each.is_named for each in study.columns)
    described = tag("p.kind", description(study, column)) if is_described else None
    return tag(style, tag("h3", design_name(column), _actions(study, column)), described, body(study, column))


def cards(study: Study, body: Callable[[Study, Column], Markup] = _capacity) -> Markup:
    return join(_card(study, column, body) for column in study.listed)
