"""Each design's card, for the page and the report."""

import json
from collections.abc import Mapping

from markupsafe import Markup

from engine.cache import Pending
from engine.capacity.tolerance import GAIN_ERROR_DB, PHASE_ERROR_DEG

from ..state.columns import Column
from ..state.study import Study
from . import words
from .caveats import Caveat, design_notes
from .headline import limit_words
from .markup import edit_button, join, tag
from .naming import description, shortened

_PER_CELL = ("users_per_cell", "users_with_errors")


def design_name(column: Column) -> Markup:
    return tag(f"span.design.{column.pen}", column.name, title=column.name)


def offered(caveat: Caveat) -> Markup:
    return tag("p", caveat.text, " ", edit_button(caveat.offer, "", **caveat.step) if caveat.offer else None)


def _figure(column: Column, before: Column | None, name: str, higher_is_better: bool = True, unit: str = "") -> Markup:
    """One headline number, with its change from the baseline."""
    value, digits = getattr(column.result, name), {"worst_margin_db": 1, "rms_error_db": 2}.get(name, 0)
    text = words.margin(value) if name == "worst_margin_db" else words.number(value, digits) + " dB" * bool(digits)
    text += unit
    if before is None or getattr(before.result, name) is None:
        return join([text])
    if name in _PER_CELL and before.scenario.rings != column.scenario.rings:
        return join([text])
    change = round(round(value, digits) - round(getattr(before.result, name), digits), digits)
    style = "same" if not change else "better" if (change > 0) == higher_is_better else "worse"
    return join([text, tag(f"span.change.{style}", words.change(change, digits))])


def leaving_out(study: Study, column: Column) -> dict[str, object]:
    """The step that takes one design off the page, which also stops its work."""
    if column.index is not None:
        return {"candidate": column.index, "action": "hide"}
    others = [design for design in study.scenario.designs if design != column.key]
    if others or len(study.wanted) > 1:
        return {"designs": others}
    return {} if column.key == "tapered" else {"designs": ["tapered"]}


def progress(pending: Pending, cancel: Mapping[str, object], is_stale: bool = False) -> Markup:
    """`cancel` is the step that calls the work off. `is_stale` dims the numbers on screen."""
    left = "" if pending.left_s is None else f": about {words.duration(pending.left_s)} left in this step"
    return join(
        [
            tag("span.stale" if is_stale else "span", pending.label, left),
            tag("progress", value=round(pending.fraction, 3)),
            tag("button", "Cancel", type="button", data_edits=json.dumps(cancel)) if cancel else None,
        ]
    )


def _facts(study: Study, column: Column) -> Markup:
    result, before = column.result, study.before(column)
    other = ("Per cell", "On one carrier", _figure(column, before, "users_per_cell"))
    if not study.is_in_total:
        other = ("In total", "Users in all cells, on all carriers", _figure(column, before, "users_total"))
    facts = [
        ("Satellite, per carrier", "Users in all cells, on one carrier", _figure(column, before, "users_per_carrier")),
        other,
        ("Limiting beam", "The beam that fills first", join([result.limiting_beam])),
        ("Worst margin", "The lowest serving gain over the isoflux target", _figure(column, before, "worst_margin_db")),
        ("RMS error", "Serving gain against the isoflux target", _figure(column, before, "rms_error_db", False)),
    ]
    if result.users_with_errors is not None:
        hint = f"Median users per cell with {GAIN_ERROR_DB:g} dB and {PHASE_ERROR_DEG:g}° RMS element errors"
        facts.append(("With element errors", hint, _figure(column, before, "users_with_errors", unit="/cell")))
    return tag("dl", *(tag("div", tag("dt", name), tag("dd", value), title=hint) for name, hint, value in facts))


def _actions(study: Study, column: Column) -> Markup:
    if column.index is None:
        buttons = [edit_button("Keep", "Freeze this design as a named candidate", keep=column.key)]
    else:
        load = edit_button("Load", "Put its values in the controls", candidate=column.index, action="load")
        buttons = [load, edit_button("Hide", "It stays in the list", **leaving_out(study, column))]
    if column.design == "imported":
        about = {"data_action": "describePattern", "data_pattern": column.scenario.pattern}
        buttons.insert(0, tag("button.link", "About", type="button", title="How its file was understood", **about))
    return tag("span.card-actions", *buttons)


def _card(study: Study, column: Column) -> Markup:
    style, reason = f"article.card.result.{column.pen}", study.absent.get(column.key)
    if isinstance(reason, Pending):
        return tag(
            style, tag("h3", design_name(column)), tag("div.working", progress(reason, leaving_out(study, column)))
        )
    if reason:
        drop = edit_button("Leave it out", "", **leaving_out(study, column))
        return tag(style, tag("h3", design_name(column)), tag("p.caution", str(reason), " ", drop))
    first, ratio = study.columns[0], None
    if column is not first and study.users(first) and study.users(column):
        ratio = tag(
            "span.ratio", f"{words.times(study.users(column) / study.users(first))} {shortened(first.name, 14)}"
        )
    users = _figure(column, study.before(column), "users_total" if study.is_in_total else "users_per_cell")
    is_described = study.is_in_total or any(each.is_named for each in study.columns)
    return tag(
        style,
        tag("h3", design_name(column), _actions(study, column)),
        tag("p.kind", description(study, column)) if is_described else None,
        tag("p.users", tag("span", tag("strong", users, id=f"users-{column.key}"), f" {study.users_name}"), ratio),
        tag("p.limit", limit_words(column)),
        _facts(study, column),
        *(tag("p.caution", note) for note in design_notes(column)),
    )


def cards(study: Study) -> Markup:
    return join(_card(study, column) for column in study.listed)
