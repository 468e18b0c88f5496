import json
from dataclasses import replace

import pytest

from components.cli.main import run
from components.market import sentences as text
from components.market.simulation import SIMULATION
from components.market.state import InMarket, obstacle
from components.market.tab import ANSWER, CHOOSER
from engine.orbit.zone import market_zone
from tests.components.market_studies import expected, fiji
from tests.components.orbit_studies import study_at

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("count", "written"), [(742_999, "742,000"), (78.14, "78.1"), (7, "7"), (0.0, "0"), (999.9, "999")]
)
def test_counts_are_never_rounded_up_to_more_than_is_served(count, written):
    assert text.rounded(count) == written


@pytest.mark.parametrize(
    ("factor", "said"),
    [
        (0.5, "served, with room for"),
        (0.9999, "just served, within the sampling"),
        (1.0001, "not quite"),
        (2, "not served"),
    ],
)
def test_the_sentence_says_whether_a_number_is_met(factor, said):
    asked = int(factor * expected().designs["tapered"].subscribers)
    assert f"Your {asked:,} are {said}" in text.verdict(InMarket(fiji(f"&subscribers={asked}")))


def test_a_gap_warns_of_calls_but_gives_devices_their_wait():
    calls, messages = InMarket(fiji()), InMarket(fiji("&service=messages"))
    assert "of the time." in text.headline(calls)
    assert all(each in text.gap_warning(calls) for each in ("too few", "mean wait", "Find the smallest"))
    assert all(each in text.headline(messages) for each in ("devices in Fiji", "messages a day", "95% wait"))
    assert not text.gap_warning(messages)
    assert "ALOHA" in text.explanation(messages)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"terminal_eirp_dbm": 5}, "received too weakly"),
        ({"ebn0_db": 5}, "thermal Eb/N0 leaves too little"),
        ({"market": "Iceland"}, "No satellite ever rises"),
    ],
)
def test_no_subscribers_are_explained(change, cause):
    study = fiji()
    said = ANSWER.value(type(study)(study.document.edited(change | {"candidates": []})[0]))
    assert all(each in said for each in ("serve no subscribers", cause, "Try "))


def test_without_a_market_the_tab_and_the_simulation_invite_one():
    study = study_at("?v=4&tab=market&designs=tapered")
    assert all("India" in each for each in (ANSWER.value(study), SIMULATION.content(study)))


def test_the_command_prints_the_sentence_or_json(tmp_path, capsys):
    (tmp_path / "study.json").write_text(fiji().document.file)
    assert not run(["market", str(tmp_path / "study.json"), "--subscribers", "1000"], None)
    assert "12 satellites serve" in (printed := capsys.readouterr().out)
    assert "Your 1,000 are served" in " ".join(printed.split())
    assert not run(["market", str(tmp_path / "study.json"), "--json"], None)
    output = capsys.readouterr()
    assert json.loads(output.out)["designs"]["tapered"]["subscribers"] == expected().designs["tapered"].subscribers
    assert json.loads(output.out)["wait"]["mean_min"] > 0
    assert "Coverage gap" in output.err


def test_a_promise_of_nobody_has_its_reason(monkeypatch):
    assert "no load" not in text.even_promise(InMarket(fiji()))
    for module in ("sentences", "state"):
        monkeypatch.setattr(f"components.market.{module}.even_traffic_users", lambda *_: 0.0)
    assert "0 subscribers. Some ground" in text.even_promise(InMarket(fiji()))


def test_a_study_of_some_designs_stays_so_in_its_market():
    assert [each.key for each in InMarket(replace(fiji(), only=("c1",))).columns] == ["c1"]


def test_a_market_whose_proposal_is_too_large_still_has_its_zone():
    study = study_at("?v=5&tab=market&designs=tapered&market=Fiji&altitude_km=200&coverage_half_angle_deg=10")
    assert obstacle(study) and CHOOSER.zone(study) == market_zone(study.scenario)
