"""Users in total against the number of beams."""

from contextlib import suppress
from itertools import chain

from engine import Scenario, beams_sweep
from engine.antennas.designs import KINDS, antenna_of
from engine.antennas.optimised import OPTIMISED
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.cache import Pending
from engine.inputs.fields import as_text
from engine.studies.sizing import Size, beam_counts, best_size, sizing_floor_db

from ..state.columns import Column
from ..state.designing import searched
from ..state.so_far import SoFar, so_far
from ..state.study import Study
from ..text import words
from ..text.headline import model_words
from ..text.naming import layout_words, metres
from .adopting import adopting, baseline_ring, current_ring, dotted
from .style import MUTED, PENS, Json, Look, axis, curve, label, layout, level, points, round_up

_SIZE_FIELDS = dict.fromkeys(kind.size_field for kind in KINDS.values() if kind.size_field)
_SIZED_FIELDS = ("rings", "ring_aims_deg", "hexagons", *_SIZE_FIELDS, "nadir_gain_dbi", "edge_gain_dbi")
_LABELS_APART_BEAMS = 10
_SIZES_AHEAD = 2
_STEPS = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 4, 5, 6, 8)


def sized_designs(study: Study) -> list[str]:
    """Returns the designs that the sweep covers: none, tapered beams, or those and the two arrays."""
    if study.view.sizing == "off":
        return []
    return [TAPERED.name, OPTIMISED.name, SHAPED.name] if study.view.sizing == "all" else [TAPERED.name]


def sizes_so_far(study: Study) -> SoFar[Size]:
    if (state := searched(study)) and state.pending:  # the search gets the processor first
        return SoFar([], Pending(state.pending.label, state.pending.fraction))
    designs = sized_designs(study)
    sweeps = (beams_sweep(study.scenario.alone(design), design) for design in designs)
    count = sum(len(beam_counts(study.scenario, design)) for design in designs)
    sizes = so_far(chain.from_iterable(sweeps), count, "Sizing the satellite")
    if sizes.pending:  # a tapered size is done long before the page asks again, so start on the next ones too
        for beams in beam_counts(study.scenario, TAPERED.name)[len(sizes.found) + 1 :][:_SIZES_AHEAD]:
            with suppress(Pending):
                best_size(study.scenario.alone(TAPERED.name), beams)
    return sizes


def extent_wavelengths(size: Size) -> float:
    return antenna_of(size.scenario, size.scenario.designs[0]).extent_wavelengths or 0


def size_edits(size: Size) -> dict[str, str]:
    return {name: as_text(getattr(size.scenario, name)) for name in _SIZED_FIELDS}


def has_dead_spot(size: Size) -> bool:
    """With nobody served there is no spot to point at, as in the trade-offs."""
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
    steps = [adopting(study, column, **size_edits(each)) for each in sizes]
    x, y = [each.beams for each in sizes], [each.users_total for each in sizes]
    return curve(
        column, x, y, "%{y:,.0f} users in total with %{x} beams<br>%{hovertext}", look, customdata=steps, **more
    )


def _places(columns: list[Column]) -> tuple[list[float], list[float]]:
    return [each.scenario.cell_count for each in columns], [each.result.users_total for each in columns]


def against_beams(study: Study, look: Look) -> Json:
    sizes, needed = sizes_so_far(study).found, study.view.total_needed
    if searched(study) and not study.scenario.is_limited:  # the search above asks it of limited terminals
        needed = None
    data = [
        _curve(study, design, [each for each in sizes if each.scenario.designs == (design,)], look)
        for design in sized_designs(study)
    ]
    for column in study.columns:
        more: Json = {"hovertemplate": "%{y:,.0f} users in total<extra>%{fullData.name}</extra>"}
        data.append(points(column, *_places([column]), look, showlegend=column.key not in sized_designs(study), **more))
    data.append(current_ring(*_places(study.columns), look))
    if study.pinned_columns:
        data.append(baseline_ring(*_places(study.pinned_columns), look, showlegend=True))
    top = round_up(1.1 * max(needed or 1, *(each.users_total for each in sizes), *_places(study.columns)[1]), _STEPS)
    settings = layout(look, xaxis=axis("Beams", look, (0, 130)), yaxis=axis("Users in total", look, (0, top)))
    if needed:
        place: Json = {"xanchor": "right", "yanchor": "bottom", "font": {"color": MUTED}}
        settings |= {
            "shapes": [level(needed)],
            "annotations": [label(f"{needed:,} needed", 1, needed, "paper", "y", **place)],
        }
    return {"data": data, "layout": settings}


def _rule(scenario: Scenario) -> str:
    floor_db = sizing_floor_db(scenario)
    keeping = "leaves no dead spot" if floor_db is None else f"keeps a gain margin of about {words.margin(floor_db)}"
    return f"Tapered points have the aperture, written beside them, with most users that {keeping}, if any does."


def sizing_heading(study: Study) -> str:
    heading = "Users against beams, in the roundest cells"
    return heading if study.scenario.is_limited else f"{heading} and with unlimited terminals"


def sizing_words(study: Study) -> str:
    if not (sizes := sizes_so_far(study).finished()):
        return "The sweep is stopped."
    flaw = "dead spots" if study.scenario.is_limited else "a coverage hole"
    hollow = f" Hollow points have {flaw}." if any(map(_is_hollow, sizes)) else ""
    model = f"{model_words(study.scenario)} Other cells often carry more, which the search for a design tries."
    return f"{model} {_rule(study.scenario)}{hollow}"
