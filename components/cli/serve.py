"""`beamcap` with no subcommand: serves the dashboard with waitress, and opens it in a browser."""

import argparse
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import TYPE_CHECKING

from engine import InputError
from engine.version import VERSION

if TYPE_CHECKING:
    from dash import Dash

_WAITRESS = {
    "threads": 8,
    "connection_limit": 400,  # the default is 100, each browser keeps six open, and Windows can select on 512
    "channel_timeout": 30,
    "cleanup_interval": 10,
    "channel_request_lookahead": 1,  # lets it notice that a client has left during an export
}


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free one (default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        problem = f"Cannot listen on {host}, port {port}: {error}. Try another --port or --host."
        raise InputError({"port": problem}) from None


def _host_in_url(host: str) -> str:
    if host == "0.0.0.0":
        return "127.0.0.1"
    return f"[{host}]" if ":" in host else host


def _has_display() -> bool:
    """Says whether a browser can open. With no display, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def run(arguments: argparse.Namespace, create_app: Callable[[], "Dash"]) -> None:
    import waitress

    listener = _listen(arguments.host, arguments.port)
    app = create_app()
    # Dash's handlers deadlock when a signal comes twice, as it does under make.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    address = f"http://{_host_in_url(arguments.host)}:{listener.getsockname()[1]}{app.config.requests_pathname_prefix}"
    print(f"beamcap {VERSION} is running at {address} (Ctrl+C stops it)", flush=True)
    if _has_display() and not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    waitress.create_server(app.server, sockets=[listener], **_WAITRESS).run()
