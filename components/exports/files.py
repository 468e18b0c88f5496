"""Every download, by name. Each is a function of the page's address alone."""

import json
import re
from collections.abc import Callable
from functools import partial

from engine.cache import slow_file

from ..figures.present import comparison_slide
from ..figures.slide import SLIDE_LOOK, as_slide, footer_block, heading_blocks
from ..state.columns import COLUMN_KEYS
from ..state.study import Study
from ..tabs import CHARTS
from ..text import caveats, headline
from ..text.naming import parameters
from ..widgets.panels import Chart
from .design_sheets import column_named
from .report import report_html
from .spreadsheets import SHEETS, as_csv
from .stk import stk_patterns_zip


def _slide(chart: Chart, study: Study) -> bytes:
    is_own, heading = not chart.is_of_the_paper, chart.heading(study)
    basis = headline.model_words(study.scenario) if is_own else "This uses the paper's scenario and model."
    notes = f"{chart.caption(study)} {basis}".strip()
    headings = heading_blocks(study.title, heading, notes, caveats.warnings(study) if is_own else [])
    shown = parameters(study, chart.subjects(study), lambda name, _: name not in chart.varied)
    footer = footer_block(study, shown, 11.5, has_baseline=is_own)
    return json.dumps(as_slide(chart.figure(study, SLIDE_LOOK), headings, footer)).encode()


def _stk(key: str, study: Study) -> bytes:
    column = column_named(study, key)
    return stk_patterns_zip(column.scenario, column.design)


# The browser turns a ".figure" into PNG or SVG, so that the server needs no renderer.
EXPORTS: dict[str, Callable[[Study], bytes]] = {
    "report.html": lambda study: report_html(study).encode(),
    "short-report.html": lambda study: report_html(study, is_short=True).encode(),
    "scenario.json": lambda study: study.document.file.encode(),
    "comparison.figure": lambda study: json.dumps(comparison_slide(study)).encode(),
    **{f"{name}.figure": partial(_slide, chart) for name, chart in CHARTS.items()},
    **{f"stk-{key}.zip": partial(_stk, key) for key in COLUMN_KEYS},
    **{f"{name}.csv": partial(as_csv, name) for name in SHEETS},
}
_LABELS = {"zip": "Writing the STK patterns", "html": "Writing the report", "csv": "Writing the sheet"}


def exported(name: str, study: Study) -> bytes:
    """The content of one of `EXPORTS`. In a request, one that proves long is a job, and raises `Pending` meanwhile."""
    if name == "scenario.json":  # saving waits for nothing
        return EXPORTS[name](study)
    label = _LABELS.get(name.rpartition(".")[2], "Drawing the picture")
    return slow_file(label, (name, study.document.address), partial(EXPORTS[name], study))


def file_name(title: str, name: str) -> str:
    """The title as typed, but for what a file system forbids or would hide."""
    allowed = re.sub(r'[\\/:*?"<>|]', "_", title).encode()[:180].decode(errors="ignore").strip(" .")
    return f"{allowed} - {name}" if allowed else f"beamcap-{name}"
