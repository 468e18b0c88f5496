"""Every download, by name. Each is a function of the page's address alone."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from engine.jobs import if_ready, slow_file
from engine.study_file import pack_study

from ..design.adopting import answer_or_itself
from ..design.slide import compare_tab_slide
from ..kit.slides.content import Slide
from ..kit.slides.plotting import exhibit_figures, slide_figure
from ..kit.state.study import Study
from ..kit.text.caveats import missing_words
from ..kit.widgets.tab import Export, Tab
from ..tabs import PRESENT, TABS
from .report import report_html

POWERPOINT = "slide.pptx"


def _slide(slide_of: Callable[[Study], Slide], study: Study) -> Slide:
    slide = slide_of(study)
    return replace(slide, weaknesses=[*missing_words(study), *slide.weaknesses])


def _figure(slide_of: Callable[[Study], Slide], study: Study) -> bytes:
    return json.dumps(slide_figure(_slide(slide_of, study))).encode()


def _powerpoint(study: Study) -> bytes:
    from .powerpoint import powerpoint_file  # python-pptx is large, so it loads on first use

    return powerpoint_file(_slide(PRESENT.slide, study))


def _exports_of(tab: Tab) -> dict[str, Export]:
    return {f"{chart.id}.figure": partial(_figure, chart.slide) for chart in tab.charts} | tab.exports


# The browser turns a ".figure" into PNG or SVG, and ".charts" into the PowerPoint file's pictures.
# So the server needs no renderer.
_OF_THE_OPEN_TAB: dict[str, Export] = {
    "report.html": lambda study: report_html(study).encode(),
    "short-report.html": lambda study: report_html(study, is_short=True).encode(),
    "slide.figure": partial(_figure, PRESENT.slide),
    "slide.charts": lambda study: json.dumps(exhibit_figures(_slide(PRESENT.slide, study))).encode(),
    POWERPOINT: _powerpoint,
}
_OF_THE_DOCUMENT: dict[str, Export] = {
    "scenario.json": lambda study: study.document.file.encode(),
    "study.beamcap": lambda study: pack_study(study.document.file),
}
_BY_TAB = {name: _exports_of(tab) for name, tab in TABS.items()}
EXPORTS: dict[str, Export] = {
    **_OF_THE_OPEN_TAB,
    **_OF_THE_DOCUMENT,
    "comparison.figure": partial(_figure, compare_tab_slide),
    **{name: export for exports in _BY_TAB.values() for name, export in exports.items()},
}


class _Format(NamedTuple):
    content_type: str  # stated here, since the standard library's guess depends on the host's own table
    progress_label: str


_FORMATS = {
    "pptx": _Format("application/vnd.openxmlformats-officedocument.presentationml.presentation", "Writing the slide"),
    "zip": _Format("application/zip", "Writing the STK patterns"),
    "html": _Format("text/html", "Writing the report"),
    "csv": _Format("text/csv", "Writing the sheet"),
    "geojson": _Format("application/geo+json", "Writing the map's file"),
    "kml": _Format("application/vnd.google-earth.kml+xml", "Writing the map's file"),
    "beamcap": _Format("application/zip", "Writing the file"),
    "json": _Format("application/json", "Writing the file"),
    "figure": _Format("application/json", "Drawing the picture"),
    "charts": _Format("application/json", "Drawing the picture"),
}


def _format(name: str) -> _Format:
    return _FORMATS[name.rpartition(".")[2]]


def content_type(name: str) -> str:
    return _format(name).content_type


def exported(name: str, study: Study) -> bytes:
    """Returns the content of one of `EXPORTS`.

    In a request, one that proves long becomes a job.
    """
    if name in _OF_THE_DOCUMENT:  # saving waits for nothing, so during a search it saves the controls
        return EXPORTS[name](if_ready(answer_or_itself, study) or study)
    if all(each.problem for each in study.listed):  # nothing is left to export
        study.require_patterns()
    if name not in _OF_THE_OPEN_TAB and name not in _BY_TAB[study.view.tab]:
        study = answer_or_itself(study).prepared  # another tab's file is of this tab's answer, in this tab's model
    key = name, study.document.address, *missing_words(study)  # importing a missing pattern changes no address
    return slow_file(_format(name).progress_label, key, partial(EXPORTS[name], study))


def file_name(title: str, name: str) -> str:
    """Returns a download's name, with the title as typed but for what a file system forbids or would hide."""
    allowed = re.sub(r'[\\/:*?"<>|]', "_", title).encode()[:180].decode(errors="ignore").strip(" .")
    return f"{allowed} - {name}" if allowed else f"beamcap-{name}"
