"""Serving under a sub-path, which beamcap's own setting names, or else Dash's variables as a host sets them."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import quote, unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect

from engine import InputError

from .settings import SUB_PATH, SUB_PATH_IN_WORDS, Settings


def _as_prefix(path: str) -> str:
    return quote(path.rstrip("/") + "/", safe="/@:+=,%")


def _dash_path(environment: Mapping[str, str], variable: str, start: str = "") -> str | None:
    """Returns the path in one of Dash's variables, which Dash also reads in lower case, or None if it is unset."""
    if not (value := environment.get(variable) or environment.get(variable.lower())):
        return None
    if not re.fullmatch(SUB_PATH, start + value):
        raise InputError({variable: f"{variable} must make {SUB_PATH_IN_WORDS}."})
    return _as_prefix(start + value)


@dataclass(frozen=True)
class SubPath:
    public: str  # how the browser's addresses begin
    forwarded: str  # what is left of that when the proxy passes a request on

    @staticmethod
    def of(settings: Settings, environment: Mapping[str, str] = os.environ) -> "SubPath":
        if settings.url_prefix:
            return SubPath(_as_prefix(settings.url_prefix), "/")
        base = _dash_path(environment, "DASH_URL_BASE_PATHNAME") or "/"
        routes = _dash_path(environment, "DASH_ROUTES_PATHNAME_PREFIX") or base
        app_path = _dash_path(environment, "DASH_APP_NAME", start="/") or "/"
        requests = _dash_path(environment, "DASH_REQUESTS_PATHNAME_PREFIX") or app_path.rstrip("/") + routes
        return SubPath(requests, routes)

    def around(self, application: WSGIApplication) -> WSGIApplication:
        """Returns an application that serves the same with or without the prefix, since only some proxies strip it."""
        # WSGI gives the path with its escapes undone, as Latin-1.
        prefixes = [unquote(each, "latin-1") for each in (self.public, self.forwarded) if each != "/"]

        def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            path = environ.get("PATH_INFO", "")
            if path + "/" in prefixes:
                return redirect(f"{self.public}?{environ.get('QUERY_STRING', '')}".rstrip("?"))(environ, start_response)
            if prefix := next(filter(path.startswith, prefixes), None):
                environ["PATH_INFO"] = path[len(prefix) - 1 :]
            return application(environ, start_response)

        return stripped if prefixes else application


@contextmanager
def without_dash_variables() -> Iterator[None]:
    """Hides every DASH_* variable from Dash, which would let one contradict our arguments or open a further route."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.upper().startswith("DASH_")}
    try:
        yield
    finally:
        os.environ.update(hidden)
