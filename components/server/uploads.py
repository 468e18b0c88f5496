"""Routes for pattern files. Nothing is stored until the user has seen what was understood."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, Response, abort, jsonify, request

from engine import InputError
from engine.patterns.answers import Answers
from engine.patterns.description import summary_of
from engine.patterns.importing import check_count, in_natural_order, stored_edits, understand_all
from engine.patterns.interpreting import inspected
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import Parsed, check_size, parse
from engine.patterns.staging import Busy, one_at_a_time, stage
from engine.patterns.store import store

from ..importing.sentences import files_described, guesses_list
from ..kit.text.markup import join

uploads = Blueprint("uploads", __name__, url_prefix="/patterns")
_FORM_OVERHEAD_BYTES = 100_000


@uploads.before_request
def _only_from_the_page() -> None:
    # Another site's form cannot set a header, so it cannot use a visitor's browser to fill the store.
    if request.headers.get("X-Requested-With") != "beamcap":
        abort(403, "This route needs the header X-Requested-With: beamcap.")
    request.max_content_length = MOST_BYTES + _FORM_OVERHEAD_BYTES
    check_size((request.content_length or 0) - _FORM_OVERHEAD_BYTES)


@uploads.errorhandler(InputError)
def _refuse(error: InputError) -> Response:
    return Response(str(error), 503 if isinstance(error, Busy) else 422, mimetype="text/plain")


@contextmanager
def _parsed() -> Iterator[list[Parsed]]:
    sent = request.files.getlist("files")  # before taking a turn, so that a slow upload holds up nobody
    check_count(len(sent))
    with one_at_a_time():
        yield [parse((each.filename or "file")[:100], each.read()) for each in sent]


@uploads.post("/stage")
def keep() -> Response:
    """Parses the page's upload, and returns the token under which it waits for the user's answers."""
    with _parsed() as parsed:
        return Response(stage(sorted(parsed, key=lambda each: in_natural_order(each.name))), mimetype="text/plain")


@uploads.post("/inspect")
def inspect() -> Response:
    answers = Answers.parse(request.form.to_dict())
    with _parsed() as parsed:
        files = [*map(inspected, understand_all(parsed, answers))]
    guesses = [guess for file in files for guess in file.guesses]
    return jsonify(html=join([guesses_list(guesses), files_described([*map(summary_of, files)])]))


@uploads.post("")
def save() -> Response:
    answers = Answers.parse(request.form.to_dict())
    with _parsed() as parsed:
        edits, description = stored_edits(understand_all(parsed, answers), answers)
    return jsonify(edits=edits, guesses=description.guesses)


@uploads.delete("/<identity>")
def remove(identity: str) -> tuple[str, int]:
    store.remove(identity)
    return "", 204
