"""What every request passes through: the sub-path, the password, size and shape checks, and headers."""

import hmac
import logging
from collections.abc import Iterable
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, request
from flask_compress import Compress
from pydantic import ValidationError
from werkzeug.exceptions import BadRequest, HTTPException, NotFound
from werkzeug.utils import redirect

from .settings import Settings

_log = logging.getLogger(__name__)
_MALFORMED = "The request is malformed, or a part of it is too long."
HEALTH_PATH = "/healthz"
_MOST_REQUEST_BYTES = 1_500_000  # a 1 MB scenario file in base64
_MOST_QUERY_BYTES = 128 * 1024  # as in the documented proxy; well above the longest valid link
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


def on_callback_error(error: Exception) -> None:
    """For Dash's `on_error`: a store that the page did not write is the caller's fault, and all else is ours."""
    if isinstance(error, ValidationError):
        abort(400, _MALFORMED)
    _log.error("A callback failed", exc_info=error)
    abort(500)


def flask_server() -> Flask:
    """Its catch-all route comes before that of Dash, which would answer any path with the page."""
    server = Flask(__name__, static_folder=None)
    server.add_url_rule("/<path:path>", "unknown", lambda path: abort(404))
    return server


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
        if len(request.query_string) > _MOST_QUERY_BYTES:
            abort(414, "This address is longer than any link that beamcap makes.")

    def add_headers(response: Response) -> Response:
        response.direct_passthrough = False
        response.make_sequence()  # as a stream, an asset would get no gzip and never be closed
        response.headers.update(_HEADERS | {"Content-Security-Policy": policy})
        return response

    def in_plain_text(error: HTTPException) -> Response:
        return Response(error.description, error.code, mimetype="text/plain")

    def unexpected(error: Exception) -> Response:
        # Outside our blueprints, only callbacks are posted to. Their own errors have met `on_callback_error`.
        if request.method == "POST" and request.blueprint is None:
            return in_plain_text(BadRequest(_MALFORMED))
        raise error

    server.register_error_handler(Exception, unexpected)
    server.before_request_funcs.setdefault(None, []).insert(0, check)
    server.after_request(add_headers)
    server.register_error_handler(HTTPException, in_plain_text)
    server.register_error_handler(DependencyException, lambda _: in_plain_text(NotFound()))  # an unknown script
