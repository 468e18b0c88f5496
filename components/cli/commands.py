"""The list of subcommands. To add one, write a module that is a `Command` and name it in `COMMANDS`."""

import argparse
from typing import Protocol

from . import constellation, design, evaluate, inspect, market, orbit, report, sinr, size, validate, worker


class Command(Protocol):
    """What the module of a subcommand defines."""

    SUMMARY: str  # its line in `beamcap --help`

    def add_options(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, arguments: argparse.Namespace) -> int | None:
        """Does the work and returns the exit status, or None for success. Bad input raises `InputError`."""


COMMANDS: dict[str, Command] = {
    "evaluate": evaluate,
    "sinr": sinr,
    "validate": validate,
    "report": report,
    "size": size,
    "design": design,
    "orbit": orbit,
    "market": market,
    "constellation": constellation,
    "inspect": inspect,
    "worker": worker,
}
