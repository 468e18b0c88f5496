"""All that the page's address holds: the scenario, the view, a title and a pinned baseline."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from urllib.parse import parse_qsl, urlencode

from engine import InputError, Scenario
from engine.inputs.fields import as_text, unknown_name
from engine.inputs.scenario_file import FORMAT_VERSION, Heading, base_scenario, read_scenario_file

from .view import View

SPECS = Scenario.specs() | View.specs() | Heading.specs()
PIN = "pin"  # in a link, `pin=1` says that there is a baseline and `pin.<field>` gives its fields
_MOST_KEYS = 200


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
        return dict(self.scenario) | dict(self.view) | dict(self.heading)

    def edited(self, edits: Mapping[str, object]) -> tuple["Document", dict[str, str]]:
        """With the valid edits made; by name, what is wrong with the others."""
        problems = {
            name: unknown_name(name, SPECS, lists_all=False) for name in edits if name not in SPECS and name != PIN
        }
        scenario, of_scenario = self.scenario.salvage(_among(edits, Scenario.specs()))
        view, of_view = self.view.salvage(_among(edits, View.specs()))
        heading, of_heading = self.heading.salvage(_among(edits, Heading.specs()))
        baseline = (scenario if edits[PIN] else None) if PIN in edits else self.baseline
        return Document(scenario, view, heading, baseline), problems | of_scenario | of_view | of_heading

    def with_file(self, data: bytes) -> tuple["Document", list[str]]:
        """With a scenario file's contents in place of the scenario and title, and notices on the rest."""
        file = read_scenario_file(data)
        scenario, problems = file.base.salvage(file.values)
        heading, of_heading = Heading().salvage({"title": file.title})
        return replace(self, scenario=scenario, heading=heading), [*problems.values(), *of_heading.values()]

    @property
    def address(self) -> str:
        """The query string: the format version, then whatever differs from that version's base."""
        base = base_scenario(FORMAT_VERSION)
        values = {"v": FORMAT_VERSION} | self.scenario.differences(base) | self.view.differences(View())
        values |= self.heading.differences(Heading())
        if self.baseline:
            values |= {PIN: 1} | {f"{PIN}.{name}": value for name, value in self.baseline.differences(base).items()}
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
        document, problems = cls(base).edited(values)
        baseline, of_baseline = base.salvage(pinned)
        notices += [*problems.values(), *(f"In the baseline: {problem}" for problem in of_baseline.values())]
        return replace(document, baseline=baseline if is_pinned else None), notices
