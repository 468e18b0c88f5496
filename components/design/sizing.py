"""Users in total against the number of beams."""

from contextlib import suppress

from engine import Scenario
from engine.antennas.designs import KINDS, antenna_of
from engine.antennas.optimised import OPTIMISED
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.cache import Pending
from engine.design.sizing import Size, beam_counts, best_size, sizing_floor_db
from engine.inputs.fields import as_text
from engine.inputs.operating import prepared
from engine.inputs.scenario import EVEN_TRAFFIC, REAL_SYSTEM
from engine.orbit.evaluation import orbit_result

from ..kit.figures.adopting import adopting, baseline_ring, current_ring, dotted
from ..kit.figures.style import MUTED, PENS, Json, Look, axis, curve, label, layout, level, points, round_up
from ..kit.state.columns import Column
from ..kit.state.so_far import SoFar, so_far
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.headline import model_words
from ..kit.text.naming import layout_words, metres
from .state import Searched, searched

_SIZE_FIELDS = dict.fromkeys(kind.size_field for kind in KINDS.values() if kind.size_field)
_SIZED_FIELDS = ("rings", "ring_aims_deg", "hexagons", *_SIZE_FIELDS, "nadir_gain_dbi", "edge_gain_dbi")
_LABELS_APART_BEAMS = 10
_SIZES_AHEAD = 2
_LEAST_IN_ORBIT = 37  # beams
_MARK_HOVER = "%{y:,.0f} users in total<extra>%{fullData.name}</extra>"
_STEPS = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 4, 5, 6, 8)


def sized_designs(study: Study) -> list[str]:
    """Returns the designs that the sweep covers: none, tapered beams, or those and the two arrays."""
    if study.view.sizing == "off":
        return []
    return [TAPERED.name, OPTIMISED.name, SHAPED.name] if study.view.sizing == "all" else [TAPERED.name]


def swept_scenario(study: Study) -> Scenario:
    """Returns the scenario of the sweep: once there is a search, the one that the search works in."""
    return prepared(study.scenario) if searched(study) else study.scenario


def _is_in_orbit(study: Study) -> bool:
    return bool((state := searched(study)) and state.asked.is_in_orbit)


def _counts(study: Study, design: str) -> list[int]:
    """Returns the numbers of beams to sweep. In orbit each is dear, so they end at about twice the answer's."""
    counts, state = beam_counts(swept_scenario(study), design), searched(study)
    if state and state.asked.is_in_orbit:
        most = max(2 * state.shown.beams if state.shown else 0, _LEAST_IN_ORBIT)
        return [each for each in counts if each <= most]
    return counts


def _in_orbit(size: Size) -> Size:
    """Returns the same antenna with its users per satellite, and its dead spots, in the constellation."""
    result = orbit_result(size.scenario, size.scenario.designs[0])
    judged = Size(size.scenario, result.users_per_satellite, size.worst_margin_db, size.has_hole)
    judged.has_dead_spot = result.has_dead_spot
    return judged


def sizes_so_far(study: Study) -> SoFar[Size]:
    if (state := searched(study)) and state.pending:  # the search gets the processor first
        return SoFar([], Pending(state.pending.label, state.pending.fraction))
    scenario, points = swept_scenario(study), [(each, n) for each in sized_designs(study) for n in _counts(study, each)]
    sweep = (best_size(scenario.alone(design), beams, design) for design, beams in points)
    sizes = so_far(map(_in_orbit, sweep) if _is_in_orbit(study) else sweep, len(points), "Sizing the satellite")
    if sizes.pending:  # a tapered size is done long before the page asks again, so start on the next ones too
        for beams in _counts(study, TAPERED.name)[len(sizes.found) + 1 :][:_SIZES_AHEAD]:
            with suppress(Pending):
                best_size(scenario.alone(TAPERED.name), beams)
    return sizes


def extent_wavelengths(size: Size) -> float:
    return antenna_of(size.scenario, size.scenario.designs[0]).extent_wavelengths or 0


def size_edits(study: Study, size: Size) -> dict[str, str]:
    """Returns the edits that adopt a size, with the move to the search's model if the sweep has made it."""
    moved = [
        name for name in (*REAL_SYSTEM, *EVEN_TRAFFIC) if getattr(size.scenario, name) != getattr(study.scenario, name)
    ]
    return {name: as_text(getattr(size.scenario, name)) for name in (*_SIZED_FIELDS, *moved)}


def has_dead_spot(size: Size) -> bool:
    """Returns whether to mark a size for a dead spot. With nobody served there is no spot to point at."""
    return size.has_dead_spot and size.users_total > 0


def _is_hollow(size: Size) -> bool:
    return has_dead_spot(size) if size.scenario.is_limited else size.has_hole


def _coverage(size: Size) -> str:
    if size.scenario.is_limited:
        return "dead spots" if has_dead_spot(size) else "no dead spot" if size.users_total else "carries nobody"
    return f"worst gain margin {words.margin(size.worst_margin_db)}"


