"""`beamcap sinr`."""

import argparse
import json
import textwrap

from engine import sinr

from ..compare import channel_words as channel
from ..kit.state.columns import columns_of
from . import options, patterns
from .terminal import aligned, with_progress

SUMMARY = "print each design's C/I and SINR with one user per channel"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--inner", metavar="N", help="count only the first N beams; all still interfere")
    options.add_scenario_options(parser)
    patterns.add_import_options(parser)
    options.add_json_option(parser)


def run(arguments: argparse.Namespace) -> None:
    document = options.read_document(arguments)
    scenario = document.scenario
    found = with_progress(lambda: sinr(scenario, arguments.inner))
    if arguments.json:
        print(json.dumps(found.to_dict()))
        return
    columns = columns_of(scenario)
    results = [found.designs[each.key] if each.index is None else found.candidates[each.name] for each in columns]
    rows = [
        ["At 5 / 50 / 95% of users", *(each.name for each in columns)],
        *(
            [f"{name} (dB)", *(channel.points(getattr(each, key)) for each in results)]
            for key, name in channel.NAMES.items()
        ),
        ["bit/s/Hz", *map(channel.bits, results)],
        ["Mbit/s per beam", *(channel.rate(each.mbit_per_s_per_beam) for each in results)],
        ["kbit/s/km²", *(channel.rate(each.kbit_per_s_per_km2) for each in results)],
    ]
    counted = f"Only the first {found.inner} beams count." if found.inner else ""
    notes = f"{channel.notes(scenario)} {counted}"
    print("\n\n".join(filter(None, [document.heading.title, aligned(rows), textwrap.fill(notes, 100)])))
