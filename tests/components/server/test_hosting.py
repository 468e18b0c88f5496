"""Sub-paths, Dash's own variables, and framing."""

import json
import os
import re

import pytest

from app import create_app
from components.server.settings import Settings
from components.server.sub_path import SubPath
from engine import InputError


def paths_for(**environment):
    return SubPath.of(Settings.from_environment(environment), environment)


@pytest.mark.parametrize(
    ("environment", "public", "forwarded"),
    [  # as Dash's documentation combines them
        ({}, "/", "/"),
        ({"DASH_URL_BASE_PATHNAME": "/"}, "/", "/"),
        ({"DASH_URL_BASE_PATHNAME": "/a/"}, "/a/", "/a/"),
        ({"DASH_REQUESTS_PATHNAME_PREFIX": "/a/"}, "/a/", "/"),
        ({"DASH_ROUTES_PATHNAME_PREFIX": "/b/"}, "/b/", "/b/"),
        ({"DASH_REQUESTS_PATHNAME_PREFIX": "/a/b/", "DASH_ROUTES_PATHNAME_PREFIX": "/b/"}, "/a/b/", "/b/"),
        ({"DASH_APP_NAME": "a"}, "/a/", "/"),
        ({"DASH_URL_BASE_PATHNAME": "/a/", "BEAMCAP_URL_PREFIX": "/ours"}, "/ours/", "/"),
        ({"DASH_URL_BASE_PATHNAME": "/a/", "BEAMCAP_URL_PREFIX": "/"}, "/", "/"),
    ],
)
def test_dashs_variables_count_when_ours_is_unset(environment, public, forwarded):
    assert paths_for(**environment) == SubPath(public, forwarded)


@pytest.mark.parametrize(
    ("prefix", "arriving"),
    [
        ("/@name/ws/apps/beamcap/", "/@name/ws/apps/beamcap/"),
        ("/user/a@example.org/proxy/8050/", "/user/a@example.org/proxy/8050/"),
        ("/user/a%40example.org/proxy/8050/", "/user/a@example.org/proxy/8050/"),
        ("/équipe/", "/équipe/".encode().decode("latin-1")),  # as PEP 3333 has it
    ],
)
def test_a_hosts_prefix_is_taken_off_the_path(prefix, arriving):
    application = paths_for(BEAMCAP_URL_PREFIX=prefix).around(lambda environ, _: environ["PATH_INFO"])
    assert [application({"PATH_INFO": start + "healthz"}, None) for start in (arriving, "/")] == ["/healthz"] * 2


@pytest.mark.parametrize("variable", ["BEAMCAP_URL_PREFIX", "DASH_REQUESTS_PATHNAME_PREFIX"])
@pytest.mark.parametrize("prefix", ["beamcap", "//host/", "/a/../b/", '/a"b/', "/a b/", "/a%zz/", "/a?b"])
def test_a_bad_prefix_is_refused_by_its_variables_name(variable, prefix):
    with pytest.raises(InputError, match=f"^{variable} must"):
        paths_for(**{variable: prefix})


def test_dashs_variables_move_the_page_and_open_no_route(application, monkeypatch):
    prefix = "/user/a%40example.org/proxy/8050/"
    variables = {"URL_BASE_PATHNAME": "/b/", "REQUESTS_PATHNAME_PREFIX": prefix, "MCP_ENABLED": "true"}
    for name, value in variables.items():
        monkeypatch.setenv(f"DASH_{name}", value)
    server = create_app().server
    client = server.test_client()
    page = client.get(prefix).text
    config = json.loads(re.search(r'id="_dash-config"[^>]*>(.*?)</script>', page)[1])
    assert config["requests_pathname_prefix"] == prefix
    assert {address.startswith(prefix) for address in re.findall(r'(?:src|href)="([^"]+)"', page)} == {True}
    assert [client.get(f"{start}healthz").text for start in (prefix, "/b/", "/")] == ["OK"] * 3
    assert client.get(prefix.rstrip("/") + "?seed=1").location == f"{prefix}?seed=1"
    routes, usual_routes = ({rule.rule for rule in each.url_map.iter_rules()} for each in (server, application.server))
    assert routes == usual_routes
    assert os.environ["DASH_MCP_ENABLED"] == "true"


def test_only_the_listed_origins_may_frame_the_page(client, monkeypatch):
    assert client.get("/").headers["Content-Security-Policy"].endswith("frame-ancestors 'none'")
    monkeypatch.setenv("BEAMCAP_FRAME_ORIGINS", "https://huggingface.co/, http://*.example.org:8090 self")
    headers = create_app().server.test_client().get("/").headers
    listed = "frame-ancestors https://huggingface.co http://*.example.org:8090 'self'"
    assert headers["Content-Security-Policy"].endswith(listed)
    assert "X-Frame-Options" not in headers


@pytest.mark.parametrize("origins", ["*", "wiki.example.org", "https://a.example.org/page", "self; script-src *"])
def test_what_is_no_list_of_origins_is_refused(origins):
    with pytest.raises(InputError, match="BEAMCAP_FRAME_ORIGINS must be a list of origins like https://"):
        Settings.from_environment({"BEAMCAP_FRAME_ORIGINS": origins})
