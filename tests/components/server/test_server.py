import base64
import csv
import gzip
import io
import json
import mimetypes
import re
import zipfile

import numpy as np
import pytest

from app import create_app
from components.exports.files import file_name
from components.kit.widgets import drawing
from components.server.settings import Settings
from components.tabs import SHEETS
from engine import InputError
from engine.jobs import in_background
from tests import pattern_files as files
from tests.components.design_cases import sweeping
from tests.page_client import DEPENDENCIES, UPDATE, ask, callback_body
from tests.waiting import eventually


def sheet(client, name, query=""):
    response = eventually(lambda: (got := client.get(f"/export/{name}.csv?{query}")).status_code != 202 and got)
    assert response.data.startswith(b"\xef\xbb\xbf"), response.data
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"), newline=""), strict=True))


def test_a_link_slider_sends_no_map_and_under_40_kb(client):
    reply = ask(client, edits={"sinr_req_db": 5}, after=ask(client))
    assert reply.users["tapered"] == 115  # a check value
    assert [name for name in reply.parts if name.startswith(("maps", "gain-cut", "screen"))] == []
    assert len(json.dumps(reply.parts)) < 40_000


def test_selecting_a_cell_sends_only_the_maps_outline(client):
    sent = json.dumps(ask(client, edits={"beam": 3}, after=ask(client)).parts["maps.figure"])
    assert ("selected beam 3" in sent, "heatmap" in sent) == (True, False)


@pytest.mark.parametrize("value", ["", None, "NaN", 99, [], {"a": 1}, "\ud800", "1" * 10**6 + "x"], ids=range(8))
def test_the_server_refuses_a_bad_value_and_takes_the_others(client, value):
    reply = ask(client, address="?sinr_req_db=5", edits={"sinr_req_db": value, "pce_shadowed_db": 3})
    assert "from -2 to 12" in reply.sinr_error
    assert "Still using 5 dB" in reply.sinr_error
    assert reply.users["tapered"] == 87  # a check value


def test_a_bad_file_loses_nothing(client):
    reply = ask(client, address="?v=1&seed=0&sinr_req_db=5", edits={"file": base64.b64encode(b"{\n,}").decode()})
    assert reply.address == "?v=5&sinr_req_db=5"
    assert "line 2" in reply.text("notices")


def test_a_new_scenario_does_not_start_a_simulation(client):
    assert "monte_carlo" not in ask(client, address="?monte_carlo=on", edits={"sinr_req_db": 5}).address


def test_responses_are_compressed_and_guarded(client):
    response = client.get("/", headers={"Accept-Encoding": "gzip"})
    assert b"<title>beamcap</title>" in gzip.decompress(response.data)
    for path in ("/export/outage.csv", "/assets/00-gate.js"):
        with client.get(path, headers={"Accept-Encoding": "gzip"}) as other:
            assert other.content_encoding and other.data
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert (response.headers["X-Content-Type-Options"], response.headers["X-Frame-Options"]) == ("nosniff", "DENY")


def test_a_password_covers_every_route_but_the_health_check(monkeypatch):
    monkeypatch.setenv("BEAMCAP_PASSWORD", "pässword")
    server = create_app().server
    client = server.test_client()
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            response = client.open(rule.rule.replace("<", "").replace(">", ""), method=method, auth=("any", "wrong"))
            assert response.status_code == (200 if rule.rule == "/healthz" else 401), rule
    assert (client.get("/").status_code, client.get("/", auth=("any", "pässword")).status_code) == (401, 200)
    assert client.get("/", headers={"Authorization": "Basic é"}).status_code == 401
    assert client.get("/healthz").data == b"OK"


def test_a_misspelt_setting_gets_a_warning(caplog):
    Settings.from_environment({"BEAMCAP_PASSWD": "x", "BEAMCAP_PORT": "1", "BEAMCAP_WORKERS": "2"})
    assert caplog.messages == ["BEAMCAP_PASSWD is not a setting, and is ignored. Did you mean BEAMCAP_PASSWORD?"]


def test_a_bad_setting_is_named_without_its_value():
    with pytest.raises(InputError, match=r"^BEAMCAP_REDIS_URL must be a URL like redis://host:6379/0\.$"):
        Settings.from_environment({"BEAMCAP_REDIS_URL": "secret@host"})


