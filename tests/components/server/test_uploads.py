import io

import pytest

from tests import pattern_files as files
from tests.page_client import ask

FROM_THE_PAGE = {"X-Requested-With": "beamcap"}


def upload(client, path, text, headers=FROM_THE_PAGE, **answers):
    return client.post(path, data={"files": (io.BytesIO(text.encode()), "<b>.csv"), **answers}, headers=headers)


def test_a_pattern_is_described_then_stored_then_removed(client, data_folder):
    described = upload(client, "/patterns/inspect", files.round_beam()).json["html"]
    assert all(text in described for text in ("&lt;b&gt;.csv", "CSV table", "17.00", "taken as round"))
    assert not data_folder.exists()
    identity = upload(client, "/patterns", files.round_beam()).json["edits"]["pattern"]
    address = f"?designs=tapered,imported&pattern={identity}"
    assert ask(client, address=address).users["imported"] > 0
    assert client.delete(f"/patterns/{identity}", headers=FROM_THE_PAGE).status_code == 204
    reply = ask(client, address=address)
    assert reply.users == {"tapered": 156}
    assert "Choose the file" in reply.text("pattern-status")
    assert identity in reply.address


def test_uploads_that_are_refused(client):
    assert upload(client, "/patterns", files.round_beam(), headers={}).status_code == 403
    assert "must be a number" in upload(client, "/patterns", files.round_beam(), peak_dbi="").text
    assert client.post("/patterns", headers=FROM_THE_PAGE).status_code == 422
    assert client.delete("/patterns/..", headers=FROM_THE_PAGE).status_code == 422
    huge = client.post("/patterns", headers=FROM_THE_PAGE, environ_overrides={"CONTENT_LENGTH": str(2 * 10**8)})
    assert (huge.status_code, "100 MB" in huge.text) == (422, True)


def test_an_upload_is_staged_and_not_yet_stored(client, data_folder):
    token = upload(client, "/patterns/stage", files.round_beam()).text
    assert [path.name for path in data_folder.rglob("*.*")] == [f"{token}.npz"]


def test_the_routes_take_a_tables_answers(client):
    text = files.table("", files.uv_samples())
    assert upload(client, "/patterns", text).status_code == 422
    assert "u -1 to 1" in upload(client, "/patterns/inspect", text, columns="u,v,gain").json["html"]
    assert (
        "does not say that its levels are dBi"
        in upload(client, "/patterns", text, columns="u,v,gain").json["guesses"][0]
    )


def test_a_demand_asks_its_question_and_is_staged_but_not_yet_stored(client, data_folder):
    table = "lat,lon,a,b\n25,85,1,2"
    asked = upload(client, "/patterns/demand", table).json
    assert (asked["token"], asked["answer"], asked["options"]) == ("", "weight", ["a", "b", "none"])
    token = upload(client, "/patterns/demand", table, weight="b").json["token"]
    assert [path.name for path in data_folder.rglob("*.*")] == [f"{token}.npz"]
    assert "negative weight" in upload(client, "/patterns/demand", "lat,lon,weight\n25,85,-1").text


@pytest.mark.parametrize(("route", "limit"), [("demand", "500 MB"), ("study", "120 MB")])
def test_each_route_refuses_more_than_its_own_limit_unread(client, route, limit):
    huge = client.post(f"/patterns/{route}", headers=FROM_THE_PAGE, environ_overrides={"CONTENT_LENGTH": str(10**9)})
    assert (huge.status_code, limit in huge.text) == (422, True)
