"""The Compare tab's slide: the designs ranked, with the maps and curves that the view shows."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.arrays import FloatArray
from engine.studies.sampling import gain_cut_dbi

from ..kit.figures.style import Json, Look, name_of
from ..kit.slides.basis import (
    Reads,
    also,
    capacity_basis,
    capacity_reads,
    users_basis,
)
from ..kit.slides.charts import history_lines
from ..kit.slides.content import Exhibit, Line, Slide, Stack, TableColumn
from ..kit.slides.inputs import compared, ranks_by
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.state.view import View
from ..kit.text import headline, words
from ..kit.text.coverage import coverage_figure, has_dead_spots, measure_of
from . import channel_words as channel
from . import curves
from .basis import channel_basis, map_fields, sinr_reads
from .cut_figure import cut_heading, gain_cut
from .map_words import bare_maps_key
from .slide_maps import mapped_groups, maps_exhibit

_MOST_WITHOUT_LEGEND = 3  # designs, whose colours in the table tell their curves apart
_LEGEND_ROOM_PX = 230  # a smaller chart would be mostly legend
_MAP_WEIGHTS = {1: 0.75, 2: 1.6, 3: 2}  # by the number of maps, against 1 for the curves


def capacity_columns(study: Study, designs: Sequence[Column]) -> list[TableColumn]:
    """Returns the table's columns of users, first in the study's own measure, and of coverage."""

    def users(design: Column) -> str:
        before = study.before(design)
        change = f" ({words.change(study.users(design) - study.users(before))})" if before else ""
        return f"{study.users(design):,}{change}"

    total, per_beam = "Users in total", "Users per beam per carrier"
    if study.is_in_total:
        other = TableColumn(per_beam, [f"{each.result.users_per_cell:,}" for each in designs])
    else:
        other = TableColumn(total, [f"{each.result.users_total:,}" for each in designs])
    coverage = [coverage_figure(each) for each in designs]
    warned = [has_dead_spots(each) or each.result.has_hole for each in designs]
    return [
        TableColumn(total if study.is_in_total else per_beam, [users(each) for each in designs]),
        other,
        TableColumn(coverage[0][0], [value for _, value in coverage], warned=warned),
    ]


def _channel_columns(study: Study, designs: Sequence[Column]) -> list[TableColumn]:
    name, levels = channel.shown_name(study), [channel.shown_points(study, each) for each in designs]
    lowest = TableColumn(f"{name} at 5%", [f"{channel.points([each.p5])} dB" for each in levels])
    users, _, coverage = capacity_columns(study, designs)
    if study.view.curves == "ci":
        return [
            lowest,
            TableColumn("at 50% / 95%", [f"{channel.points(each[1:])} dB" for each in levels]),
            users,
            coverage,
        ]
    results = [channel.result_of(study, each) for each in designs]
    per_beam = TableColumn("Mbit/s per beam", [channel.rate(each.mbit_per_s_per_beam) for each in results])
    per_area = TableColumn("kbit/s/km²", [channel.rate(each.kbit_per_s_per_km2) for each in results])
    return [per_area, per_beam, lowest] if study.is_in_total else [per_beam, per_area, lowest]


def _with_slide_legend(study: Study, figure: Json, look: Look, unlisted: str = "") -> Json:
    """Lists the designs by name alone, and only where they are many and there is room.

    The table has their colours and figures. `unlisted` names a line that the exhibit's heading explains.
    """
    names = {each.key: name_of(each, 16) for each in study.columns}
    is_listed = len(names) > _MOST_WITHOUT_LEGEND and look.size_px is not None and min(look.size_px) > _LEGEND_ROOM_PX

    def relisted(trace: Json) -> Json:
        if trace.get("legendgroup") in names and trace.get("showlegend", True):
            return trace | {"name": names[trace["legendgroup"]], "showlegend": is_listed}
        return trace | {"showlegend": False} if trace["name"] == unlisted else trace

    return figure | {"data": [relisted(trace) for trace in figure["data"]]}


def _uses_the_target(study: Study) -> bool:
    is_fitted = any(each.kind.follows_gain_target(each.scenario) for each in study.columns)
    return is_fitted or measure_of(study.scenario).is_against_target or study.view.quantity == "margin"


def _cuts_coincide(study: Study) -> bool:
    def gains_dbi(design: Column) -> FloatArray:
        beam = study.beam(design) if study.view.cut == "beam" else None
        return gain_cut_dbi(design.scenario, design.design, study.view.azimuth_deg, beam)

    first, *others = map(gains_dbi, study.columns)
    return bool(others) and all(np.allclose(first, each, atol=1e-3) for each in others)


def _cut_exhibit(study: Study) -> Exhibit:
    def figure(look: Look) -> Json:
        # From the back of a room, the path loss is one line too many.
        unwanted = ["Path loss"] if _uses_the_target(study) else ["Path loss", "Isoflux target"]
        cut = _with_slide_legend(study, gain_cut(study, look), look, unlisted="Isoflux target")
        cut["layout"]["xaxis"]["title"]["text"] = "Off nadir (°)"
        return cut | {"data": [trace for trace in cut["data"] if trace["name"] not in unwanted]}

    return Exhibit(cut_heading(study) + (": they coincide" if _cuts_coincide(study) else ""), figure)


def _curves_exhibit(study: Study) -> Exhibit:
    heading, target = curves.heading(study), f"{words.percent(study.scenario.outage_target)} target"
    if study.view.curves == "outage":
        outcomes = {round(each.result.users * study.scale(each), 3) for each in study.columns}
        is_same = len(study.columns) > 1 and len(outcomes) == 1 and any(outcomes) and _cuts_coincide(study)
        heading = "Outage: the curves coincide" if is_same else f"Outage and the {target}"
    elif len(study.columns) > 1 and len({channel.shown_points(study, each) for each in study.columns}) == 1:
        heading = f"{channel.shown_name(study)}: the curves coincide"
    return Exhibit(heading, lambda look: _with_slide_legend(study, curves.figure(study, look), look, unlisted=target))


def _is_cut_switched(view: View) -> bool:
    return view.cut == "beam" or bool(view.azimuth_deg)


def _has_cut(study: Study) -> bool:
    """Returns whether the slide has the gain cut: if the user has switched or turned it, or it adds something."""
    is_plain = len(study.columns) <= 2 and study.view.curves == "outage" and not _cuts_coincide(study)
    return is_plain or _is_cut_switched(study.view)


def comparison_stacks(study: Study, designs: Sequence[Column]) -> list[Stack]:
    """Returns the view's maps of the first of `designs`, its curves and its cut.

    A cut that the user has switched stands beside the curves. Any other stands under them, where there is room.
    """
    groups = mapped_groups(study, designs)
    weight = _MAP_WEIGHTS[3 if study.view.projection == "3d" else len(groups)]
    maps, chart = Stack([maps_exhibit(study, groups, _has_cut(study))], weight), _curves_exhibit(study)
    if _is_cut_switched(study.view):
        return [maps, Stack([_cut_exhibit(study)]), Stack([chart])]
    return [maps, Stack([chart, _cut_exhibit(study)] if _has_cut(study) else [chart])]


def _reads(study: Study) -> Reads:
    """Returns the fields behind the capacity, and behind whatever else the view puts on the slide."""
    if not any(map(study.marks_beam, study.columns)):  # nothing on it is CDMA's
        return also(sinr_reads, *map_fields(study.view))
    # Beside a distribution, the table has the users in the study's measure alone.
    of_users = capacity_reads if study.view.curves == "outage" else users_basis(study, shows_coverage=True).reads
    reads = also(of_users, *map_fields(study.view))
    return (lambda scenario: {*reads(scenario), *sinr_reads(scenario)}) if study.view.curves == "sinr" else reads


def _asked(study: Study) -> str:
    target = words.percent(study.scenario.outage_target)
    if len(study.columns) == 1:
        return f"How many CDMA users can one satellite receive with this antenna, at {target} outage?"
    return f"Which antenna lets one satellite receive the most CDMA users, at {target} outage?"


def _key(study: Study) -> str:
    parts = [bare_maps_key(study), *([] if study.view.curves == "sinr" else [headline.glossary(study)])]
    if _has_cut(study) and _uses_the_target(study):
        parts.append("Grey in the cut: the isoflux target.")
    if study.baseline and study.view.curves != "sinr":
        parts.append("In brackets: the change from the baseline.")
    return " ".join(parts)


def comparison_slide(study: Study) -> Slide:
    """Returns the slide of the Compare tab. The C/I leads it if the view shows that, and with SINR the throughput."""
    basis, finding = capacity_basis(study), headline.finding(study)
    weaknesses = [*filter(None, [headline.trimming(study)]), *basis.weaknesses]
    if study.view.curves == "outage":
        designs, leading, following = study.ranked, finding, ""
        ranks, results = ranks_by(designs, study.users), capacity_columns(study, designs)
        lines = [Line("Asked", _asked(study)), Line("Model", basis.model)]
    else:
        designs, leading, own = channel.ranked(study), channel.finding(study), channel_basis(study)
        ranks, results = ranks_by(designs, partial(channel.merit, study)), _channel_columns(study, designs)
        if study.view.curves == "ci":
            asked = "What C/I do 95% of users exceed, and how many CDMA users does one satellite receive?"
            following, lines = finding, [Line("Asked", asked), Line("C/I", own.model), Line("Capacity", basis.model)]
        else:
            asked = "What throughput does one satellite receive, with one user per channel?"
            following, lines, weaknesses = "", [Line("Asked", asked), Line("Model", own.model)], list(own.weaknesses)
    table, inputs = compared(designs, _reads(study), results, ranks)
    return Slide(
        title=study.title,
        headline=leading,
        subhead=following,
        lines=[*lines, *history_lines(study)],
        table=table,
        stacks=comparison_stacks(study, designs),
        key=_key(study),
        weaknesses=weaknesses,
        inputs=inputs,
    )
