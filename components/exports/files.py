"""Every download, by name. Each is a function of the page's address alone."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from engine.cache import Pending, slow_file

from ..design.adopting import answer_or_itself
from ..design.slide import compare_tab_slide
from ..kit.slides.content import Slide
from ..kit.slides.plotting import exhibit_figures, slide_figure
from ..kit.state.study import Study
from ..kit.widgets.tab import Export, Tab
from ..tabs import PRESENT, TABS
from .powerpoint import powerpoint_file
from .report import report_html

POWERPOINT = "slide.pptx"


def _figure(slide_of: Callable[[Study], Slide], study: Study) -> bytes:
    return json.dumps(slide_figure(slide_of(study))).encode()


def _exports_of(tab: Tab) -> dict[str, Export]:
    return {f"{chart.id}.figure": partial(_figure, chart.slide) for chart in tab.charts} | tab.exports


# The browser turns a ".figure" into PNG or SVG, and ".charts" into the PowerPoint file's pictures.
# So the server needs no renderer.
_OF_THE_OPEN_TAB: dict[str, Export] = {
    "report.html": lambda study: report_html(study).encode(),
    "short-report.html": lambda study: report_html(study, is_short=True).encode(),
    "slide.figure": partial(_figure, PRESENT.slide),
    "slide.charts": lambda study: json.dumps(exhibit_figures(PRESENT.slide(study))).encode(),
    POWERPOINT: lambda study: powerpoint_file(PRESENT.slide(study)),
}
_BY_TAB = {name: _exports_of(tab) for name, tab in TABS.items()}
EXPORTS: dict[str, Export] = {
    **_OF_THE_OPEN_TAB,
    "scenario.json": lambda study: study.document.file.encode(),
    "comparison.figure": partial(_figure, compare_tab_slide),
    **{name: export for exports in _BY_TAB.values() for name, export in exports.items()},
}
_LABELS = {
    "pptx": "Writing the slide",
    "zip": "Writing the STK patterns",
    "html": "Writing the report",
    "csv": "Writing the sheet",
    "geojson": "Writing the contours",
    "kml": "Writing the contours",
}


def exported(name: str, study: Study) -> bytes:
    """Returns the content of one of `EXPORTS`.

    In a request, one that proves long becomes a job, and raises `Pending` until it is done.
    """
    if name == "scenario.json":  # saving waits for nothing, so during a search it saves the controls
        with suppress(Pending):
            study = answer_or_itself(study)
        return EXPORTS[name](study)
    if name not in _OF_THE_OPEN_TAB and name not in _BY_TAB[study.view.tab]:
        study = answer_or_itself(study).prepared  # another tab's file is of this tab's answer, in this tab's model
    label = _LABELS.get(name.rpartition(".")[2], "Drawing the picture")
    return slow_file(label, (name, study.document.address), partial(EXPORTS[name], study))


def file_name(title: str, name: str) -> str:
    """Returns a download's name, with the title as typed but for what a file system forbids or would hide."""
    allowed = re.sub(r'[\\/:*?"<>|]', "_", title).encode()[:180].decode(errors="ignore").strip(" .")
    return f"{allowed} - {name}" if allowed else f"beamcap-{name}"
