"""Named antennas that stand beside the scenario's own designs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .fields import Choice, InputError, Spec, one_line, quoted, unknown_name

MOST_CANDIDATES = 12
MOST_NAME_CHARACTERS = 60
_NAME = one_line("Name", MOST_NAME_CHARACTERS)
_HIDDEN = Choice(label="Hidden", options={"false": "", "true": ""})


@dataclass(frozen=True)
class Candidate:
    """A design frozen with its own values for the fields that its antenna reads. All other fields are shared."""

    name: str
    design: str
    settings: tuple[tuple[str, Any], ...]
    hidden: bool = False

    def to_dict(self) -> dict[str, Any]:
        hidden = {"hidden": True} if self.hidden else {}
        return {"name": self.name, "design": self.design, **dict(self.settings), **hidden}


def aims_fit(aims_deg: Sequence[float], rings: Sequence[int]) -> bool:
    """Returns whether the pointing angles suit the rings: none, or one for each, with a central cell's at nadir."""
    return not aims_deg or (len(aims_deg) == len(rings) and (rings[0] > 1 or aims_deg[0] == 0))


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """Returns `wanted`, shortened to fit and numbered if that name is taken."""
    names, stem = set(taken), wanted.strip()[: MOST_NAME_CHARACTERS - 5].strip()
    choices = (wanted.strip()[:MOST_NAME_CHARACTERS].strip(), *(f"{stem} ({n})" for n in range(2, len(names) + 3)))
    return next(name for name in choices if name not in names)


def refusal(name: object, problem: str, involved: tuple[str, ...] = ()) -> InputError:
    problems = {"candidates": f"Candidate {quoted(name)} (candidates): {problem}"}
    return InputError(problems, {"candidates": involved})


@dataclass(frozen=True, kw_only=True)
class Candidates(Spec):
    own_fields: Mapping[str, tuple[str, ...]] = field(hash=False)  # by design

    @property
    def allowed(self) -> str:
        return f'a list of up to {MOST_CANDIDATES} like {{"name": "A", "design": "tapered"}}'

    def show(self, value: Any) -> str:
        return ", ".join(each.name for each in value) or "none"

    def parse(self, raw: object) -> tuple[Candidate, ...]:
        """Reads each candidate's name and kind. Its settings are checked later, by `completed`."""
        if not isinstance(raw, list | tuple) or len(raw) > MOST_CANDIDATES:
            raise ValueError
        parsed = tuple(each if isinstance(each, Candidate) else self._one(each) for each in raw)
        for index, each in enumerate(parsed):
            if any(other.name == each.name for other in parsed[:index]):
                raise refusal(each.name, "another has that name already.")
        return parsed

    def _one(self, raw: object) -> Candidate:
        if not isinstance(raw, Mapping):
            raise ValueError
        values = dict(raw)
        name = values.get("name")
        kinds = Choice(label="Design", options=dict.fromkeys(self.own_fields, ""))
        parsed = []
        for key, spec, default in (("name", _NAME, None), ("design", kinds, None), ("hidden", _HIDDEN, "false")):
            given = values.pop(key, default)
            try:
                parsed.append(spec.parse(given))
            except ValueError:
                raise refusal(name, f"its {key} must be {spec.allowed}; got {quoted(given)}.") from None
        if not parsed[0].strip():
            raise refusal(name, "it needs a name.")
        return Candidate(parsed[0].strip(), parsed[1], tuple(values.items()), parsed[2] == "true")

    def completed(self, candidate: Candidate, specs: Mapping[str, Spec], shared: Mapping[str, Any]) -> Candidate:
        """Returns the candidate with its settings checked, and those that it lacks taken from `shared`."""
        own, given = self.own_fields[candidate.design], dict(candidate.settings)
        for name, raw in given.items():
            if name not in own:
                wrong = f"{name} is not its to set." if name in specs else unknown_name(str(name), own, lists_all=False)
                raise refusal(candidate.name, f"{wrong} Its own fields are {', '.join(own)}.")
            try:
                given[name] = specs[name].parse(raw)
            except (ValueError, OverflowError):
                allowed = specs[name].allowed_instead_of(raw)
                raise refusal(candidate.name, f"{name} must be {allowed}; got {quoted(raw)}.") from None
        settings = {name: given.get(name, shared.get(name)) for name in own}
        if "ring_aims_deg" in own and "ring_aims_deg" not in given:
            aims_deg, rings = settings["ring_aims_deg"] or (), settings["rings"] or ()
            settings["ring_aims_deg"] = aims_deg if aims_fit(aims_deg, rings) else ()  # they were for other rings
        if settings.get("pattern") == "":
            raise refusal(candidate.name, "an imported design needs the pattern that its import gave.")
        return replace(candidate, settings=tuple(settings.items()))
