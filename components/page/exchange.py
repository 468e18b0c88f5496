"""One request from the page, and its reply. The server keeps nothing about the person.

The page sends its address, the edits made since, and a digest of each thing that it shows. The reply holds
the new address and only what differs from those digests, so a lost reply does no harm.
"""

import base64
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any

from markupsafe import escape
from pydantic import BaseModel, Field

from engine import InputError, Scenario
from engine.cache import ENGINE_FINGERPRINT, Pending, in_background
from engine.inputs.scenario import LINK_FIELDS

from ..figures.present import comparison_slide
from ..figures.style import Json, Look
from ..state.document import PIN, SPECS, Document
from ..state.study import Study
from ..tabs import TABS
from ..text import words
from ..text.markup import edit_button, join, tag
from ..widgets.controls import shown
from ..widgets.panels import Chart, Props
from . import header, importing, sidebar

_PATIENCE_S = 0.05
# The fields that can make the whole page wait, with values that never do. Cancel sets these back.
_UNDO = {
    name: shown(name, value) for name, value in Scenario() if name not in (*LINK_FIELDS, "carriers", "frequency_ghz")
}


class Request(BaseModel):
    address: Annotated[str, Field(max_length=10_000)]
    edits: Annotated[dict[Annotated[str, Field(max_length=100)], Any], Field(max_length=100)] = {}
    file: Annotated[str, Field(pattern="^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$")] | None = None
    digests: dict[str, str] = {}
    is_narrow: bool = False


def _baseline(study: Study) -> str:
    if not study.baseline:
        return ""
    changes = "; ".join(words.baseline_changes(study)) or "nothing yet. Move a slider to compare"
    return join(
        [
            tag("span", tag("b", "Changed from the pinned baseline: "), changes, "."),
            edit_button("Unpin", "Drop the baseline", **{PIN: False}),
        ]
    )


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


class _Changes:
    """The parts that differ from what the page says that it shows."""

    def __init__(self, shown: dict[str, str]) -> None:
        self._shown = shown
        self.parts: Json = {}
        self.digests: dict[str, str] = {}
        self.waiting: Json | None = None

    def _is_new(self, name: str, value: object) -> bool:
        if (digest := _digest(value)) != self._shown.get(name):
            self.digests[name] = digest
        return name in self.digests

    def offer(self, element_id: str, content: str | Json) -> None:
        """A figure's data and layout travel apart, so selecting a cell does not send the map again."""
        if isinstance(content, str | Props):
            content = {"html": str(escape(content))} if isinstance(content, str) else {"props": content}
        for kind, part in content.items():
            if self._is_new(f"{element_id}.{kind}", part):
                self.parts[f"{element_id}.{kind}"] = part

    def offer_chart(self, chart: Chart, study: Study, look: Look) -> None:
        inputs = chart.depends_on and [chart.depends_on(study), look.is_narrow, ENGINE_FINGERPRINT]
        if not inputs or _digest(inputs) != self._shown.get(chart.id):
            self.offer(chart.id, chart.figure(study, look))
            self._is_new(chart.id, inputs)

    @contextmanager
    def unless_pending(self, blocks: bool = False) -> Iterator[None]:
        try:
            yield
        except Pending as pending:
            self.waiting = self.waiting or {"label": pending.label, "fraction": pending.fraction}
            if blocks:
                self.waiting["undo"] = _UNDO


def _gather(changes: _Changes, study: Study, look: Look) -> None:
    """Offers every part on screen that can be built now."""
    study, status = importing.usable(study)
    changes.offer("pattern-status", status)
    for name, panel in (header.PANELS | sidebar.PANELS | {"baseline": _baseline}).items():
        changes.offer(name, panel(study))
    with changes.unless_pending(blocks=True):
        study.compute()
    if changes.waiting:
        return
    if study.view.present == "on":
        with changes.unless_pending():
            changes.offer("comparison", comparison_slide(study))
        return
    tab = TABS[study.view.tab]
    # Words before figures: a figure is then never older than the words about it.
    for panels in (tab.PANELS, *(chart.panels for chart in tab.CHARTS)):
        for name, panel in panels.items():
            with changes.unless_pending():
                changes.offer(name, panel(study))
    for chart in tab.CHARTS:
        with changes.unless_pending():
            changes.offer_chart(chart, study, look)


def _updated(request: Request) -> tuple[Document, list[str], dict[str, str]]:
    opened, notices = Document.at(request.address)
    notices = [f"In the link: {notice}" for notice in notices]
    document = opened
    if request.file is not None:
        try:
            document, of_file = document.with_file(base64.b64decode(request.file))
            notices += [f"In the file: {notice}" for notice in of_file]
        except InputError as error:
            notices.append(str(error))
    document, errors = document.edited(request.edits)
    if document.scenario != opened.scenario:  # a simulation is of one scenario, and starts only when asked
        document = replace(document, view=document.view.replace(monte_carlo="off"))
    if document.scenario.pattern != opened.scenario.pattern and "pattern_name" not in request.edits:
        document = replace(document, view=document.view.replace(pattern_name=""))
    values = document.values
    kept = {name: f" Still using {SPECS[name].show(values[name])}." for name in errors.keys() & values.keys()}
    return document, notices, {name: error + kept.get(name, "") for name, error in errors.items()}


def answer(raw: Json) -> Json:
    request = Request.model_validate(raw)
    document, notices, errors = _updated(request)
    changes = _Changes(request.digests)
    with in_background(_PATIENCE_S):
        _gather(changes, Study(document), Look(is_narrow=request.is_narrow))
    return {
        "address": document.address,
        "values": {name: shown(name, value) for name, value in document.values.items()},
        "errors": errors,
        "notices": notices,
        "waiting": changes.waiting,
        "parts": changes.parts,
        "digests": changes.digests,
    }
