"""Wiring: `create_app()`, `app` or `server` for gunicorn, and `main` for the `beamcap` command."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

# Installed, this file is beamcap.app; `components` and `engine` lie beside it either way.
sys.path.insert(0, str(Path(__file__).parent))

from components.cli.main import run
from engine import InputError, jobs

if TYPE_CHECKING:
    from dash import Dash


def create_app() -> "Dash":
    from components.server.application import build_app
    from components.server.settings import Settings

    return build_app(Settings.from_environment())


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return run(argv, create_app)
    finally:
        jobs.stop_all()


_the_app = cache(create_app)


def __getattr__(name: str) -> object:
    """Builds the WSGI application on first use, so that commands such as `evaluate` do not pay for it."""
    if name not in ("app", "server"):
        raise AttributeError(name)
    try:
        return _the_app().server
    except InputError as error:
        sys.exit(f"beamcap: {error}")


if __name__ == "__main__":
    sys.exit(main())
