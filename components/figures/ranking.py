"""How firm the ranking is: the ratio between the two leading designs, as each assumption moves."""

import math
from typing import NamedTuple

import numpy as np

from engine import Scenario
from engine.antennas.optimised import is_slow_to_shape
from engine.studies.ranking import Sensitivity, Trial, assumed_fields, sensitivities, trial

from ..state.columns import Column
from ..state.so_far import SoFar, so_far
from ..state.study import Study
from ..text import words
from ..text.naming import subject, verb
from .marks import dead_spots, with_dead_spot_key
from .style import GHOST_OPACITY, INK, MUTED, PENS, RULE, Json, Look, axis, coloured, label, layout, level

_SPECS = Scenario.specs()
_WIDEST_RATIO = 30.0  # beyond it, and where a design carries nobody, a point stands at the axis's end
_TICKS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 20, 30)


class Outcome(NamedTuple):
    """A trial in whole users, in the measure of the cards."""

    first: int
    second: int
    field: str = ""
    value: str = ""
    dead_spots: tuple[bool, bool] = (False, False)
    is_moved: bool = True  # a plausible value may be the one that the scenario has already

    @property
    def ratio(self) -> float:
        return self.first / self.second if self.second else math.inf if self.first else 1

    @property
    def place(self) -> float:
        return min(max(self.ratio, 1 / _WIDEST_RATIO), _WIDEST_RATIO)

    @property
    def counts(self) -> str:
        return f"{self.first:,} against {self.second:,}"

    @property
    def text(self) -> str:
        """A ratio, unless it would be off the axis or hide a lead."""
        hides_lead = self.first != self.second and round(self.ratio, 2) == 1
        return f"{self.ratio:.2f}×" if self.first and self.place == self.ratio and not hides_lead else self.counts


def leaders(study: Study) -> list[Column]:
    """The two to compare, or none."""
    return study.ranked[:2] if len(study.columns) > 1 and study.users(study.ranked[0]) else []


def wants_ranking(study: Study) -> bool:
    """Each trial shapes an array anew, so on a large one it waits to be asked for."""
    is_slow = any(each.result.weights is not None and is_slow_to_shape(each.scenario) for each in leaders(study))
    return bool(leaders(study)) and (study.view.ranking == "on" or (study.view.ranking == "auto" and not is_slow))


def ranking_so_far(study: Study) -> SoFar[Sensitivity]:
    if not wants_ranking(study):
        return SoFar([])
    first, second = (each.scenario for each in leaders(study))
    return so_far(sensitivities(first, second), len(assumed_fields(first, second)), "Testing the assumptions")


def values_tried(study: Study, field: str, tried: Trial) -> str:
    """One value, or one for each design where they have their own."""
    pairs = zip(leaders(study), tried.scenarios, strict=True)
    moved = [new for column, new in pairs if new != column.scenario]
    users = [each for each in tried.scenarios if field in assumed_fields(each, each)]
    return " and ".join(dict.fromkeys(_SPECS[field].show(getattr(each, field)) for each in moved or users))


def _outcome(study: Study, tried: Trial, field: str = "") -> Outcome:
    first, second = (
        total if study.is_in_total else total // each.cell_carriers
        for total, each in zip(tried.whole_totals, tried.scenarios, strict=True)
    )
    is_moved = list(tried.scenarios) != [each.scenario for each in leaders(study)]
    return Outcome(first, second, field, field and values_tried(study, field, tried), tried.dead_spots, is_moved)


def _now(study: Study) -> Outcome:
    first, second = map(study.users, leaders(study))
    return Outcome(first, second)


def _rows(study: Study) -> list[list[Outcome]]:
    """Each field's trials, the widest range first."""
    rows = [[_outcome(study, each, field) for each in trials] for field, trials in ranking_so_far(study).found]
    now = _now(study)
    return sorted(
        (row for row in rows if any(each.is_moved for each in row)),
        key=lambda row: -np.ptp(np.log([each.place for each in (*row, now)])),
    )


