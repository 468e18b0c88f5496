"""Every download, by name. Each is a function of the page's address alone."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from engine.cache import Pending, slow_file

from ..compare.sheets import column_named
from ..compare.stk import stk_patterns_zip
from ..design import tab as design
from ..design.adopting import answer_or_itself
from ..design.sheets import SEARCH_SHEETS
from ..design.slide import compare_tab_slide
from ..kit.slides.content import Slide
from ..kit.slides.plotting import exhibit_figures, slide_figure
from ..kit.state.columns import COLUMN_KEYS
from ..kit.state.study import Study
from ..orbit.contour_files import as_geojson, as_kml, mapped_contours
from ..tabs import CHARTS, PRESENT
from .powerpoint import powerpoint_file
from .report import report_html
from .spreadsheets import SHEETS, as_csv

POWERPOINT = "slide.pptx"


def _figure(slide_of: Callable[[Study], Slide], study: Study) -> bytes:
    return json.dumps(slide_figure(slide_of(study))).encode()


def _stk(key: str, study: Study) -> bytes:
    column = column_named(study, key)
    return stk_patterns_zip(column.scenario, column.design)


# The browser turns a ".figure" into PNG or SVG, and ".charts" into the PowerPoint file's pictures.
# So the server needs no renderer.
EXPORTS: dict[str, Callable[[Study], bytes]] = {
    "report.html": lambda study: report_html(study).encode(),
    "short-report.html": lambda study: report_html(study, is_short=True).encode(),
    "scenario.json": lambda study: study.document.file.encode(),
    "slide.figure": partial(_figure, PRESENT.slide),
    "slide.charts": lambda study: json.dumps(exhibit_figures(PRESENT.slide(study))).encode(),
    POWERPOINT: lambda study: powerpoint_file(PRESENT.slide(study)),
    "comparison.figure": partial(_figure, compare_tab_slide),
    **{f"{name}.figure": partial(_figure, chart.slide) for name, chart in CHARTS.items()},
    "contours.geojson": lambda study: as_geojson(mapped_contours(study)),
    "contours.kml": lambda study: as_kml(mapped_contours(study)),
    **{f"stk-{key}.zip": partial(_stk, key) for key in COLUMN_KEYS},
    **{f"{name}.csv": partial(as_csv, name) for name in SHEETS},
}
# These draw on a search themselves. On the Design tab, every other export is of the answer as Adopt would give it.
_OF_THE_SEARCH = {
    *("report.html", "short-report.html", "slide.figure", "slide.charts", POWERPOINT),
    *(f"{chart.id}.figure" for chart in design.SCREEN.charts),
    *(f"{name}.csv" for name in SEARCH_SHEETS),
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
    if name not in _OF_THE_SEARCH:
        study = answer_or_itself(study)
    label = _LABELS.get(name.rpartition(".")[2], "Drawing the picture")
    return slow_file(label, (name, study.document.address), partial(EXPORTS[name], study))


def file_name(title: str, name: str) -> str:
    """Returns a download's name, with the title as typed but for what a file system forbids or would hide."""
    allowed = re.sub(r'[\\/:*?"<>|]', "_", title).encode()[:180].decode(errors="ignore").strip(" .")
    return f"{allowed} - {name}" if allowed else f"beamcap-{name}"
