"""`beamcap report`."""

import argparse
from pathlib import Path

from ..kit.state.study import Study
from . import options, patterns, terminal
from .outputs import check_writable

SUMMARY = "write a self-contained HTML report"


def add_options(parser: argparse.ArgumentParser) -> None:
    options.add_scenario_options(parser)
    patterns.add_import_options(parser)
    parser.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default: %(default)s")
    parser.add_argument("--short", action="store_true", help="leave out the trade-offs and the paper")


def run(arguments: argparse.Namespace) -> None:
    from ..exports.report import report_html  # Dash takes half a second to load

    check_writable(arguments.output)
    study = Study(options.read_document(arguments))
    study.require_patterns()
    html = terminal.with_progress(lambda: report_html(study, arguments.short))
    arguments.output.write_text(html, encoding="utf-8")
    print(f"Wrote {arguments.output}")
