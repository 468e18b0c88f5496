"""What the page asks of the server, which keeps nothing about the person.

A request holds the address as last accepted and the steps taken since. Sending it twice does no harm.
"""

import base64
import binascii
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Annotated, Any

from pydantic import Field

from engine import InputError, Scenario
from engine.capacity.model import PAPER
from engine.inputs.fields import as_meant, as_text
from engine.inputs.kinds import DESIGN_LABELS
from engine.inputs.relevance import is_hidden
from engine.inputs.scenario import REAL_SYSTEM
from engine.studies.resizing import BEAMS

from . import line_up, walker_edits
from .document import SPECS, Document
from .follow_on import ELEVATION, HALF_ANGLE
from .messages import in_labels
from .stores import StoreData

Step = Annotated[dict[Annotated[str, Field(max_length=100)], Any], Field(max_length=100)]


def _still_using(name: str, value: object) -> str:
    return "It still counts as empty." if value is None else f"Still using {SPECS[name].show(value)}."


def _as_typed(value: object) -> str:
    """Returns a refused value as text that can go back to the page: short, and without half a surrogate pair."""
    return as_text(value)[:1000].encode(errors="replace").decode()


@dataclass
class Outcome:
    """The state of the page once a request's steps have been taken."""

    document: Document
    refused: dict[str, Any]  # bad values, which stay in their boxes and may become valid with a later step
    groups: set[str]  # the open ones
    notices: list[str] = field(default_factory=list)
    errors: dict[str, str] = field(default_factory=dict)
    revealed: str | None = None
    resized: tuple[Scenario, int] | None = None  # what was resized, and to how many beams it was asked to go
    raised_from: Scenario | None = None  # before a change of altitude
    renamed: dict[str, str] = field(default_factory=dict)  # candidates' new names by their old ones, from these steps
    renamed_before: dict[str, str] = field(default_factory=dict)  # and from those of the last request

    def take(self, step: Step) -> None:
        """Takes one step. It sets fields, unless it is one of the commands here."""
        match step:
            case {"file": str(encoded)}:
                self._open_file(encoded)
            case {"toggle": str(group)}:
                self.groups ^= {group}
            case {"reveal": str(name)} if name in SPECS:
                self.groups.add(SPECS[name].group)
                self.revealed = name
            case {"notice": str(text)}:
                self.notices.append(text)
            case {"dismiss": _}:
                self.notices.clear()
            case {"imported": dict(edits)}:
                self._change(line_up.imported, edits)
            case {"imported": list(files)}:
                for edits in files:
                    self.take({"imported": edits})
            case {"keep": str(design)} if design in self.document.scenario.designs:
                self._change(line_up.kept, design)
            case {"candidate": str(name), "action": str(action)}:
                self._act_on(name, action, str(step.get("text", "")))
            case {"mount_alike": how}:
                self._change(line_up.mounted_alike, how == "pointed")
            case {"forget": str(pattern)}:
                self._change(line_up.forgotten, pattern)
            case {"designs": list(ticked)} if len(step) == 1:  # a checklist gives them in the order of the clicks
                self._edit({"designs": [design for design in DESIGN_LABELS if design in ticked]})
            case {"search": "on"} if boxes := self._refused_in_question(step):
                self.notices = [f"The search was not started. Correct or clear {' and '.join(boxes)} first."]
            case _ if self._is_overruled(step):
                tab = SPECS["tab"].show(self.document.view.tab)
                self.notices = [
                    f"The {tab} tab always studies the real system, with untrimmed beams of which the strongest serves "
                    "each user. To change that, go to Compare."
                ]
            case _:
                meant, readings = as_meant(SPECS, step) if len(step) == 1 else (step, [])  # a box sends one value
                for each in walker_edits.completed(self.document.scenario, self._with_what_is_shown(meant)):
                    self._edit(each)
                self.notices = readings or self.notices

    def _refused_in_question(self, step: Step) -> list[str]:
        """Returns the labels of the boxes whose text a search would pass over, for want of a valid value."""
        return [SPECS[name].label for name in self.refused if name not in (*step, *self.document.view.idle_design_keys)]

    def _is_overruled(self, step: Step) -> bool:
        """Returns whether the step is one control's, and asks for what the open tab's model does not allow."""
        if len(step) != 1 or not (model := self.document.view.own_model):
            return False
        ((name, value),) = step.items()
        return (name, value) == ("model", PAPER.name) or value != model.fixed.get(name, value)

    def _with_what_is_shown(self, step: Step) -> Step:
        """Returns the step, and with it the real system if it edits a value that only the open tab's model had set.

        Otherwise the model would set that value again, and the edit would have no effect.
        """
        document = self.document
        if len(step) == 1 and step.keys() <= REAL_SYSTEM.keys() and document.view.own_model:
            return {name: getattr(document.prepared.scenario, name) for name in REAL_SYSTEM} | step
        return step

    def _act_on(self, name: str, action: str, text: str) -> None:
        """Acts on a candidate. The step may come from a list that is not redrawn yet, and so have a former name."""
        names = [each.name for each in self.document.scenario.candidates]
        present = name if name in names else (self.renamed_before | self.renamed).get(name)
        if present in names:  # or else it has been removed
            index = names.index(present)
            self._change(line_up.changed, self.document.scenario.candidates[index], action, text)
            if action == "rename":
                self.renamed[name] = self.document.scenario.candidates[index].name

    def _change(self, change: Callable[..., Document], *arguments: object) -> None:
        try:
            document = change(self.document, *arguments)
        except InputError as error:
            self.notices = [in_labels(str(error))]
        else:
            self._move_to(document, {"pattern_name": document.view.pattern_name})

    def _open_file(self, encoded: str) -> None:
        try:
            document, notices = self.document.with_file(base64.b64decode(encoded))
        except (InputError, binascii.Error) as error:
            self.notices = [str(error)]
        else:
            self._move_to(document, {})
            self.refused, self.errors, self.notices = {}, {}, [f"In the file: {notice}" for notice in notices]

    def _edit(self, step: Step) -> None:
        # The half-angle and the elevation are one setting, so either takes the place of a refused other.
        outdated = {HALF_ANGLE, ELEVATION} if step.keys() & {HALF_ANGLE, ELEVATION} else set()
        outdated |= walker_edits.outdated_by(step)
        before, edits = self.document.scenario, {k: v for k, v in self.refused.items() if k not in outdated} | step
        document, errors = self.document.edited(edits)
        if "beams" in step and "beams" not in errors:
            self.resized = before, int(BEAMS.parse(step["beams"]))
        if step.keys() == {"altitude_km"} and document.scenario.altitude_km != before.altitude_km:
            self.raised_from = before
        self._move_to(document, step)
        values = self.document.values
        hidden = [name for name in errors if name in Scenario.specs() and is_hidden(document.scenario, name)]
        errors = {name: in_labels(error, name) if name in values else error for name, error in errors.items()}
        self.notices += [errors[name] for name in hidden if name in step]  # they have no box to stand under
        self.refused = {name: _as_typed(edits[name]) for name in errors if name in values and name not in hidden}
        self.errors = {name: f"{errors[name]} {_still_using(name, values[name])}" for name in self.refused}
        self.notices += [error for name, error in errors.items() if name not in values]
        self.groups |= {SPECS[name].group for name in self.refused if name in step}
        if "designs" in self.refused:  # its boxes spring back, so there is nothing to try again
            self.notices = [errors["designs"]]
            del self.refused["designs"], self.errors["designs"]

    def _move_to(self, document: Document, step: Step) -> None:
        before, view = self.document.scenario, document.view
        if document.scenario != before:  # a simulation is of one scenario, and starts only when asked
            view, self.notices = (
                view.trusting(monte_carlo="off", orbit_check="off", market_check="off"),
                [],
            )  # notices too
        if "search" in step:
            self.notices = []
        else:
            view = view.outlasting({*document.scenario.differences(before), *view.differences(self.document.view)})
        if document.scenario.pattern != before.pattern and "pattern_name" not in step:
            view = view.trusting(pattern_name="")
        self.document = replace(document, view=view)


