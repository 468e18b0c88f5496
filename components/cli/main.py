"""Runs the `beamcap` command, and turns its errors into messages and exit statuses."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from engine import InputError
from engine.patterns.store import store

from . import serve
from .commands import COMMANDS
from .parser import build_parser

if TYPE_CHECKING:
    from dash import Dash

BAD_INPUT = 2
INTERRUPTED = 130


def _with_places_attached(argv: Sequence[str]) -> list[str]:
    """Returns the arguments with `--at -34,151` as `--at=-34,151`, since argparse takes that value for an option."""
    joined: list[str] = []
    for argument in argv:
        if joined[-1:] == ["--at"] and not argument.startswith("--"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def run(argv: Sequence[str] | None, create_app: Callable[[], "Dash"]) -> int:
    """Runs the subcommand that `argv` names, or else serves the dashboard, and returns the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows pipe may have no λ
    arguments = build_parser().parse_args(_with_places_attached(sys.argv[1:] if argv is None else argv))
    threadpool_limits(1)  # the matrices are small, and results then equal the server's
    try:
        if arguments.command:
            # `--pattern` and `--demand` leave nothing in the data folder. A study file alone leaves its imports.
            imports = getattr(arguments, "pattern", None) or getattr(arguments, "demand", None)
            with store.without_keeping() if imports else nullcontext():
                return COMMANDS[arguments.command].run(arguments) or 0
        serve.run(arguments, create_app)
    except InputError as error:
        print(f"beamcap: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has seen enough
    except OSError as error:
        print(f"beamcap: {error.filename}: {error.strerror}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0
