"""Builds the parser of the `beamcap` command from the list of subcommands."""

import argparse

from engine.version import VERSION

from . import serve
from .commands import COMMANDS


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="beamcap",
        description="CDMA uplink capacity of a LEO multibeam antenna. With no command, serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"beamcap {VERSION}")
    serve.add_options(parser)
    subparsers = parser.add_subparsers(title="commands", dest="command")
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(
            name,
            help=command.SUMMARY,
            description=command.SUMMARY,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.add_options(subparser)
    return parser