def _row_name(study: Study, row: list[Outcome], joint: str) -> str:
    field, values = row[0].field, list(dict.fromkeys(each.value for each in row))
    if field == "rings":
        has_aims = any(each.scenario.ring_aims_deg for each in leaders(study))
        tried = words.counted(len(row), "splits").replace(" ", " other ") + ", aimed anew" * has_aims
    else:
        tried = f"{values[0]} to {values[-1]}" if len(values) > 2 else " or ".join(values)
    return f"{_SPECS[field].label}:{joint}<span style='color:{MUTED}'>{tried}</span>"


def _row_traces(study: Study, row: list[Outcome], y: int, look: Look) -> list[Json]:
    first, second = (PENS[each.pen].colour for each in leaders(study))
    x, now = [each.place for each in row], _now(study).place
    line = {"type": "scatter", "mode": "lines", "x": [min(*x, now), max(*x, now)], "y": [y] * 2, "hoverinfo": "skip"}
    colours = [MUTED if each.ratio == 1 else first if each.ratio > 1 else second for each in row]
    dots: Json = {"type": "scatter", "mode": "markers", "x": x, "y": [y] * len(x), "showlegend": False}
    dots |= {"marker": {"color": colours, "size": look.px(8)}, "hovertemplate": "%{hovertext}<extra></extra>"}
    dots["hovertext"] = [f"{each.value}: {each.counts}{_dead_words(study, each)}" for each in row]
    dead = [each.place for each in row if any(each.dead_spots)]
    return [
        line | {"line": {"color": RULE, "width": look.px(6)}, "showlegend": False},
        dots,
        dead_spots(dead, [y] * len(dead), look, size_px=10) | {"name": "Dead spot in either design"},
    ]


def _dead_words(study: Study, outcome: Outcome) -> str:
    names = [coloured(each) for each, is_dead in zip(leaders(study), outcome.dead_spots, strict=True) if is_dead]
    return f"<br>Dead spot: {words.listed(names)}" if names else ""


def _end_labels(row: list[Outcome], now: Outcome, y: int, look: Look) -> list[Json]:
    labels = []
    for side in (-1, 1):
        end = max(row, key=lambda each: side * each.ratio)
        if side * math.log(end.place / now.place) > 0.02:
            beside = {"xanchor": "left" if side > 0 else "right", "xshift": side * look.px(8)}
            if end.place != end.ratio:  # at the axis's end there is no room beyond, so it stands on its bar
                beside = {"xanchor": "right" if side > 0 else "left", "xshift": -side * look.px(8), "bgcolor": "#fff"}
            text = f'<b>{end.text}</b> <span style="color:{MUTED}">at {end.value}</span>'
            labels.append(label(text, math.log10(end.place), y, "x", "y", font={"size": look.px(11)}, **beside))
    return labels


