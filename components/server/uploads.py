"""Routes for pattern files. Nothing is stored until the user has seen what was understood."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, Response, abort, jsonify, request

from engine import InputError
from engine.patterns.importing import check_count, stored_edits
from engine.patterns.interpreting import Answers
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import PatternFile, check_size, read_pattern_file
from engine.patterns.store import store

from ..page.importing import described

uploads = Blueprint("uploads", __name__, url_prefix="/patterns")
_FORM_OVERHEAD_BYTES = 100_000
_reading = threading.Lock()  # one large file at a time bounds a worker's memory


@uploads.before_request
def _only_from_the_page() -> None:
    # Another site's form cannot set a header, so it cannot use a visitor's browser to fill the store.
    if request.headers.get("X-Requested-With") != "beamcap":
        abort(403, "This route needs the header X-Requested-With: beamcap.")
    request.max_content_length = MOST_BYTES + _FORM_OVERHEAD_BYTES
    check_size((request.content_length or 0) - _FORM_OVERHEAD_BYTES)


@uploads.errorhandler(InputError)
def _refuse(error: InputError) -> Response:
    return Response(str(error), 422, mimetype="text/plain")


@contextmanager
def _files() -> Iterator[list[PatternFile]]:
    sent = request.files.getlist("files")
    check_count(len(sent))
    if not _reading.acquire(timeout=15):
        abort(503, "The server is busy with other imports. Try again in a moment.")
    try:
        yield [read_pattern_file((each.filename or "file")[:100], each.read()) for each in sent]
    finally:
        _reading.release()


@uploads.post("/inspect")
def inspect() -> Response:
    with _files() as files:
        return jsonify(described(files))


@uploads.post("")
def save() -> Response:
    answers = Answers.parse(request.form.to_dict())
    with _files() as files:
        edits, _ = stored_edits(files, answers)
    return jsonify(edits=edits)


@uploads.delete("/<identity>")
def remove(identity: str) -> tuple[str, int]:
    store.remove(identity)
    return "", 204
