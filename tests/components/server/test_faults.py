"""A caller's fault is a 4xx. Our own is a 500, and is logged."""

import gzip
import io
from functools import partial

import pytest
from pydantic import TypeAdapter

from components.page import frame
from tests.page_client import DEPENDENCIES, UPDATE, callback_body

MOST_BYTES = 1_500_000  # as docs/deployment.md says


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"null", b"[" * 100_000, b'{"inputs": 3}', b"\xff\xfe"], ids=lambda body: str(body)[:20]
)
def test_a_body_that_is_no_call_gets_a_400(client, body):
    assert client.post(UPDATE, data=body, content_type="application/json").status_code == 400


def test_a_malformed_call_gets_a_400_and_no_traceback(client, caplog):
    call = partial(callback_body, client.get(DEPENDENCIES).json)
    bodies = [call() | change for change in ({"output": "x.y"}, {"outputs": []}, {"state": None})]
    bodies += [call(address=5), call(steps={}), call(steps=[{"x" * 10**5: 1}]), call("compare", last_reply=3)]
    assert [client.post(UPDATE, json=body).status_code for body in bodies] == [400] * len(bodies)
    assert "Traceback" not in caplog.text


@pytest.mark.parametrize(
    ("spoil", "logged"),
    [
        (lambda outputs: 1 / 0, "ZeroDivisionError"),
        (lambda outputs: TypeAdapter(int).validate_python("x"), "ValidationError"),
        (lambda outputs: {name: value for name, value in outputs.items() if name != "notices"}, "Schema"),
        (lambda outputs: outputs | {"notices": object()}, "InvalidCallbackReturnValue"),
    ],
    ids=["error", "pydantic's error", "missing output", "output with no JSON form"],
)
def test_a_fault_of_a_callback_is_a_500_and_is_logged(client, caplog, monkeypatch, spoil, logged):
    refreshed = frame._refreshed
    monkeypatch.setattr(frame, "_refreshed", lambda *stores: spoil(refreshed(*stores)))
    response = client.post(UPDATE, json=callback_body(client.get(DEPENDENCIES).json))
    assert (response.status_code, response.mimetype) == (500, "text/plain")
    assert "Traceback" in caplog.text
    assert logged in caplog.text


@pytest.mark.parametrize(("size_bytes", "status"), [(MOST_BYTES, 200), (MOST_BYTES + 1, 413), (1_600_000, 413)])
def test_a_body_of_unknown_length_is_read_whole_or_refused(client, size_bytes, status):
    last = b"&seed=7"
    as_gunicorn_gives_it = {"wsgi.input_terminated": True, "CONTENT_LENGTH": ""}
    body = io.BytesIO(b"?v=3".ljust(size_bytes - len(last), b"&") + last)
    response = client.post("/export/scenario.json", input_stream=body, environ_overrides=as_gunicorn_gives_it)
    assert response.status_code == status
    assert status == 413 or response.json["seed"] == 7


def test_a_compressed_body_cannot_pass_the_limit(client):
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    assert client.post(UPDATE, data=gzip.compress(b" " * 2 * MOST_BYTES), headers=headers).status_code == 415


def test_a_wrong_method_is_told_the_right_ones(client):
    response = client.put("/export/scenario.json")
    assert (response.status_code, response.mimetype) == (405, "text/plain")
    assert {"GET", "POST"} <= set(response.allow)


def test_other_bad_requests_get_a_4xx(client):
    assert client.post(UPDATE, data=b" " * 2 * 10**6, content_type="application/json").status_code == 413
    for path in (
        "/anything",
        "/export/passwd",
        "/export/outage.csv?seed=x",
        "/export/weights.csv?designs=tapered",
        "/_dash-component-suites/os/x.js",
        "/_dash-component-suites/dash/x.js",
        "/patterns",
        "/assets/x",
    ):
        assert 400 <= client.get(path).status_code < 500, path
