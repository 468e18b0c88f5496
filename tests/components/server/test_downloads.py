"""Long exports are slow work, and no export depends on the length of the address."""

import mimetypes
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from components.exports import files
from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import jobs
from engine.jobs import progress
from tests.longest import longest_document
from tests.page_client import ask
from tests.servers import ROOT
from tests.waiting import eventually

pytestmark = pytest.mark.usefixtures("application", "cold_cache")
HELD = "/export/stk-tapered.zip"


@pytest.fixture
def held(monkeypatch):
    """An export that goes on until this event is set. It lists the seeds for which it has started."""
    release = threading.Event()
    release.started = []

    def export(study):
        release.started.append(study.scenario.seed)
        while not release.wait(0.01):
            progress.report(0.25)
        return b"file"

    monkeypatch.setitem(files.EXPORTS, "stk-tapered.zip", export)
    yield release
    release.set()


@pytest.mark.slow
def test_the_page_sees_progress_and_waits_for_a_slot_while_saving_does_not(application, client, held):
    jobs.configure(slots=1)
    first = client.post(HELD, data="?seed=1")
    assert (first.status_code, first.json) == (202, {"label": "Writing the STK patterns", "fraction": 0.25})

    def label(seed):
        return client.post(HELD, data=f"?seed={seed}").json["label"]

    # Each page polls by itself. Polled in turn, the first download could go unwanted while the second starts.
    first_page = application.server.test_client()
    with ThreadPoolExecutor(1) as polling:
        download = polling.submit(eventually, lambda: first_page.post(HELD, data="?seed=1").data == b"file")
        # A job that may be quick starts at once, and only then takes its place in the queue.
        eventually(lambda: label(2) == "Waiting: 1st in the queue")
        assert label(1) == "Writing the STK patterns"
        assert client.post("/export/scenario.json", data="?seed=2").json["seed"] == 2
        held.set()
        assert download.result()
    assert held.started.count(1) == 1


@pytest.mark.slow
def test_a_script_gets_its_file_from_one_get_however_long_it_takes(application, client, held):
    with ThreadPoolExecutor(1) as script:
        answer = script.submit(application.server.test_client().get, HELD)
        assert [client.post(HELD).status_code for _ in range(4)] == [202] * 4
        assert not answer.done()
        held.set()
    assert (answer.result().status_code, answer.result().data, held.started) == (200, b"file", [0])


@pytest.mark.parametrize("name", ["beams.csv", "report.html"])
def test_an_export_whose_work_is_given_up_says_so(client, monkeypatch, name):
    monkeypatch.setattr("engine.jobs.board._MOST_DEATHS", 0)
    response = client.get(f"/export/{name}?seed=78")
    assert (response.status_code, "the process that ran it died" in response.text) == (503, True)


def test_a_script_is_told_of_a_synthesis(client):
    response = client.get("/export/beams.csv?designs=shaped&array_elements=217&rings=1,126&seed=77")
    assert (response.status_code, response.json["label"]) == (202, "Shaping beams with the genetic algorithm")


@pytest.mark.parametrize("name", ["stk-tapered.zip", "gain-tapered.csv", "short-report.html"])
def test_each_long_export_reports_its_progress_and_so_can_be_stopped(name):
    study, fractions = Study(Document.at("?designs=tapered&rings=1,3")[0]), []
    files.EXPORTS[name](study)  # so that the stages are cached, and only the export itself reports
    with progress.listening(fractions.append):
        files.EXPORTS[name](study)
    assert len(set(fractions)) >= 3
    assert fractions == sorted(fractions)


def test_the_longest_document_is_saved_whole(client):
    document = longest_document()
    saved = client.post("/export/scenario.json", data=document.address).data
    assert Document(view=document.view).with_file(saved) == (document, [])


def test_only_a_long_link_has_a_notice_which_offers_the_file(client):
    assert ask(client, address="?designs=tapered").text("long-link") == ""
    notice = ask(client, address="?designs=tapered&title=" + "%E5%8D%AB" * 200 + "&c1.design=tapered&c1=" + "я" * 60)
    assert f"This link has {len(notice.address):,} characters" in notice.text("long-link")
    assert 'data-download="scenario.json"' in notice.parts["long-link.children"]


def test_content_types_do_not_depend_on_the_host(client, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("application/vnd.ms-excel", None))  # as on Windows
    assert client.get("/export/results.csv?designs=tapered").content_type == "text/csv; charset=utf-8"
    types = {name.rpartition(".")[2]: files.content_type(name) for name in files.EXPORTS}
    # As registered with IANA.
    assert (types["kml"], types["geojson"]) == ("application/vnd.google-earth.kml+xml", "application/geo+json")


@pytest.mark.slow
def test_the_server_loads_the_libraries_of_exports_only_when_they_are_used():
    code = "import sys, components.server.application; print({'pptx', 'plotly.offline'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
