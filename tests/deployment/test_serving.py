"""Real servers in good order. Each takes seconds to start, so these tests share one gunicorn and one `beamcap`."""

import http.client
import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest

from engine import Scenario, import_pattern
from engine.patterns.store import store
from tests import pattern_files as files
from tests import servers
from tests.deployment.answers import SYNTHESIS, assert_eight_people_cause_one_synthesis, assert_right
from tests.longest import as_version_2, longest_document
from tests.page_client import UPDATE
from tests.waiting import eventually


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Two replicas that share a cache folder, and a pattern that was stored before they started."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "horn.csv").write_text(files.round_beam())
    store.configure(folder)
    pattern = import_pattern(Scenario(), folder / "horn.csv").pattern
    with (
        servers.gunicorn(folder, cache_dir=folder / "cache") as gunicorn,
        servers.beamcap(folder, cache_dir=folder / "cache") as beamcap,
    ):
        yield SimpleNamespace(folder=folder, pattern=pattern, gunicorn=gunicorn, beamcap=beamcap)


@pytest.fixture(params=["gunicorn", "beamcap"])
def server(site, request):
    return getattr(site, request.param)


def test_the_default_is_computed_once_before_anybody_asks(site):
    assert site.gunicorn.logged(rf"\[{site.gunicorn.process.pid}\] \[INFO\] {SYNTHESIS}")
    assert site.gunicorn.ask().users == {"shaped": 66, "tapered": 156}  # check values, with no polling


def test_heavy_libraries_are_not_loaded_at_the_start():
    script = "import sys, app; app.create_app(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=servers.ROOT, text=True).split()
    heavy = {"pptx", "openpyxl", "rasterio", "redis", "rq", "scipy.optimize", "scipy.spatial", "scipy.stats"}
    assert ("dash" in loaded, heavy & set(loaded)) == (True, set())


def test_eight_people_on_two_replicas_cause_one_synthesis(site):
    assert_eight_people_cause_one_synthesis(site.gunicorn, site.beamcap)


def test_the_command_answers_beside_many_idle_connections(site):
    with ExitStack() as idle:
        for _ in range(200):
            idle.enter_context(socket.create_connection(("127.0.0.1", site.beamcap.port)))
        assert site.beamcap.call("GET", "/healthz").body == b"OK"


def test_bad_requests_get_a_4xx_before_their_body_is_sent(site):
    server = site.gunicorn
    huge = {"Content_Type": "application/json", "Content_Length": str(10**10), "X_Requested_With": "beamcap"}
    assert server.call("POST", UPDATE, **huge).status == 413
    assert server.call("POST", "/patterns", **huge).status == 422
    assert server.call("POST", UPDATE, "{", Content_Type="application/json").status == 400
    assert server.call("GET", "/?" + "x" * 140_000).status == 414


def test_a_chunked_body_is_read_whole_or_refused(server):
    def post(size_bytes):
        with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
            connection.request("POST", "/export/scenario.json", iter([b"?v=3", b"&" * size_bytes, b"seed=7"]))
            response = connection.getresponse()
            return response.status, response.read()

    assert json.loads(post(1_400_000)[1])["seed"] == 7
    assert eventually(lambda: post(1_600_000))[0] == 413  # again, if the server has hung up before all was sent


def test_the_longest_link_opens_and_saves_in_this_format_and_the_last(server):
    document = longest_document()
    for address in (document.address, as_version_2(document)):
        assert server.call("GET", f"/{address}").status == 200
        assert server.call("GET", f"/export/scenario.json{address}").body.decode() == document.file


def test_an_export_stops_when_the_script_that_waits_for_it_leaves(server):
    query = "?designs=tapered&rings=1,126&aperture_wavelengths=29"
    with socket.create_connection(("127.0.0.1", server.port), timeout=1.2) as script:
        script.sendall(f"GET /export/stk-tapered.zip{query} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        with pytest.raises(TimeoutError):  # no 202
            script.recv(1)
    eventually(lambda: server.logged("Stopped file-"))


def test_a_pattern_outlives_a_restart_on_every_process(site):
    store.configure(site.folder)
    with ThreadPoolExecutor(8) as people:
        list(people.map(lambda _: assert_right(site.gunicorn, designs="imported", pattern=site.pattern), range(16)))
