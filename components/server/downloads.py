"""/export/<name>, for the page's address. A long export is a job, which stops when nobody waits for it.

The page POSTs the address as the body, where no proxy limits its length, and gets 202 with the progress until the
file is ready. A script GETs it with the address as the query, and is kept waiting while the file is written, since
`curl -O` would save a 202 as the file. Only a synthesis or a simulation gives it a 202.

For the PowerPoint file, the page posts a form instead, with the `address` and the `pictures` that it has drawn.
"""

import socket
import time
from urllib.parse import quote

from flask import Blueprint, Response, abort, jsonify, request

from engine import InputError
from engine.jobs import FILE_POOL, GivenUp, Pending, in_background
from engine.jobs.patience import WANTED_BRIEFLY_S

from ..exports.files import EXPORTS, POWERPOINT, content_type, exported, file_name
from ..kit.state.document import Document
from ..kit.state.study import Study

downloads = Blueprint("downloads", __name__)
_WAIT_S = 0.5
_LEAST_BETWEEN_ASKS_S = 0.25  # kept here, since a hidden tab's own timers can be a minute late


def _has_left() -> bool:
    """Says whether the client has closed its connection. WSGI does not say, so each server has its own way."""
    if is_disconnected := request.environ.get("waitress.client_disconnected"):
        return bool(is_disconnected())
    if (connection := request.environ.get("gunicorn.socket")) is None:
        return False
    try:
        return not connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
    except (BlockingIOError, ValueError):  # it is open and silent; or it is TLS, which allows no peeking
        return False
    except OSError:
        return True


def _content(name: str, document: Document) -> bytes | Pending:
    while True:
        next_ask_at = time.monotonic() + _LEAST_BETWEEN_ASKS_S
        try:
            with in_background(_WAIT_S, WANTED_BRIEFLY_S):
                return exported(name, Study(document))
        except GivenUp as given_up:
            abort(503, given_up.label)
        except Pending as pending:
            time.sleep(max(next_ask_at - time.monotonic(), 0))
            if request.method == "POST" or pending.pool != FILE_POOL or _has_left():
                return pending


def _address() -> str:
    return (request.get_data() if request.method == "POST" else request.query_string).decode(errors="replace")


@downloads.route("/export/<name>", methods=["GET", "POST"])
def export(name: str) -> Response | tuple[Response, int]:
    if name not in EXPORTS:
        abort(404, f"The exports are {', '.join(EXPORTS)}.")
    has_pictures = name == POWERPOINT and request.mimetype == "multipart/form-data"
    document, notices = Document.at(request.form.get("address", "") if has_pictures else _address())
    if notices:
        abort(400, "\n".join(notices))
    try:
        content = _content(name, document)
        if has_pictures and not isinstance(content, Pending):
            from ..exports.powerpoint import with_pictures  # python-pptx is large, so it loads on first use

            content = with_pictures(content, [each.read() for each in request.files.getlist("pictures")])
    except InputError as error:
        abort(400, str(error))
    if isinstance(content, Pending):
        return jsonify(label=content.label, fraction=content.fraction), 202
    disposition = f"attachment; filename*=UTF-8''{quote(file_name(document.heading.title, name), safe='')}"
    return Response(content, mimetype=content_type(name), headers={"Content-Disposition": disposition})
