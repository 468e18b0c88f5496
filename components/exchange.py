"""One request from the page, and its reply. The server keeps nothing between requests.

The page sends its address, the edits made since, and a digest of each thing that it shows. The reply holds
the new address and only what differs from those digests, so a lost reply does no harm.
"""

import base64
import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from markupsafe import escape
from pydantic import BaseModel, Field

from engine import InputError
from engine.cache import Pending, in_background

from . import header, importing, sidebar, words
from .controls import shown
from .document import PIN, SPECS, Document
from .figures.present import comparison_slide
from .figures.style import Json, Look
from .markup import edit_button, join, tag
from .panels import Props
from .study import Study
from .tabs import TABS

_PATIENCE_S = 0.05


class Request(BaseModel):
    serial: int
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


def _builders(study: Study, look: Look) -> dict[str, Callable[[], str | Json]]:
    """What is on screen, words before figures: a figure is then never older than the words about it."""
    if study.view.present == "on":
        return {"comparison": partial(comparison_slide, study)}
    tab = TABS[study.view.tab]
    panels = dict(tab.PANELS)
    for chart in tab.CHARTS:
        panels |= chart.panels
    builders: dict[str, Callable[[], str | Json]] = {name: partial(panel, study) for name, panel in panels.items()}
    return builders | {chart.id: partial(chart.figure, study, look) for chart in tab.CHARTS}


def _parts(name: str, content: str | Json) -> Json:
    """A figure's data and layout travel apart, so selecting a cell does not send the map again."""
    if isinstance(content, str):
        return {f"{name}.html": str(escape(content))}
    if isinstance(content, Props):
        return {f"{name}.props": content}
    return {f"{name}.data": content["data"], f"{name}.layout": content["layout"]}


def _contents(study: Study, look: Look) -> tuple[Json, Json | None]:
    """Every part that can be built now, and the progress of what the others wait for."""
    parts, waiting = Json(), None
    study, problem = importing.usable(study)
    parts |= _parts("pattern-problem", problem)
    for name, panel in (header.PANELS | sidebar.PANELS | {"baseline": _baseline}).items():
        parts |= _parts(name, panel(study))
    try:
        study.compute()
    except Pending as pending:
        return parts, {"label": pending.label, "fraction": pending.fraction, "blocks": True}
    for name, build in _builders(study, look).items():
        try:
            parts |= _parts(name, build())
        except Pending as pending:
            waiting = waiting or {"label": pending.label, "fraction": pending.fraction, "blocks": False}
    return parts, waiting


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
    values = document.values
    kept = {name: f" Still using {SPECS[name].show(values[name])}." for name in errors.keys() & values.keys()}
    return document, notices, {name: error + kept.get(name, "") for name, error in errors.items()}


def answer(raw: Json) -> Json:
    request = Request.model_validate(raw)
    document, notices, errors = _updated(request)
    with in_background(_PATIENCE_S):
        parts, waiting = _contents(Study(document), Look(is_narrow=request.is_narrow))
    digests = {name: hashlib.sha256(json.dumps(part).encode()).hexdigest()[:12] for name, part in parts.items()}
    changed = [name for name in parts if request.digests.get(name) != digests[name]]
    return {
        "serial": request.serial,
        "address": document.address,
        "values": {name: shown(name, value) for name, value in document.values.items()},
        "errors": errors,
        "notices": notices,
        "waiting": waiting,
        "parts": {name: parts[name] for name in changed},
        "digests": {name: digests[name] for name in changed},
    }