def _curve(study: Study, design: str, sizes: list[Size], look: Look) -> Json:
    column, texts, last = study.live(design), [], 0
    for size in sizes:
        has_room = column.kind is TAPERED and size.beams - last >= _LABELS_APART_BEAMS * (2 if look.is_narrow else 1)
        texts.append(metres(size.scenario, extent_wavelengths(size), digits=2) if has_room else "")
        last = size.beams if has_room else last
    hints = [
        f"{extent_wavelengths(each):.3g} λ, {metres(each.scenario, extent_wavelengths(each))}<br>"
        f"{layout_words(each.scenario)}<br>{_coverage(each)}"
        for each in sizes
    ]
    more: Json = dotted(column, look) | {
        "mode": "lines+markers+text",
        "text": texts,
        "hovertext": hints,
        "cliponaxis": False,
    }
    more |= {
        "textposition": "top left",
        "textfont": points(column, [], [], look)["textfont"] | {"weight": 400, "size": look.px(11)},
    }
    more["marker"] |= {"color": ["#fff" if _is_hollow(each) else more["marker"]["color"] for each in sizes]}
    more["marker"] |= {"size": look.px(7), "line": {"color": PENS[column.pen].colour, "width": 1.3}}
    steps = [adopting(study, column, **size_edits(study, each)) for each in sizes]
    x, y = [each.beams for each in sizes], [each.users_total for each in sizes]
    return curve(
        column, x, y, "%{y:,.0f} users in total with %{x} beams<br>%{hovertext}", look, customdata=steps, **more
    )


def _places(columns: list[Column]) -> tuple[list[float], list[float]]:
    return [each.scenario.cell_count for each in columns], [each.result.users_total for each in columns]


def _scenario_marks(study: Study, look: Look) -> list[Json]:
    """Returns the marks of the designs in the controls, and of any pinned baseline."""
    marks = [
        points(each, *_places([each]), look, showlegend=each.key not in sized_designs(study), hovertemplate=_MARK_HOVER)
        for each in study.columns
    ]
    marks.append(current_ring(*_places(study.columns), look))
    if study.pinned_columns:
        marks.append(baseline_ring(*_places(study.pinned_columns), look, showlegend=True))
    return marks


def _answer_marks(state: Searched, look: Look) -> list[Json]:
    """Returns the mark of the search's answer, at its nominal size as the curve's points are."""
    if state.pending or not (design := state.shown):
        return []
    name, place = (
        "The answer" if state.found and state.found.best else "The nearest",
        ([design.beams], [design.users_total]),
    )
    column = Column.live(design.scenario, design.design, name)
    return [
        points(column, *place, look, showlegend=False, hovertemplate=_MARK_HOVER),
        current_ring(*place, look, name=name),
    ]


def against_beams(study: Study, look: Look) -> Json:
    sizes, state = sizes_so_far(study).found, searched(study)
    needed = study.view.total_needed if study.view.design_for == "users" else None
    data = [
        _curve(study, design, [each for each in sizes if each.scenario.designs == (design,)], look)
        for design in sized_designs(study)
    ]
    marks = _answer_marks(state, look) if state else _scenario_marks(study, look)
    data += marks
    highest = max(needed or 1, *(each.users_total for each in sizes), *(y for mark in marks for y in mark["y"]), 1)
    most_beams = 1.06 * max(_counts(study, TAPERED.name)) if _is_in_orbit(study) else 130
    settings = layout(
        look,
        xaxis=axis("Beams", look, (0, most_beams)),
        yaxis=axis("Users in total", look, (0, round_up(1.1 * highest, _STEPS))),
    )
    if needed:
        place: Json = {"xanchor": "right", "yanchor": "bottom", "font": {"color": MUTED}}
        settings |= {
            "shapes": [level(needed)],
            "annotations": [label(f"{needed:,} needed", 1, needed, "paper", "y", **place)],
        }
    return {"data": data, "layout": settings}


def _rule(scenario: Scenario) -> str:
    floor_db = sizing_floor_db(scenario)
    keeping = "no dead spot" if floor_db is None else f"a gain margin of about {words.margin(floor_db)}"
    return f"Beside the tapered points is their aperture: the one that carries most users with {keeping}."


def sizing_heading(study: Study) -> str:
    heading = "Users against beams, in the roundest cells"
    if _is_in_orbit(study):
        return f"{heading} and in the constellation"
    return heading if swept_scenario(study).is_limited else f"{heading} and with unlimited terminals"


def sizing_words(study: Study) -> str:
    if not (sizes := sizes_so_far(study).finished()):
        return "The sweep is stopped."
    scenario = swept_scenario(study)
    flaw = "dead spots" if scenario.is_limited else "a coverage hole"
    hollow = f" Hollow points have {flaw}." if any(map(_is_hollow, sizes)) else ""
    if not searched(study):
        others = "Other cells often carry more, which the search for a design tries."
        return f"{model_words(scenario)} {others} {_rule(scenario)}{hollow}"
    alone = " They are chosen for a satellite alone, and then judged in orbit." if _is_in_orbit(study) else ""
    return f"In the answer's model, at the nominal size. {_rule(scenario)}{alone}{hollow}"
