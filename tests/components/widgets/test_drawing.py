"""A screen asks again for as long as any of its work is unfinished, and calls off what it no longer needs."""

import threading
from contextlib import suppress
from dataclasses import dataclass

import pytest
from dash import no_update
from dash.exceptions import PreventUpdate

from components.kit.state.request import Request
from components.kit.widgets.drawing import Screen
from components.kit.widgets.panels import Chart, Panel
from components.market.state import obstacle
from engine import Scenario, import_demand
from engine.cache import stage
from engine.demand import demand_of
from engine.jobs import Pending, Slow, progress
from engine.jobs.asking import runners
from engine.patterns.store import DEMAND, store
from tests.demand_files import SITES
from tests.page_client import ask
from tests.waiting import eventually

NO_RESULTS = f"?designs=imported&pattern={'a' * 32}"


@dataclass(frozen=True)
class Answer:
    text: str


@pytest.fixture
def search(cold_cache):
    """Gives a text that says "Searching…" until the search is released, and so never raises `Pending`."""
    release = threading.Event()

    @stage(["seed"], Slow("Searching", pool="search"))
    def held(scenario: Scenario) -> Answer:
        while not release.wait(0.01):
            progress.report(0.5)
        return Answer("Found")

    def text(study):
        with suppress(Pending):
            return held(study.scenario).text
        return "Searching…"

    text.release = release
    yield text
    release.set()


def screen_of(**parts):
    return Screen(name="compare", cards=lambda _: [], **parts)


@pytest.mark.parametrize("is_in_a_chart", [False, True], ids=["panel, with no design to show", "chart"])
def test_a_screen_asks_again_for_work_that_one_of_its_parts_has_caught(search, is_in_a_chart):
    if is_in_a_chart:
        screen = screen_of(charts=[Chart(id="found", heading=search, figure=lambda *_: {"data": [], "layout": {}})])
    else:
        screen = screen_of(panels=[Panel("found-heading", search, needs_results=False)])
    request = Request(address="?designs=tapered" if is_in_a_chart else NO_RESULTS)
    first = screen.drawn(request, None)
    assert (first["found-heading.children"], first["reply"]["is_waiting"]) == ("Searching…", True)
    assert "<progress" in first["status"]
    search.release.set()
    last = eventually(lambda: not (drawn := screen.drawn(request, first["reply"]))["reply"]["is_waiting"] and drawn)
    assert last["found-heading.children"] == "Found"
    assert last["status"] is not no_update


def test_a_screen_says_that_its_work_was_given_up_and_stops_asking(search, monkeypatch):
    monkeypatch.setattr("engine.jobs.board._MOST_DEATHS", 0)
    screen = screen_of(panels=[Panel("found", search, needs_results=False)])
    drawn = screen.drawn(Request(address=NO_RESULTS), None)
    assert "Searching was stopped, because the process that ran it died" in drawn["status"]
    assert ("<progress" in drawn["status"], drawn["reply"]["is_waiting"]) == (False, False)


def test_a_screen_withdraws_the_jobs_that_it_no_longer_waits_for(search):
    screen = screen_of(panels=[Panel("found", search, needs_results=False)])
    reply, keys = None, []
    for seed in (1, 1, 2):
        reply = screen.drawn(Request(address=f"{NO_RESULTS}&seed={seed}"), reply)["reply"]
        keys += reply["awaited"]
        assert runners.board.is_wanted(keys[0]) == (seed == 1)
    assert runners.board.is_wanted(keys[-1])
    with pytest.raises(PreventUpdate):
        screen.drawn(Request(address="?tab=paper"), reply)
    assert not runners.board.is_wanted(keys[-1])


def test_a_demand_that_is_deleted_while_a_screen_is_drawn_is_shown_as_missing(tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    identity = import_demand(tmp_path / "sites.csv")

    def text(study):
        if error := obstacle(study):
            return str(error)
        store.remove(identity, DEMAND)
        return demand_of(study.scenario).name

    screen = screen_of(panels=[Panel("demand", text, needs_results=False)])
    drawn = screen.drawn(Request(address=f"{NO_RESULTS}&demand={identity}"), None)
    assert "is not stored here" in drawn["demand.children"]


@pytest.mark.slow
def test_a_search_beside_a_missing_pattern_comes_to_an_end(client):
    address = f"{NO_RESULTS}&v=3&tab=design&sizing=off&search=answer&design_for=beams&design_beams=11&effort=quick"
    answer = ask(client, address=address, tab="design").text("answer")
    assert "11 beams" in " ".join(answer.split())
    assert "Searching" not in answer
