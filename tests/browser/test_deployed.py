"""The page against gunicorn: behind nginx, and while things fail."""

import re
import sys

import pytest
from playwright.sync_api import expect

from engine import Scenario, evaluate
from tests import pattern_files as files
from tests import servers
from tests.browser.test_importing import DROP
from tests.longest import as_version_2, longest_document
from tests.waiting import eventually

LOST = "net::ERR", "Callback failed: the server did not respond"  # what the browser and Dash log
NGINX = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port}; {location} }} }}"""


@pytest.fixture(scope="module")
def wiki(tmp_path_factory):
    """Another site, which serves the files in its `folder`."""
    folder, port = tmp_path_factory.mktemp("wiki"), servers.free_port()
    command = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", port]
    with servers.running(command, port, folder, cwd=folder) as site:
        site.folder = folder
        yield site


@pytest.fixture(scope="module")
def guarded(tmp_path_factory, wiki):
    """A server under a sub-path and with a password, which the wiki may frame."""
    settings = {"url_prefix": "/beamcap/", "password": "secret", "frame_origins": wiki.url}
    with servers.gunicorn(tmp_path_factory.mktemp("guarded"), **settings) as server:
        yield server


@pytest.mark.parametrize("ending", ["", "/"], ids=["prefix kept", "prefix stripped"])
def test_behind_nginx_under_a_sub_path_with_a_password(visit, guarded, tmp_path, ending):
    documented = re.search(r"```nginx\n(.*?)```", (servers.ROOT / "docs/deployment.md").read_text(), re.DOTALL)[1]
    temporary = " ".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    port, command = servers.free_port(), [servers.program("nginx"), "-p", tmp_path, "-c", "nginx.conf"]
    location = documented.replace("8050", f"{guarded.port}{ending}", 1)
    location = location.replace(":8050", f":{guarded.port}{ending and '/patterns'}")
    (tmp_path / "nginx.conf").write_text(NGINX.format(temporary=temporary, port=port, location=location))
    with servers.running(command, port, tmp_path) as proxy:
        assert [proxy.call("GET", path).status for path in ("/beamcap/", "/beamcap/healthz")] == [401, 200]
        assert proxy.call("GET", f"/beamcap/{as_version_2(longest_document())}", password="secret").status == 200
        credentials = {"username": "me", "password": "secret"}
        visitor = visit("?sinr_req_db=5", url=f"{proxy.url}beamcap/", http_credentials=credentials)
        visitor.sees_users("tapered", 115)
        assert b"users_per_cell" in visitor.downloads('[data-download="beams.csv"]')[1]
        visitor.page.evaluate(DROP, ["horn.csv", files.round_beam()])
        visitor.sees("#import", "17.00")
        visitor.press("Use this antenna")
        visitor.sees("#maps", "horn.csv")
        visitor.leave()


def test_the_page_works_in_a_frame_only_where_that_is_allowed(profile, server, guarded, wiki):
    for name, framed in (("open", f"{guarded.url}beamcap/"), ("closed", server.url)):
        (wiki.folder / f"{name}.html").write_text(f'<iframe width=1200 height=800 src="{framed}?sinr_req_db=5">')
    with profile.browser.new_page(http_credentials={"username": "me", "password": "secret"}) as page:
        refusals = []
        page.on("requestfailed", lambda request: request.is_navigation_request() and refusals.append(request.failure))
        page.goto(f"{wiki.url}open.html")
        expect(page.frame_locator("iframe").locator("#users-tapered")).to_have_text("115")  # a check value
        unlisted = f"http://localhost:{wiki.port}/"
        for count, address in enumerate((f"{unlisted}open.html", f"{wiki.url}closed.html"), 1):
            page.goto(address)
            eventually(lambda count=count: page.wait_for_timeout(20) or len(refusals) == count)
        assert refusals == ["net::ERR_BLOCKED_BY_RESPONSE"] * 2


def test_the_page_recovers_when_workers_are_killed_in_a_synthesis(visit, tmp_path):
    with servers.gunicorn(tmp_path) as server:
        # The page loads first, and the synthesis is a long one, so that it cannot finish before the kill.
        visitor = visit("?array_elements=217&rings=1,7,11&designs=tapered", url=server.url)
        visitor.sees("#outage", "Tapered")
        visitor.choose("designs", "GA-shaped")
        visitor.until(lambda: visitor.page.locator(".working progress").evaluate("bar => bar.value") > 0)
        for worker in server.workers():
            worker.kill()
        assert len(server.logged("Computed shaped_weights")) == 1  # only the warm-up has finished
        expected = evaluate(Scenario(array_elements=217, rings=(1, 7, 11))).designs["shaped"].users_per_cell
        visitor.sees_users("shaped", expected)
        visitor.leave(*LOST)


def test_the_page_recovers_from_lost_requests_in_the_right_order(visit):
    visitor = visit()
    page = visitor.page
    page.route("**/plotly.min.js", lambda route: route.abort(), times=1)
    page.reload()
    visitor.sees("#outage", "156")
    page.route("**/_dash-update-component*", lambda route: route.abort())
    visitor.press("Pin")
    visitor.type("#sinr_req_db-box", "5")
    visitor.sees_silence()
    page.unroute("**/_dash-update-component*")
    visitor.sees("#baseline", "Required SINR 4 dB → 5 dB")
    visitor.leave(*LOST, "Event")  # how Dash reports the script that did not load


def test_the_page_keeps_a_change_made_while_the_server_is_down(visit, tmp_path):
    with servers.beamcap(tmp_path) as server:
        visitor = visit(url=server.url)
        visitor.sees("#outage", "156")
    visitor.type("#sinr_req_db-box", "5")
    visitor.sees_silence()
    with servers.beamcap(tmp_path, server.port):
        visitor.sees_users("tapered", 115)
        visitor.leave(*LOST)
