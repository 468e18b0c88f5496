"""All that the page's address holds: the scenario, the view, a title, a pinned baseline and a design's question."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast
from urllib.parse import parse_qsl, urlencode

from engine import InputError, Scenario, resized
from engine.capacity.model import PAPER, REAL, model_of
from engine.inputs.candidates import MOST_CANDIDATES
from engine.inputs.fields import Choice, Spec, as_text, unknown_name
from engine.inputs.kinds import OWN_FIELDS
from engine.inputs.model import Model
from engine.inputs.scenario import MIN_ELEVATION, ORBIT
from engine.inputs.scenario_file import (
    FORMAT_VERSION,
    Heading,
    base_scenario,
    format_version,
    read_scenario_file,
    write_scenario_file,
)
from engine.inputs.walker import KEY as CONSTELLATION
from engine.inputs.walker import WALKER, walker_settings
from engine.studies.resizing import BEAMS

from .design_view import BEFORE_RESERVE, BEFORE_TOLERANCE, REQUIREMENT_KEYS
from .follow_on import ELEVATION, HALF_ANGLE, half_angle_deg, prepared, with_follow_ons
from .links import baseline_from, baseline_keys, from_keys, salvaged, to_keys
from .question import PARTS, Question
from .view import View
from .walker_edits import shown_notation

_MODELS = {model.name: model for model in (PAPER, REAL)}
# Controls that set several fields at once. Their own values follow from the scenario, so no link holds them.
_SHORTCUTS: dict[str, Spec] = {
    "model": Choice(label="Model", options={name: model.label for name, model in _MODELS.items()}),
    "beams": replace(BEAMS, group=ORBIT, help="Picks the roundest cells, and rescales antenna and target."),
    ELEVATION: MIN_ELEVATION,
    CONSTELLATION: WALKER,
}
SPECS = Scenario.specs() | View.specs() | Heading.specs() | _SHORTCUTS
PIN = "pin"  # in a link, `pin=1` says that there is a baseline and `pin.<field>` gives its fields
ANSWERED = "answered"  # in a step, the question that a design answers, or None to forget it
# A scenario and a baseline with every key, where each candidate also has a name, a design and `hidden`.
_MOST_KEYS = 2 * (len(SPECS) + MOST_CANDIDATES * (3 + max(map(len, OWN_FIELDS.values()))))
_TOLERANCE_SINCE, _RESERVE_SINCE = 4, 5
_RELATIVE_BASELINE_SINCE = 3  # earlier links state it from the format's base, as they do the scenario


def _among(edits: Mapping[str, object], names: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in edits.items() if name in names}


def _switched_to(scenario: Scenario) -> str:
    """Returns the choice that the Model switch shows. After any departure it shows none, so a click restores it."""
    model = model_of(scenario)
    return "" if model.departures(scenario) else model.name


def _in_the_baseline(problems: Mapping[str, str]) -> list[str]:
    return [f"In the baseline: {problem}" for problem in problems.values()]


def _taken_with_prefix(values: dict[str, str], prefix: str) -> dict[str, str]:
    """Takes the keys with that prefix out of `values`, and returns them without it."""
    return {name.removeprefix(prefix): values.pop(name) for name in list(values) if name.startswith(prefix)}


def read_question(plain: object) -> tuple[Question | None, list[str]]:
    """Returns the question that a file, link or step holds, or else none and a notice of what is wrong with it."""
    try:
        return (None if plain is None else Question.parse(plain)), []
    except InputError as error:
        return None, [f"The design's question was left out. {' '.join(error.problems.values())}"]


def _as_that_version_meant(values: dict[str, str], version: int) -> dict[str, object]:
    """Returns a link's keys, with what it takes for granted of the Design tab."""
    implied: dict[str, object] = {}
    if values.get("search", "off") != "off":  # a link with a search opens on its answer
        implied["tab"] = "design"
    is_about_design = (implied | values).get("tab") == "design" or not values.keys().isdisjoint(REQUIREMENT_KEYS)
    if version < _TOLERANCE_SINCE and is_about_design:
        implied |= BEFORE_TOLERANCE
    if version < _RESERVE_SINCE and is_about_design:
        implied |= BEFORE_RESERVE
    return implied | from_keys(values)


