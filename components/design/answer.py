"""The cards of the answer: one sentence and a table, and the designs that it beat."""

from markupsafe import Markup

from engine import Design, DesignSearch
from engine.design.prices import NEAR_THE_CHEAPEST, firmness
from engine.design.remedies import remedies
from engine.inputs.candidates import MOST_CANDIDATES
from engine.jobs import GivenUp
from engine.orbit.constellation import notation_of

from ..kit.state.design_view import KEYS
from ..kit.state.question import Question, System
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from . import phrases, tables
from . import sentences as text
from .adopting import adopting, has_room, is_users_own
from .margins import margins
from .no_design import remedy_words
from .requirement import FORGET
from .standing import standing
from .state import Searched, adopted_question, searched, systems_of
from .systems import firmness_words, rank_words, upsets_by_winner

_NO_ROOM = f"With up to {MOST_CANDIDATES} candidates, there is no room to keep your present design. Back undoes it."
_NOTATION = " A constellation is inclination:satellites/planes/phasing."
_ADOPT = {"nearest": "Adopt the nearest", "glance": "Adopt this one", "eased": "Adopt the one without the limit"}


def _sentence(said: str, state: str = "") -> Markup:
    return tag(f"p.finding.{state}" if state else "p.finding", said, id="answer-sentence")


def _paragraphs(style: str, texts: list[str]) -> list[Markup]:
    return [tag(style, each) for each in texts if each]


def _actions(study: Study, state: Searched, found: DesignSearch) -> Markup:
    """Returns the buttons under an answer or a refusal, the likeliest first."""
    buttons = []
    if not found.best and not state.is_stopped:
        for remedy in remedies(study.scenario, state.asked, found):
            step = {KEYS.get(name, name): value for name, value in remedy.items()}
            label = remedy_words(remedy, study.scenario, state.asked)
            buttons.append(edit_button(label, "And search again", search="on", **step))
    hint = "Puts it in the controls, with its question. Your own designs stay." if has_room(study) else _NO_ROOM
    for design in dict.fromkeys([found.best] if found.best else [found.nearest, found.eased]):
        if design and design.users_total and not design.is_estimate and (found.best or design != found.current):
            label = _ADOPT.get(state.role_of(design), "Adopt")
            buttons.append(edit_button(label, hint, **adopting(study, design, state)))
    if state.is_stopped:
        buttons.append(edit_button("Search again", "", search="on"))
    elif tables.can_be_priced(state) and not tables.is_priced(study, state):
        buttons.append(edit_button("What each requirement costs", "A dozen quick searches", search="on", pricing="on"))
    return tag("p.adopt", *buttons, None if has_room(study) else tag("span.note", _NO_ROOM), id="adopt")


def _of_search(study: Study, state: Searched) -> list[Markup | None]:
    scenario, asked, found, design = study.scenario, state.asked, state.found, state.shown
    checked = (
        margins(design, state.question(design).required).as_html() if design and design.capacity(asked)[0] else None
    )
    if isinstance(state.pending, GivenUp):
        return [_sentence(state.pending.label, "unmet")]
    if state.pending or not found:
        waiting = "The search was stopped. Checking its best so far…" if state.is_stopped else "Searching…"
        return [_sentence((found and text.so_far(asked, found)) or waiting, "estimate"), checked]
    sentence, *why = text.ending(scenario, state)
    cautions = [] if state.is_stopped else text.cautions(asked, found)
    more = [text.size_words(scenario, asked, found)] if state.is_answered else []
    return [
        _sentence(sentence, "estimate" if state.is_stopped else ""),
        *_paragraphs("p", why),
        checked,
        *_paragraphs("p.caution", cautions),
        *_paragraphs("p", [*more, " ".join(firmness_words(systems_of(study)))]),
        _actions(study, state, found),
        tag("p.note", " ".join(text.caveats(scenario, asked))),
    ]


def _of_adopted(study: Study, question: Question) -> list[Markup | None]:
    state = standing(study)
    assert state
    systems = systems_of(study)
    rank = [rank_words(state.design, question, systems)] if systems and state.design else []
    again = [edit_button("Back to all the systems", "To adopt another", search="on"), " · "] if systems else []
    return [
        _sentence(state.headline, state.state),
        margins(state.design, question.required).as_html() if state.design else None,
        *_paragraphs("p.caution", list(state.weaknesses)),
        *_paragraphs("p", [" ".join([*rank, *firmness_words(systems)])]),
        tag("p", "This design is in the controls. ", "" if systems else f"{state.found} ", *again, FORGET),
        tag("p.note", " ".join(text.caveats(study.scenario, question.asked))) if state.design else None,
    ]


