"""Routes for pattern, demand and study files. Nothing is stored until the user has seen what was understood."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from flask import Blueprint, Response, abort, jsonify, request

from engine import InputError, study_file
from engine.demand import importing as demands
from engine.demand.formats import points
from engine.patterns.answers import Answers
from engine.patterns.description import summary_of
from engine.patterns.importing import check_count, in_natural_order, stored_edits, understand_all
from engine.patterns.interpreting import inspected
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import Parsed, check_size, parse
from engine.patterns.staging import Busy, one_at_a_time, stage
from engine.patterns.store import store

from ..importing.demand_dialog import MOST_OPTIONS, Reply
from ..importing.sentences import files_described, guesses_list
from ..kit.text.markup import join

uploads = Blueprint("uploads", __name__, url_prefix="/patterns")
_FORM_OVERHEAD_BYTES = 100_000
_LIMITS: dict[str, tuple[int, Callable[[int], None]]] = {
    "uploads.keep_demand": (demands.MOST_BYTES, demands.check_size),
    "uploads.open_study": (study_file.MOST_STUDY_BYTES, study_file.check_size),
}


@uploads.before_request
def _only_from_the_page() -> None:
    # Another site's form cannot set a header, so it cannot use a visitor's browser to fill the store.
    if request.headers.get("X-Requested-With") != "beamcap":
        abort(403, "This route needs the header X-Requested-With: beamcap.")
    most_bytes, check = _LIMITS.get(request.endpoint or "", (MOST_BYTES, check_size))
    request.max_content_length = most_bytes + _FORM_OVERHEAD_BYTES
    check((request.content_length or 0) - _FORM_OVERHEAD_BYTES)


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
        parsed.sort(key=lambda each: in_natural_order(each.name))
        return Response(stage(parsed), mimetype="text/plain")


@uploads.post("/demand")
def keep_demand() -> Response:
    """Reads the page's demand file. Returns the token under which it waits to be used, or else its question."""
    sent, answers = request.files["files"], points.Answers.parse(request.form.to_dict())
    with one_at_a_time(), TemporaryDirectory() as folder:
        sent.save(path := Path(folder, "demand"))
        try:
            data, reading = demands.read_demand(path, sent.filename or "", answers)
        except points.Question as asked:
            reply = Reply(question=str(asked), answer=asked.answer, options=asked.options[:MOST_OPTIONS])
        else:
            options = [*reading.weight_options[:MOST_OPTIONS], points.NO_WEIGHT] if reading.weight_options else []
            reply = Reply(token=stage([np.frombuffer(data, np.uint8)]), options=options, chosen=reading.weight)
    return jsonify(reply.model_dump())


@uploads.post("/study")
def open_study() -> Response:
    """Stores the imports of a study file, and returns its scenario file."""
    sent = request.files["files"]
    with one_at_a_time():
        return Response(study_file.unpack_study(sent.read()), mimetype="application/octet-stream")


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
        edits, description, _ = stored_edits(understand_all(parsed, answers), answers)
    return jsonify(edits=edits, guesses=description.guesses)


@uploads.delete("/<identity>")
def remove(identity: str) -> tuple[str, int]:
    store.remove(identity)
    return "", 204
