"""Tells a caller's fault from our own. The first is a 4xx in plain text; the second is a 500, and is logged."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, g, request
from werkzeug.exceptions import BadRequest, HTTPException, InternalServerError, NotFound

from ..kit.state.stores import MalformedStore

_log = logging.getLogger(__name__)
_MALFORMED = "The request is malformed, or a part of it is too long."
_CALLBACK_PATH = "/_dash-update-component"


class WatchedDash(Dash):
    """Notes when a request has reached its callback. Dash raises alike for a bad call and for a bad return value."""

    def callback(self, *args: Any, **kwargs: Any) -> Callable[..., Any]:
        register = super().callback(*args, **kwargs)

        def register_watched(function: Callable[..., Any]) -> Any:
            @wraps(function)
            def watched(*values: Any, **named: Any) -> Any:
                g.has_reached_callback = True
                return function(*values, **named)

            return register(watched)

        return register_watched


def on_callback_error(error: Exception) -> NoReturn:
    """Serves as Dash's `on_error`, which sees what a callback raises, but not what is wrong with its return value."""
    if isinstance(error, MalformedStore):
        abort(400, _MALFORMED)
    _log.error("A callback failed", exc_info=error)
    abort(500)


def _in_plain_text(error: HTTPException) -> Response:
    """Keeps the error's own headers, such as the `Allow` of a 405."""
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    return Response(error.description, error.code, headers, mimetype="text/plain")


def _unexpected(error: Exception) -> Response:
    if request.path == _CALLBACK_PATH and not g.get("has_reached_callback"):
        _log.warning("A call was refused as malformed: %.200r", error)
        return _in_plain_text(BadRequest(_MALFORMED))
    _log.error("%s %.200r failed", request.method, request.path, exc_info=error)
    return _in_plain_text(InternalServerError())


def answer_faults(server: Flask) -> None:
    server.register_error_handler(Exception, _unexpected)
    server.register_error_handler(HTTPException, _in_plain_text)
    server.register_error_handler(DependencyException, lambda _: _in_plain_text(NotFound()))  # an unknown script
