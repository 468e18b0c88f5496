"""A scenario as the keys of a link. Candidate n is `cn=<name>`, `cn.design` and `cn.<field>`."""

import re
from collections.abc import Mapping

from engine import Scenario

from .columns import candidate_key

_CANDIDATE_KEY = re.compile(r"c([1-9]\d?)(?:\.(.+))?")


def to_keys(scenario: Scenario, base: Scenario) -> dict[str, object]:
    """What differs from `base`. As in a file, a candidate states only what differs from the scenario."""
    keys = {name: value for name, value in scenario.differences(base).items() if name != "candidates"}
    for index, candidate in enumerate(scenario.candidates):
        own = {name: value for name, value in candidate.to_dict().items() if value != getattr(scenario, name, None)}
        keys[candidate_key(index)] = own.pop("name")
        keys |= {f"{candidate_key(index)}.{name}": value for name, value in own.items()}
    return keys


def from_keys(keys: Mapping[str, str]) -> dict[str, object]:
    """With the candidates' keys gathered into `candidates`."""
    values: dict[str, object] = {}
    candidates: dict[int, dict[str, str]] = {}
    for key, text in keys.items():
        if match := _CANDIDATE_KEY.fullmatch(key):
            candidates.setdefault(int(match[1]), {})[match[2] or "name"] = text
        else:
            values[key] = text
    return values | ({"candidates": [candidates[n] for n in sorted(candidates)]} if candidates else {})


def salvaged(base: Scenario, values: Mapping[str, object]) -> tuple[Scenario, dict[str, str]]:
    """Like `salvage`, but a bad candidate costs no other, and all take what they lack from the valid fields."""
    candidates = values.get("candidates")
    if not isinstance(candidates, list):
        return base.salvage(values)
    late = {name: values[name] for name in ("designs",) if name in values}  # it may be empty beside candidates
    scenario, problems = base.salvage({name: raw for name, raw in values.items() if name not in ("candidates", *late)})
    for index, candidate in enumerate(candidates[:50]):
        scenario, wrong = scenario.salvage({"candidates": [*scenario.candidates, candidate]})
        problems |= {candidate_key(index): problem for problem in wrong.values()}
    scenario, wrong = scenario.salvage(late)
    return scenario, problems | wrong