def answer(study: Study) -> Markup:
    """Returns the answer of the search, or else the standing of the adopted design."""
    if state := searched(study):
        return join(_of_search(study, state))
    return join(_of_adopted(study, question) if (question := adopted_question(study)) else [])


def _antenna_rows(study: Study, found: DesignSearch, best: Design) -> list[tuple[str, Design]]:
    rows = [("Best found", best), *(("Runner-up", each) for each in found.runners_up)]
    own = found.current if found.current and is_users_own(study.scenario, found.current.design) else None
    return rows + [(name, each) for name, each in (("Conventional", found.conventional), ("Yours", own)) if each]


def _antennas(study: Study, state: Searched, found: DesignSearch, best: Design) -> Markup:
    def line(name: str, design: Design) -> Markup:
        return row(
            name,
            f"{design.beams} in {phrases.cells_words(design.scenario)}, {phrases.settings_words(design)}",
            phrases.size_in_metres(design),
            phrases.figure_words(design.capacity(state.asked)[1], state.asked),
            words.outage(design.highest_worst_place_outage),
            f"{words.number(design.lowest_gain_dbi or 0)} dBi",
            edit_button("Adopt", "", **adopting(study, design, state)) if name in ("Best found", "Runner-up") else "",
            style=".strong" if design is best else "",
        )

    unit = phrases.unit_words(study.scenario, state.asked).capitalize()
    head = header_row("Design", "Beams", "Size", unit, "Peak outage", "Lowest gain", tag("span.unseen", "Action"))
    worst = f"Each is at its worst over {phrases.tolerance_words(best.tolerance)}. " if best.tolerance else ""
    note = f"{worst}The conventional design has as many beams, in the roundest cells."
    rows = (line(*each) for each in _antenna_rows(study, found, best))
    return join(
        [
            tag("h2", f"The best of {words.counted(found.tried, 'designs')} tried"),
            tag("p.note", note),
            table([head], rows),
        ]
    )


def _systems(study: Study, systems: list[System]) -> Markup:
    """Returns the table of the leading systems. Those of the tab's own search can be adopted."""
    state, upsets = searched(study), upsets_by_winner(systems)
    designs = {System.of(each): each for each in state.found.systems} if state and state.found else {}
    cheapest_by_altitude = {each.altitude_km: each for each in reversed(systems)}.values()
    shown = {*cheapest_by_altitude, *firmness(systems).near, *upsets}

    def line(system: System) -> Markup:
        design = designs.get(system)
        return row(
            notation_of(design.scenario) if design else words.counted(system.satellites, "satellites"),
            f"{system.altitude_km:,g} km",
            system.beams,
            f"{system.size_m:.2f} m",
            phrases.price_words(system.price),
            *([tag("small", upsets.get(system))] if upsets else []),
            edit_button("Adopt", "", **adopting(study, design, state)) if design and state else "",
            style=".strong" if system is systems[0] else "",
        )

    titles = "Constellation", "Altitude", "Beams", "Size", "Price", *(["Wins if the price"] if upsets else [])
    head = header_row(*titles, tag("span.unseen", "Action"))
    note = (
        f"The cheapest at each altitude, all within {words.percent(NEAR_THE_CHEAPEST)} of the lowest price, and those "
        f"that win if one price is halved or doubled.{_NOTATION if designs else ''}"
    )
    heading = tag("h2", f"The best of {words.counted(len(systems), 'systems')} found")
    return join([heading, tag("p.note", note), table([head], (line(each) for each in systems if each in shown))])


def alternatives(study: Study) -> Markup:
    """Returns the table of the answer's rivals, or nothing until there is an answer."""
    if systems := systems_of(study):
        return _systems(study, systems)
    state = searched(study)
    if not state or not state.is_answered or not (found := state.found) or not found.best:
        return Markup()
    download = tag("button.link.sheet", "CSV", type="button", data_download="designs.csv", title="Download the data")
    return join([download, _antennas(study, state, found, found.best)])
