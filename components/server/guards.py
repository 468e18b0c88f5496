"""What every request passes through: the sub-path, the password, size and shape checks, and headers."""

import hmac
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, abort, request
from flask_compress import Compress
from werkzeug.exceptions import HTTPException, NotFound
from werkzeug.utils import redirect

from ..page.exchange import Request
from .settings import Settings

HEALTH_PATH = "/healthz"
_MOST_REQUEST_BYTES = 1_500_000  # a 1 MB scenario file in base64
_COMPRESSED = ["text/html", "text/css", "text/csv", "text/javascript", "application/javascript", "application/json"]
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "no-referrer",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Serves the same with or without the prefix, since some proxies strip it and some do not."""

    def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path + "/" == prefix:
            return redirect(f"{prefix}?{environ.get('QUERY_STRING', '')}".rstrip("?"))(environ, start_response)
        if path.startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :]
        return application(environ, start_response)

    return stripped if prefix != "/" else application


def _check_password(password: str) -> None:
    given = ""
    with suppress(ValueError):  # a header that is not ASCII
        given = (request.authorization and request.authorization.password) or ""
    if request.path != HEALTH_PATH and not hmac.compare_digest(given.encode(), password.encode()):
        challenge = {"WWW-Authenticate": 'Basic realm="beamcap", charset="UTF-8"'}
        abort(Response("This beamcap server needs its password, with any user name.", 401, challenge, "text/plain"))


def _check_callback() -> None:
    """Dash answers a malformed call with a 500 and a traceback in the log."""
    try:
        body: Any = request.get_json()
        (given,) = body["inputs"]
        Request.model_validate(given["value"])
        is_ours = (
            body["output"] == "reply.data"
            and body["outputs"] == {"id": "reply", "property": "data"}
            and (given["id"], given["property"]) == ("request", "data")
            and body.get("changedPropIds", []) in ([], ["request.data"])
            and body.get("state", []) == []
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        is_ours = False
    if not is_ours:
        abort(400, "The request is malformed, or a part of it is too long.")


def guard(app: Dash, settings: Settings) -> None:
    server = app.server
    server.wsgi_app = _under(settings.prefix, server.wsgi_app)
    server.config["COMPRESS_MIMETYPES"] = _COMPRESSED
    # The fastest levels: a slider waits for every reply.
    server.config.update(
        MAX_CONTENT_LENGTH=_MOST_REQUEST_BYTES, COMPRESS_LEVEL=1, COMPRESS_BR_LEVEL=1, COMPRESS_ZSTD_LEVEL=1
    )
    Compress(server)
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )

    def check() -> None:
        if settings.password:
            _check_password(settings.password)
        if request.endpoint == "/<path:path>":  # Dash would answer any path with the page
            abort(404)
        if request.path == "/_dash-update-component" and request.method == "POST":
            _check_callback()

    def add_headers(response: Response) -> Response:
        response.make_sequence()  # as a stream, an asset would get no gzip and never be closed
        response.headers.update(_HEADERS | {"Content-Security-Policy": policy})
        return response

    def in_plain_text(error: HTTPException) -> Response:
        return Response(error.description, error.code, mimetype="text/plain")

    server.before_request_funcs.setdefault(None, []).insert(0, check)
    server.after_request(add_headers)
    server.register_error_handler(HTTPException, in_plain_text)
    server.register_error_handler(DependencyException, lambda _: in_plain_text(NotFound()))  # an unknown script
