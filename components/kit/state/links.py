"""A scenario as the keys of a link. Candidate n is `cn=<name>`, `cn.design` and `cn.<field>`.

A baseline has the same keys, for its differences from the scenario. Its candidate n starts as the scenario's
candidate n, unless the key `candidates` lists where each starts: the number of one of the scenario's, or 0 for none.
"""

import re
from collections.abc import Mapping

from engine import Scenario
from engine.inputs.candidates import Candidate
from engine.inputs.fields import as_text, quoted

from .columns import candidate_key

_CANDIDATE_KEY = re.compile(r"c([1-9]\d?)(?:\.(.+))?")


def _fields_apart(scenario: Scenario, base: Scenario) -> dict[str, object]:
    return {name: value for name, value in scenario.differences(base).items() if name != "candidates"}


def _candidate_keys(index: int, candidate: Candidate, implied: Mapping[str, object]) -> dict[str, object]:
    """Returns the keys for those of a candidate's values that are not the `implied` ones."""
    own, known = candidate.to_dict() | {"hidden": candidate.hidden}, {"hidden": False, **implied}
    key = candidate_key(index)
    return {key if name == "name" else f"{key}.{name}": own[name] for name in own if own[name] != known.get(name)}


def to_keys(scenario: Scenario, base: Scenario) -> dict[str, object]:
    """Returns the keys for what differs from `base`. A candidate states only what differs from the scenario."""
    keys = _fields_apart(scenario, base)
    for index, candidate in enumerate(scenario.candidates):
        keys |= _candidate_keys(index, candidate, dict(scenario))
    return keys


def _origin(index: int, pinned: Candidate, scenario: Scenario) -> int:
    """Returns the number of the scenario's candidate that `pinned` has become, by name or else by place; or 0."""
    alike = {number: each.name for number, each in enumerate(scenario.candidates, 1) if each.design == pinned.design}
    return next(
        (number for number, name in alike.items() if name == pinned.name), index + 1 if index + 1 in alike else 0
    )


def baseline_keys(baseline: Scenario, scenario: Scenario) -> dict[str, object]:
    """Returns the keys for what differs between a baseline and `scenario`. Just after Pin there are none."""
    keys = _fields_apart(baseline, scenario)
    origins = tuple(_origin(index, each, scenario) for index, each in enumerate(baseline.candidates))
    if origins != tuple(range(1, len(scenario.candidates) + 1)):
        keys["candidates"] = origins
    for index, (candidate, origin) in enumerate(zip(baseline.candidates, origins, strict=True)):
        keys |= _candidate_keys(
            index, candidate, scenario.candidates[origin - 1].to_dict() if origin else dict(baseline)
        )
    return keys


def _gathered(keys: Mapping[str, object]) -> tuple[dict[str, object], dict[int, dict[str, object]]]:
    """Returns the keys that belong to no candidate, and then each candidate's keys by its number."""
    values: dict[str, object] = {}
    candidates: dict[int, dict[str, object]] = {}
    for key, text in keys.items():
        if match := _CANDIDATE_KEY.fullmatch(key):
            candidates.setdefault(int(match[1]), {})[match[2] or "name"] = text
        else:
            values[key] = text
    return values, candidates


def from_keys(keys: Mapping[str, str]) -> dict[str, object]:
    """Returns a link's keys as a scenario's values, with the candidates' keys gathered into `candidates`."""
    values, candidates = _gathered(keys)
    return values | ({"candidates": [candidates[n] for n in sorted(candidates)]} if candidates else {})


def baseline_from(keys: Mapping[str, object], scenario: Scenario) -> tuple[Scenario, dict[str, str]]:
    """Returns as much of a baseline as its keys validly give, and by name what is wrong with the rest."""
    values, stated = _gathered(keys)
    if not stated and "candidates" not in values:
        return scenario.salvage(values)
    own = {str(number): each.to_dict() for number, each in enumerate(scenario.candidates, 1)}
    given, problems = values.pop("candidates", list(own)), {}
    listed = as_text(tuple(given) if isinstance(given, list) else given)  # a file has a list, a link text
    origins = listed.split(",") if listed else []
    if not set(origins) <= {"0", *own}:
        problems["candidates"] = f"candidates must list numbers from 0 to {len(own)}; got {quoted(listed)}."
        origins = list(own)
    starts = {number: own.get(origin, {}) for number, origin in enumerate(origins, 1)}
    candidates = [starts.get(number, {}) | stated.get(number, {}) for number in sorted({*starts, *stated})]
    baseline, wrong = salvaged(scenario, values | {"candidates": candidates})
    return baseline, problems | wrong


def salvaged(base: Scenario, values: Mapping[str, object]) -> tuple[Scenario, dict[str, str]]:
    """Returns `base` with as many of `values` as are valid, and by name what is wrong with the others.

    Unlike in `Scenario.salvage`, a bad candidate costs no other, and all take what they lack from the valid fields.
    """
    candidates = values.get("candidates")
    if not isinstance(candidates, list):
        return base.salvage(values)
    late = {"designs": values.get("designs", base.designs)}  # it may be empty beside candidates
    base = base.replace(candidates=(), designs=Scenario().designs)
    scenario, problems = base.salvage({name: raw for name, raw in values.items() if name not in ("candidates", *late)})
    for index, candidate in enumerate(candidates[:50]):
        scenario, wrong = scenario.salvage({"candidates": [*scenario.candidates, candidate]})
        problems |= {candidate_key(index): problem for problem in wrong.values()}
    scenario, wrong = scenario.salvage(late)
    return scenario, problems | wrong
