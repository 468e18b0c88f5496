"""What every request passes through: the password, the limits on size, compression and the security headers."""

import hmac
from contextlib import suppress

from dash import Dash
from flask import Flask, Response, abort, request
from flask_compress import Compress

from .settings import Settings
from .uploads import uploads

HEALTH_PATH = "/healthz"
_MOST_REQUEST_BYTES = 1_500_000  # a 1 MB scenario file in base64
_MOST_QUERY_BYTES = 128 * 1024  # as in the documented proxy; well above the longest valid link
_COMPRESSED = ["text/html", "text/css", "text/csv", "text/javascript", "application/javascript", "application/json"]


def _check_password(password: str) -> None:
    given = ""
    with suppress(ValueError):  # a header that is not ASCII
        given = (request.authorization and request.authorization.password) or ""
    if request.path != HEALTH_PATH and not hmac.compare_digest(given.encode(), password.encode()):
        challenge = {"WWW-Authenticate": 'Basic realm="beamcap", charset="UTF-8"'}
        abort(Response("This beamcap server needs its password, with any user name.", 401, challenge, "text/plain"))


def _check_size() -> None:
    if len(request.query_string) > _MOST_QUERY_BYTES:
        abort(414, "This address is longer than any link that beamcap makes.")
    if request.blueprint == uploads.name:  # it has a limit of its own
        return
    if request.content_encoding not in (None, "identity"):  # Dash would inflate it to 64 MB
        abort(415, "beamcap takes no compressed requests.")
    # Werkzeug cuts a body of unknown length at the limit, without an error. One byte more shows that it was longer.
    request.max_content_length = _MOST_REQUEST_BYTES + 1
    if len(request.get_data()) > _MOST_REQUEST_BYTES:
        abort(413)


def _security_headers(app: Dash, settings: Settings) -> dict[str, str]:
    ancestors = " ".join(settings.framing_sources) or "'none'"
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; "
        f"frame-ancestors {ancestors}"
    )
    headers = {
        "Content-Security-Policy": policy,
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }
    if not settings.framing_sources:  # this older header cannot list origins
        headers["X-Frame-Options"] = "DENY"
    return headers


def flask_server() -> Flask:
    """Returns a server whose catch-all route comes before that of Dash, which would answer any path with the page."""
    server = Flask(__name__, static_folder=None)
    server.add_url_rule("/<path:path>", "unknown", lambda path: abort(404))
    return server


def guard(app: Dash, settings: Settings) -> None:
    server, headers = app.server, _security_headers(app, settings)
    server.config["COMPRESS_MIMETYPES"] = _COMPRESSED
    # The fastest levels: a slider waits for every reply.
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_BR_LEVEL=1, COMPRESS_ZSTD_LEVEL=1)
    Compress(server)

    def check() -> None:
        if settings.password:
            _check_password(settings.password)
        _check_size()

    def add_headers(response: Response) -> Response:
        response.direct_passthrough = False
        response.make_sequence()  # as a stream, an asset would get no gzip and never be closed
        response.headers.update(headers)
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, check)
    server.after_request(add_headers)
