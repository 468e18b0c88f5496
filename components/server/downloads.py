"""GET /export/<name>?<the page's address>."""

import mimetypes
from urllib.parse import quote

from flask import Blueprint, Response, abort, jsonify, request

from engine import InputError
from engine.cache import Pending, in_background

from ..exports.files import EXPORTS, file_name
from ..state.document import Document
from ..state.study import Study

downloads = Blueprint("downloads", __name__)


@downloads.get("/export/<name>")
def export(name: str) -> Response | tuple[Response, int]:
    """202 with the progress while the results are on their way: ask again."""
    if name not in EXPORTS:
        abort(404, f"The exports are {', '.join(EXPORTS)}.")
    document, notices = Document.at(request.query_string.decode(errors="replace"))
    if notices:
        abort(400, "\n".join(notices))
    try:
        with in_background(wait_s=0.5):
            content = EXPORTS[name](Study(document))
    except Pending as pending:
        return jsonify(label=pending.label, fraction=pending.fraction), 202
    except InputError as error:
        abort(400, str(error))
    disposition = f"attachment; filename*=UTF-8''{quote(file_name(document.heading.title, name), safe='')}"
    kind = mimetypes.guess_type(name)[0] or "application/json"
    return Response(content, mimetype=kind, headers={"Content-Disposition": disposition})
