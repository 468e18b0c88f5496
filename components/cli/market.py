"""`beamcap market`."""

import argparse
import json
import textwrap
from dataclasses import replace
from pathlib import Path

from engine import evaluate_market

from ..kit.state.study import Study
from ..market import sentences as text
from ..market.sheets import outage_geojson
from ..market.state import InMarket
from ..orbit.sentences import origin
from . import options, patterns
from .outputs import check_writable
from .terminal import aligned, say_standing, with_progress

SUMMARY = "print the subscribers that each design serves in a market, where people live"
_WIDTH = 100


def add_options(parser: argparse.ArgumentParser) -> None:
    options.add_scenario_options(parser)
    patterns.add_import_options(parser)
    patterns.add_demand_options(parser)
    options.add_json_option(parser)
    parser.add_argument("--subscribers", metavar="N", help="say whether so many subscribers or devices are served")
    parser.add_argument("--geojson", type=Path, metavar="OUT", help="write the best design's outage by place")


def _summary(market: InMarket) -> str:
    waits = text.waits(market) if market.scenario.service == "messages" else ""
    opening = [
        f"{text.headline(market)} {text.verdict(market)}",
        f"{text.even_promise(market)} {text.explanation(market)} {waits}",
        f"{origin(market.scenario)} {text.model(market.scenario)}",
        *text.warnings(market),
        market.demand.source,
    ]
    paragraphs = [textwrap.fill(each.strip(), _WIDTH) for each in opening]
    by_figure = list(zip(*text.all_rows(market), strict=True))
    return "\n\n".join(filter(None, [market.study.title, *paragraphs, aligned(by_figure)]))


def run(arguments: argparse.Namespace) -> None:
    check_writable(arguments.geojson)
    document = options.read_document(arguments)
    document = replace(document, view=document.view.replace(subscribers=arguments.subscribers or ""))
    study, found = Study(document, most_columns=None), with_progress(lambda: evaluate_market(document.scenario))
    say_standing(study)
    market = InMarket(study)
    if arguments.geojson:
        arguments.geojson.write_bytes(with_progress(lambda: outage_geojson(study)))
    if not arguments.json:
        print(with_progress(lambda: _summary(market)))
        return
    options.say(text.verdict(market), *text.warnings(market))
    print(json.dumps(with_progress(found.to_dict)))