def ranking_ranges(study: Study, look: Look) -> Json:
    if not leaders(study):
        return {"data": [], "layout": layout(look, xaxis={"visible": False}, yaxis={"visible": False})}
    (first, second), now, rows = leaders(study), _now(study), _rows(study)
    data, notes, every = [], [], [1, now.place, *(each.place for row in rows for each in row)]
    for y, row in enumerate(rows):
        data += _row_traces(study, row, y, look)
        notes += [] if look.is_narrow else _end_labels(row, now, y, look)
    shapes = [level(1, "y", "x"), level(now.place, "y", "x") | {"line": {"color": INK, "width": 1.3}}]
    pinned = study.before(first), study.before(second)
    if pinned[0] and pinned[1]:
        every.append(before := Outcome(*trial(pinned[0].scenario, pinned[1].scenario).whole_totals).place)
        shapes.append(level(before, "y", "x") | {"line": {"color": INK}, "opacity": GHOST_OPACITY})
        notes.append(label("baseline", math.log10(before), 0, "x", yanchor="bottom", font={"color": MUTED}))
    for text, x, colour, side in (("equal", 1, MUTED, "right"), (f"now <b>{now.text}</b>", now.place, INK, "left")):
        notes.append(label(text, math.log10(x), 1, "x", yanchor="bottom", xanchor=side, font={"color": colour}))
    low, high = np.log10([min(every), max(every)])
    room = 0.03 + (0.05 if look.is_narrow else 0.34 if look.font_px < 12 else 0.24) * (high - low)
    apart, ticks = (0.2 if look.is_narrow else 0.08) * (high - low + 2 * room), [1.0]
    for tick in _TICKS:
        if all(abs(math.log10(tick / other)) > apart for other in ticks):
            ticks.append(tick)
    joint, most = ("<br>", 16) if look.is_narrow else (" ", 26)
    title = f"Users of {coloured(first, most=most)}{joint}over {coloured(second, most=most)}"
    x_axis = axis(
        title, look, type="log", range=[low - room, high + room], tickvals=ticks, ticktext=[f"{t:g}×" for t in ticks]
    )
    names = [_row_name(study, row, joint) for row in rows]
    y_axis = axis(
        "", look, range=[max(len(rows), 1) - 0.4, -0.6], tickvals=list(range(len(rows))), ticktext=names, tickfont={}
    )
    margin = (150, 12, 40, 58) if look.is_narrow else (200, 12, 24, 42)
    y_axis |= {"fixedrange": True, "automargin": True}
    settings = layout(look, margin, xaxis=x_axis, yaxis=y_axis, shapes=shapes, annotations=notes)
    return {"data": with_dead_spot_key(data), "layout": settings | {"uirevision": f"{low} {high} {len(rows)}"}}


def _standing(study: Study, tried: list[Outcome]) -> str:
    """Who leads now, and in how many of the trials."""
    (first, second), now = leaders(study), _now(study)
    won, lost = sum(each.first > each.second for each in tried), sum(each.first < each.second for each in tried)
    idle = sum(not each.first and not each.second for each in tried)
    counts = {
        f"{subject(first)} {verb(first, 'lead', 'leads')}": won,
        f"{subject(second)} {verb(second, 'lead', 'leads')}": lost,
        "they tie": len(tried) - won - lost - idle,
        "neither carries anybody": idle,
    }
    if now.first == now.second:
        opening, same = f"{subject(first, starts=True)} and {subject(second)} tie", counts.pop("they tie")
    else:
        opening = f"{subject(first, starts=True)} {verb(first, 'lead', 'leads')} {subject(second)}"
        same = counts.pop(next(iter(counts)))
    opening += f" now, and in {'all' if same == len(tried) else f'{same} of'} {len(tried)} trials"
    rest = [f"{outcome} in {count}" for outcome, count in counts.items() if count]
    return f"{opening}; {words.listed(rest)}." if rest else f"{opening}."


def ranking_words(study: Study) -> str:
    if not leaders(study):
        return "A ranking needs two designs, one of which carries users."
    if not ranking_so_far(study).finished():
        return "The trials, each of which moves one assumption, have not been run."
    first, now = leaders(study)[0], _now(study)
    tried = [each for row in _rows(study) for each in row if each.is_moved]
    said = [_standing(study, tried), "Each trial moves one assumption."]
    if (worst := min(tried, key=lambda each: each.ratio)).ratio < now.ratio and worst.first + worst.second:
        unit = words.agreeing(worst.second, study.users_name)
        setting = f"{_SPECS[worst.field].label}: {worst.value}"
        said.append(f"The worst for {subject(first)} ({setting}) gives {worst.counts} {unit}.")
    for index, column in enumerate(leaders(study)):
        if dead := sum(each.dead_spots[index] for each in tried):
            has = f"{subject(column, starts=True)} {verb(column, 'have', 'has')}"
            idle = sum(not (each.first, each.second)[index] for each in tried)
            where = "every trial" if dead == len(tried) else words.counted(dead, "trials")
            said.append(f"{has} a dead spot in {where}{f', and no users at all in {idle} more' * bool(idle)}.")
    return " ".join(said + ["Only the two leading designs are tried."] * (len(study.columns) > 2))
