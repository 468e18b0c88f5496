"""The Dash application, with its cache, routes and guards."""

import logging
import mimetypes
from pathlib import Path

from dash import Dash
from flask_caching.backends.base import BaseCache
from threadpoolctl import threadpool_limits

from engine import InputError, cache, evaluate
from engine.cache.shared import FolderCache, RedisBytesCache
from engine.patterns.store import store

from ..exports.report import ASSETS
from ..page import frame
from .downloads import downloads
from .guards import HEALTH_PATH, flask_server, guard, on_callback_error
from .settings import Settings
from .uploads import uploads

_log = logging.getLogger(__name__)
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".json": "application/json",
    ".csv": "text/csv",
    ".zip": "application/zip",
}
_INDEX = """<!doctype html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _shared_cache(settings: Settings) -> BaseCache | None:
    if settings.redis_url:
        try:
            return RedisBytesCache(settings.redis_url)
        except ValueError:
            allowed = Settings.specs()["redis_url"].allowed
            raise InputError({"redis_url": Settings.problem("redis_url", allowed, None)}) from None
    return FolderCache(Path(settings.cache_dir), settings.cache_mb * 10**6) if settings.cache_dir else None


def _set_up_logging() -> None:
    logging.basicConfig(format="[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s")
    logging.getLogger("beamcap.engine").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every page load


def _register_types() -> None:
    """Python takes these from the Windows registry, where .js can be text/plain, which `nosniff` then blocks."""
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)


def build_app(settings: Settings) -> Dash:
    threadpool_limits(1)  # threaded BLAS under several workers oversubscribes the cores
    _set_up_logging()
    _register_types()
    cache.configure(_shared_cache(settings), settings.memory_cache_mb * 10**6, settings.max_syntheses)
    store.configure(Path(settings.data_dir) if settings.data_dir else None, settings.data_mb * 10**6)
    if problem := store.problem():  # everything but importing works without it
        _log.error("%s Patterns cannot be imported until it is mended, or BEAMCAP_DATA_DIR names another.", problem)
    app = Dash(
        __name__,
        server=flask_server(),  # type: ignore[arg-type]  # documented, but missing from Dash's annotation
        on_error=on_callback_error,
        suppress_callback_exceptions=True,  # tabs and groups are mounted when they are opened
        title="beamcap",
        update_title="",
        assets_folder=str(ASSETS),
        assets_ignore=r"report\.css",
        index_string=_INDEX.replace("ICON", f"{settings.prefix}assets/icon.svg"),
        routes_pathname_prefix="/",
        requests_pathname_prefix=settings.prefix,
        health_endpoint=HEALTH_PATH.lstrip("/"),
    )
    frame.mount(app)
    app.server.register_blueprint(downloads)
    app.server.register_blueprint(uploads)
    guard(app, settings)
    evaluate()  # the first visitor finds the default scenario ready
    return app