@pytest.mark.parametrize("name", [name for name in SHEETS if not re.match("gain-(imported|c[2-9]|c1.)", name)])
@pytest.mark.slow
def test_every_sheet_is_rectangular_and_keeps_the_title_as_text(client, name, monkeypatch):
    sweeping(monkeypatch, 3, 7)
    designs = "tapered" if name == "ranking" else "shaped,tapered,optimised"  # each trial would shape the arrays anew
    query = f"array_elements=7&rings=1,3&designs={designs}&served_latitude_deg=20&c1=%3D2;%3D3&c1.design=tapered"
    query += "&title=%3D1%2B1,%22卫星" + ("&market=Fiji" if name.startswith("market") else "")
    rows = sheet(client, name, query)
    assert all(None not in row and None not in row.values() for row in rows)
    assert rows[0]["notes"] == 'Title: =1+1,"卫星'
    assert "rings=1,3" in rows[1]["notes"]
    assert not any(re.search("(^|;)=", cell) for row in rows for cell in (*row, *row.values()))


def test_the_sheets_hold_the_check_values(client):
    beam = sheet(client, "beams", "designs=tapered")[8]
    values = [float(beam[key]) for key in ("f2_ratio", "f4_ratio", "users_per_cell", "is_limiting")]
    assert values == pytest.approx([0.5845, 0.6098, 156.17, 1], rel=1e-3)
    outage = {row["users_per_cell"]: float(row["tapered_outage_probability"]) for row in sheet(client, "outage")}
    assert outage["156"] < 0.05 < outage["157"]


def test_the_exported_weights_give_the_exported_gains(client):
    rows = [row for row in sheet(client, "weights") if row["beam"] == "9"]
    x, y, amplitude, phase_deg = (
        np.array([float(row[key]) for row in rows])
        for key in ("x_wavelengths", "y_wavelengths", "amplitude_linear", "phase_deg")
    )
    u, v, w = files.direction(45, 80)
    field = np.sum(amplitude * np.exp(1j * (np.radians(phase_deg) + 2 * np.pi * (x * u + y * v))))
    (gain,) = (row for row in sheet(client, "gain-shaped") if list(row.values())[:3] == ["45", "80", "9"])
    assert 10 * np.log10(w * abs(field) ** 2) == pytest.approx(float(gain["gain_dbi"]), abs=0.002)


def test_file_names_keep_the_title_but_for_what_is_forbidden():
    assert file_name("../a:b $x$ =1+1 卫星", "outage.csv") == "_a_b $x$ =1+1 卫星 - outage.csv"
    assert len(file_name("星" * 200, "short-report.html").encode()) < 255


def test_a_candidates_beams_download_as_stk_patterns(client):
    response = client.get("/export/stk-c1.zip?c1=A&c1.design=tapered&c1.rings=1,3&c1.aperture_wavelengths=1.5")
    assert (response.mimetype, len(zipfile.ZipFile(io.BytesIO(response.data)).namelist())) == ("application/zip", 4)
    assert client.get("/export/stk-c2.zip").status_code == 400


def test_scripts_are_served_as_scripts_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    client = create_app().server.test_client()
    for path in re.findall(r'(?:src|href)="([^"]+\.(?:js|css)[^"]*)"', client.get("/").text):
        assert client.get(path, buffered=True).mimetype in ("text/javascript", "application/javascript", "text/css"), (
            path
        )


@pytest.mark.parametrize("path", ["/_dash-component-suites/plotly/package_data/plotly.min.js", "/assets/00-gate.js"])
def test_a_second_visit_is_not_sent_a_script_again(client, path):
    accepts = {"Accept-Encoding": "gzip, deflate, br, zstd"}
    first = client.get(path, headers=accepts, buffered=True)
    again = client.get(path, headers=accepts | {"If-None-Match": first.headers["ETag"]}, buffered=True)
    assert (first.status_code, bool(first.content_encoding), again.status_code) == (200, True, 304)


def test_an_unusable_data_folder_is_reported_at_start_up(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()  # not even root can make a folder under a file
    create_app()
    assert "cannot be written" not in caplog.text
    monkeypatch.setenv("BEAMCAP_DATA_DIR", str(tmp_path / "file" / "data"))
    create_app()
    assert f"The data folder {tmp_path / 'file' / 'data'} cannot be written" in caplog.text


def test_a_hidden_tab_asks_for_its_work_to_outlast_a_minute_of_silence(client, monkeypatch):
    asked = []
    monkeypatch.setattr(drawing, "in_background", lambda *times: asked.append(times[1]) or in_background(*times))
    for is_hidden in (False, True):
        client.post(UPDATE, json=callback_body(client.get(DEPENDENCIES).json, "compare", is_hidden=is_hidden))
    assert asked[0] < 60 < 120 < asked[1]


def test_the_aperture_sends_only_the_tapered_map(client):
    sent = json.dumps(ask(client, edits={"aperture_wavelengths": 3.55}, after=ask(client)).parts["maps.figure"])
    assert re.findall(r'"column": "(\w+)"', sent) == ["tapered"]