@lru_cache(maxsize=64)
def _opened(address: str) -> tuple[Document, tuple[str, ...]]:
    """Returns an address's document and notices. Checking it is slow, and it comes with every drag and poll."""
    document, notices = Document.at(address)
    return document, tuple(notices)


class Request(StoreData):
    """The data of the `request` store, which assets/00-gate.js writes."""

    number: int = 0  # each reply repeats it
    address: str
    refused: Step = Field(default_factory=dict)
    groups: list[str] = Field(default_factory=list, max_length=20)
    notices: list[str] = Field(default_factory=list)
    renamed: dict[str, str] = Field(default_factory=dict, max_length=1000)
    steps: list[Step] = Field(default_factory=list, max_length=1000)
    is_quick: bool = False  # a slider is moving, and a fuller request will follow
    is_narrow: bool = False
    is_hidden: bool = False  # whether the user is looking at another of the browser's tabs

    def outcome(self) -> Outcome:
        document, of_the_link = _opened(self.address)
        notices = [*self.notices, *(f"In the link: {notice}" for notice in of_the_link)]
        outcome = Outcome(document, self.refused, set(self.groups), notices, renamed_before=self.renamed)
        if self.refused:
            outcome.take({})  # an empty step finds their errors again
        for step in self.steps:
            outcome.take(step)
        return outcome
