"""The Dash application, with its cache, routes and guards."""

import logging
import mimetypes

from dash import Dash

from engine import evaluate
from engine.patterns.store import store

from ..exports.report import ASSETS
from ..page import frame
from .downloads import downloads
from .faults import WatchedDash, answer_faults, on_callback_error
from .guards import HEALTH_PATH, flask_server, guard
from .settings import Settings
from .setup import set_up, shared_cache
from .sub_path import SubPath, without_dash_variables
from .uploads import uploads

_log = logging.getLogger(__name__)
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".json": "application/json",
}
_INDEX = """<!doctype html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _register_types() -> None:
    """Overrides the Windows registry, where .js can be text/plain, which `nosniff` would then block."""
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)


def _empty_app(prefix: str) -> Dash:
    with without_dash_variables():
        return WatchedDash(
            __name__,
            server=flask_server(),  # type: ignore[arg-type]  # documented, but missing from Dash's annotation
            on_error=on_callback_error,
            suppress_callback_exceptions=True,  # tabs and groups are mounted when they are opened
            title="beamcap",
            update_title="",
            assets_folder=str(ASSETS),
            assets_ignore=r"report\.css",
            index_string=_INDEX.replace("ICON", f"{prefix}assets/icon.svg"),
            routes_pathname_prefix="/",
            requests_pathname_prefix=prefix,
            health_endpoint=HEALTH_PATH.lstrip("/"),
            enable_mcp=False,
        )


def build_app(settings: Settings) -> Dash:
    set_up(settings, shared_cache(settings))
    _register_types()
    if problem := store.problem():  # everything but importing works without it
        _log.error("%s Patterns cannot be imported until it is mended, or BEAMCAP_DATA_DIR names another.", problem)
    sub_path = SubPath.of(settings)
    app = _empty_app(sub_path.public)
    frame.mount(app)
    app.server.register_blueprint(downloads)
    app.server.register_blueprint(uploads)
    app.server.wsgi_app = sub_path.around(app.server.wsgi_app)
    guard(app, settings)
    answer_faults(app.server)
    evaluate()  # the first visitor finds the default scenario ready
    return app