@dataclass(frozen=True)
class Document:
    scenario: Scenario = field(default_factory=Scenario)
    view: View = field(default_factory=View)
    heading: Heading = field(default_factory=Heading)
    baseline: Scenario | None = None
    question: Question | None = None

    @property
    def model(self) -> Model[object]:
        """The model behind the open tab's answer: the tab's own, or else the one that the scenario chooses."""
        return self.view.own_model or model_of(self.scenario)

    @cached_property
    def prepared(self) -> "Document":
        """The document with its scenario and its baseline as that model takes them."""
        if not (model := self.view.own_model):
            return self
        baseline = self.baseline and model.prepare(self.baseline)
        return replace(self, scenario=model.prepare(self.scenario), baseline=baseline)

    @property
    def values(self) -> dict[str, object]:
        shortcuts = {
            "model": _switched_to(self.scenario),
            "beams": self.scenario.cell_count,
            ELEVATION: round(self.scenario.min_elevation_deg, 2),
            CONSTELLATION: shown_notation(self.scenario),
        }
        return vars(self.scenario) | vars(self.view) | vars(self.heading) | shortcuts

    def edited(self, edits: Mapping[str, object]) -> tuple["Document", dict[str, str]]:
        """Returns the document with the valid edits made, and by name what is wrong with the others."""
        if CONSTELLATION in edits:
            return self._in_constellation(edits)
        problems = {
            name: unknown_name(name, SPECS, lists_all=False)
            for name in edits
            if name not in SPECS and name not in (PIN, ANSWERED)
        }
        model = _MODELS.get(str(edits.get("model")))
        if "model" in edits and not model:
            problems["model"] = f"model must be {_SHORTCUTS['model'].allowed}."
        fields = dict(model.settings if model else {}) | _among(edits, Scenario.specs())
        if ELEVATION in edits:
            try:
                fields[HALF_ANGLE] = half_angle_deg(self.scenario, edits)
            except InputError as error:
                problems |= error.problems
        fields = with_follow_ons(self.scenario, fields)
        scenario, of_scenario = salvaged(prepared(self.scenario, fields), fields)
        if HALF_ANGLE in of_scenario and ELEVATION in edits:  # it came from the elevation
            of_scenario[ELEVATION] = of_scenario.pop(HALF_ANGLE)
        if "beams" in edits:
            try:
                scenario = resized(scenario, cast(int, edits["beams"]))
            except InputError as error:
                problems |= error.problems
        view, of_view = self.view.salvage(_among(edits, View.specs()))
        heading, of_heading = self.heading.salvage(_among(edits, Heading.specs()))
        baseline = (scenario if edits[PIN] else None) if PIN in edits else self.baseline
        question = self.question
        if ANSWERED in edits:
            question, notices = read_question(edits[ANSWERED])
            if notices:
                problems[ANSWERED] = notices[0]
        return Document(scenario, view, heading, baseline, question), problems | of_scenario | of_view | of_heading

    def _in_constellation(self, edits: Mapping[str, object]) -> tuple["Document", dict[str, str]]:
        """Makes edits that name a constellation. Its settings are taken together or not at all."""
        others = {name: value for name, value in edits.items() if name != CONSTELLATION}
        try:
            settings = walker_settings(edits[CONSTELLATION])
        except InputError as error:
            problem = str(error)
        else:
            document, problems = self.edited(settings | others)
            if not (wrong := [text for name, text in problems.items() if name in settings and name not in others]):
                return document, problems
            problem = wrong[0]  # the later ones may come from mixing its other values with the old constellation's
        document, problems = self.edited(others)
        return document, problems | {CONSTELLATION: problem}

    def with_file(self, data: bytes) -> tuple["Document", list[str]]:
        """Returns a file's document in this view, and a notice for each part of the file that is wrong."""
        file = read_scenario_file(data)
        scenario, problems = salvaged(file.base, file.values)
        heading, of_heading = Heading().salvage({"title": file.title})
        baseline, notices = None, [*problems.values(), *of_heading.values()]
        if isinstance(file.baseline, dict):
            baseline, of_baseline = baseline_from(file.baseline, scenario)
            notices += _in_the_baseline(of_baseline)
        elif file.baseline is not None:
            notices.append('baseline must hold its differences from the scenario, like {"sinr_req_db": 5}.')
        question, of_question = read_question(file.question)
        view = self.view.asking(question.asked) if question else self.view
        return Document(scenario, view, heading, baseline, question), notices + of_question

    @property
    def file(self) -> str:
        """The text of its scenario file, which holds all but the view."""
        pinned = baseline_keys(self.baseline, self.scenario) if self.baseline else None
        question = self.question.to_plain() if self.question else None
        return write_scenario_file(self.scenario, self.heading.title, baseline=pinned, question=question)

    @cached_property
    def address(self) -> str:
        """The query string: the format version, what differs from its base, then the baseline's differences."""
        base = base_scenario(FORMAT_VERSION)
        values = {"v": FORMAT_VERSION} | to_keys(self.scenario, base) | self.view.differences(View())
        if self.view.search != "off":  # such a link would otherwise open on the Design tab
            values["tab"] = self.view.tab
        values |= self.heading.differences(Heading())
        for part, stated in self.question.to_plain().items() if self.question else ():
            values |= {f"{part}.{name}": value for name, value in stated.items()}
        if self.baseline:
            pinned = baseline_keys(self.baseline, self.scenario)
            values |= {PIN: 1} | {f"{PIN}.{name}": value for name, value in pinned.items()}
        return "?" + urlencode({name: as_text(value) for name, value in values.items()}, safe=",")

    @classmethod
    def at(cls, address: str) -> tuple["Document", list[str]]:
        """Returns the document of as much of an address as is valid, and notices on the rest."""
        pairs = parse_qsl(address.removeprefix("?"), keep_blank_values=True)
        if not pairs:
            return cls(), []
        values = dict(pairs[:_MOST_KEYS])
        repeated = [name for name, text in pairs[:_MOST_KEYS] if values[name] != text]
        notices = [f"{name} is given twice; the last counts." for name in repeated]
        if len(pairs) > _MOST_KEYS:
            notices.append(f"Only the first {_MOST_KEYS} keys were read.")
        try:
            version = format_version(values.pop("v", 1))
        except InputError as error:
            version = FORMAT_VERSION
            notices.append(f"Key v: {error}")
        base, pinned = base_scenario(version), _taken_with_prefix(values, f"{PIN}.")
        is_pinned = values.pop(PIN, "0") != "0" or bool(pinned)
        parts = {part: _taken_with_prefix(values, f"{part}.") for part in PARTS}
        question, of_question = read_question(parts if any(parts.values()) else None)
        document, problems = cls(base, question=question).edited(_as_that_version_meant(values, version))
        is_narrowed = document.scenario.coverage_half_angle_deg != base.coverage_half_angle_deg
        if is_narrowed and values.keys().isdisjoint((HALF_ANGLE, ELEVATION, CONSTELLATION)):
            notices.append("That altitude puts the footprint past the Earth's limb, so the minimum elevation was kept.")
        if version >= _RELATIVE_BASELINE_SINCE:
            baseline, of_baseline = baseline_from(pinned, document.scenario)
        else:
            baseline, of_baseline = salvaged(base, from_keys(pinned))
        notices += [*problems.values(), *_in_the_baseline(of_baseline), *of_question]
        return replace(document, baseline=baseline if is_pinned else None), notices
