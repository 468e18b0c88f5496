"""All that the page's address holds: the scenario, the view, a title and a pinned baseline."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import cast
from urllib.parse import parse_qsl, urlencode

from engine import InputError, Scenario, resized
from engine.inputs.fields import Choice, Spec, as_text, unknown_name
from engine.inputs.scenario import ORBIT, PAPER_SYSTEM, REAL_SYSTEM
from engine.inputs.scenario_file import FORMAT_VERSION, Heading, base_scenario, read_scenario_file
from engine.studies.resizing import BEAMS

from .links import from_keys, salvaged, to_keys
from .view import View

_MODELS = {"paper": PAPER_SYSTEM, "real": REAL_SYSTEM}
# Controls that set several fields at once. Their own values follow from the scenario, so no link holds them.
_SHORTCUTS: dict[str, Spec] = {
    "model": Choice(label="Model", options={"paper": "Paper", "real": "Real system"}),
    "beams": replace(BEAMS, group=ORBIT, help="Picks the rings, and rescales antenna and target."),
}
SPECS = Scenario.specs() | View.specs() | Heading.specs() | _SHORTCUTS
PIN = "pin"  # in a link, `pin=1` says that there is a baseline and `pin.<field>` gives its fields
_MOST_KEYS = 500


def _among(edits: Mapping[str, object], names: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in edits.items() if name in names}


@dataclass(frozen=True)
class Document:
    scenario: Scenario = field(default_factory=Scenario)
    view: View = field(default_factory=View)
    heading: Heading = field(default_factory=Heading)
    baseline: Scenario | None = None

    @property
    def values(self) -> dict[str, object]:
        effects = (self.scenario.terminal_power == "limited") + bool(self.scenario.outside_load)
        shortcuts = {"model": ("paper", "", "real")[effects], "beams": sum(self.scenario.rings)}
        return dict(self.scenario) | dict(self.view) | dict(self.heading) | shortcuts

    def edited(self, edits: Mapping[str, object]) -> tuple["Document", dict[str, str]]:
        """With the valid edits made; by name, what is wrong with the others."""
        problems = {
            name: unknown_name(name, SPECS, lists_all=False) for name in edits if name not in SPECS and name != PIN
        }
        model = _MODELS.get(str(edits.get("model")), {})
        if "model" in edits and not model:
            problems["model"] = f"model must be {_SHORTCUTS['model'].allowed}."
        scenario, of_scenario = salvaged(self.scenario, model | _among(edits, Scenario.specs()))
        if "beams" in edits:
            try:
                scenario = resized(scenario, cast(int, edits["beams"]))
            except InputError as error:
                problems |= error.problems
        view, of_view = self.view.salvage(_among(edits, View.specs()))
        heading, of_heading = self.heading.salvage(_among(edits, Heading.specs()))
        baseline = (scenario if edits[PIN] else None) if PIN in edits else self.baseline
        return Document(scenario, view, heading, baseline), problems | of_scenario | of_view | of_heading

    def with_file(self, data: bytes) -> tuple["Document", list[str]]:
        """With a scenario file's contents in place of the scenario and title, and notices on the rest."""
        file = read_scenario_file(data)
        scenario, problems = salvaged(file.base, file.values)
        heading, of_heading = Heading().salvage({"title": file.title})
        return replace(self, scenario=scenario, heading=heading), [*problems.values(), *of_heading.values()]

    @property
    def address(self) -> str:
        """The query string: the format version, then whatever differs from that version's base."""
        base = base_scenario(FORMAT_VERSION)
        values = {"v": FORMAT_VERSION} | to_keys(self.scenario, base) | self.view.differences(View())
        values |= self.heading.differences(Heading())
        if self.baseline:
            values |= {PIN: 1} | {f"{PIN}.{name}": value for name, value in to_keys(self.baseline, base).items()}
        return "?" + urlencode({name: as_text(value) for name, value in values.items()}, safe=",")

    @classmethod
    def at(cls, address: str) -> tuple["Document", list[str]]:
        """As much of an address as is valid, and notices on the rest."""
        pairs = parse_qsl(address.removeprefix("?"), keep_blank_values=True)
        if not pairs:
            return cls(), []
        values = dict(pairs[:_MOST_KEYS])
        notices = [f"{name} is given twice; the last counts." for name, text in pairs if values.get(name, text) != text]
        if len(pairs) > _MOST_KEYS:
            notices.append(f"Only the first {_MOST_KEYS} keys were read.")
        try:
            base = base_scenario(values.pop("v", 1))
        except InputError as error:
            base = base_scenario(FORMAT_VERSION)
            notices.append(f"Key v: {error}")
        prefix = f"{PIN}."
        pinned = {name.removeprefix(prefix): values.pop(name) for name in list(values) if name.startswith(prefix)}
        is_pinned = values.pop(PIN, "0") != "0" or bool(pinned)
        document, problems = cls(base).edited(from_keys(values))
        baseline, of_baseline = salvaged(base, from_keys(pinned))
        notices += [*problems.values(), *(f"In the baseline: {problem}" for problem in of_baseline.values())]
        return replace(document, baseline=baseline if is_pinned else None), notices
