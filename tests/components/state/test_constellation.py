"""Typing and picking a constellation."""

import pytest

from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.text import notices
from engine import Scenario, with_constellation
from engine.inputs.field_lists import WALKER_FIELDS
from engine.orbit.constellation import constellation_of


def after(*steps):
    return Request(address="?tab=orbit", steps=list(steps)).outcome()


def walker(outcome):
    return tuple(getattr(outcome.document.scenario, name) for name in WALKER_FIELDS)


@pytest.mark.parametrize("text", ["52:48/8/1", " 52° : 48 / 8 / 1 ", "52,0:48/8/1.0"])
def test_walkers_notation_sets_the_fields(text):
    outcome = after({"constellation": text})
    assert (walker(outcome), outcome.errors) == ((48, 8, 1, 52, None), {})
    assert outcome.document.values["constellation"] == "52:48/8/1"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("48/8/1", "like 52:48/8/1"),
        ("52:48/7/1", "divisor of the 48"),
        ("star 90:48/7/1", "divisor of the 48"),
        ("200:48/8/1", "0 to 180"),
    ],
)
def test_bad_notation_stays_in_its_box_and_changes_nothing(text, cause):
    outcome = after({"constellation": text})
    assert (outcome.document.scenario, outcome.refused) == (Scenario(), {"constellation": text})
    assert cause in outcome.errors["constellation"]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (1, 0, 3, 2)])
def test_the_boxes_can_be_filled_in_any_order(order):
    steps = [{"satellites": "50"}, {"planes": "5"}, {"phasing": "1"}, {"inclination_deg": "52"}]
    outcome = after(*(steps[index] for index in order))
    assert (walker(outcome), outcome.errors) == ((50, 5, 1, 52, None), {})


def test_one_box_takes_the_rest_from_the_proposal_and_no_satellites_go_back_to_it():
    assert walker(after({"inclination_deg": "86"})) == (216, 12, 6, 86, 15.5263)
    assert after({"constellation": "52:48/8/1"}, {"satellites": ""}).document.scenario == Scenario()


@pytest.mark.parametrize("name", ["iridium", "globalstar"])
def test_a_published_orbit_is_the_same_on_the_page_and_in_python(name):
    assert after({"constellation": name}).document.scenario == with_constellation(Scenario(), name)


@pytest.mark.parametrize(
    ("steps", "shown"),
    [
        ([], "star 90:216/12/6"),
        ([{"constellation": "iridium"}], "star 86.4:66/6/3, 31.6° apart"),
        ([{"constellation": "Star 87.9°: 588/12/6"}], "star 87.9:588/12/6"),
        ([{"constellation": "52:48/8/1 40 apart"}], "52:48/8/1, 40° apart"),
        ([{"constellation": "90:216/12/6"}], "90:216/12/6"),
    ],
)
def test_what_the_box_shows_gives_the_same_constellation_when_typed(steps, shown):
    document = after(*steps).document
    typed = after(*steps, {"constellation": "0:1/1/0"}, {"constellation": shown}).document.scenario
    assert document.values["constellation"] == shown
    assert constellation_of(typed).settings == constellation_of(document.scenario).settings
    assert with_constellation(document.scenario, shown) == typed


@pytest.mark.parametrize(
    ("start", "step", "shown"),
    [
        ("iridium", {"inclination_deg": "87"}, "star 87:66/6/3, 31.6° apart"),
        ("iridium", {"planes": "11"}, "star 86.4:66/11/5.5"),
        ("", {"planes": "9"}, "star 90:216/9/4.5"),
        ("", {"satellites": "240"}, "star 90:240/12/6"),
        ("star 90:216/12/6", {"altitude_km": "1000"}, "star 90:216/12/6"),
    ],
)
def test_an_edit_keeps_a_star_a_star(start, step, shown):
    outcome = after({"constellation": start}, step)
    assert (outcome.document.values["constellation"], outcome.errors) == (shown, {})


@pytest.mark.parametrize(
    ("steps", "elevation"),
    [([{"constellation": "iridium"}, {"altitude_km": "1,414 km"}], "8.2"), ([{"altitude_km": "8062"}], "26.0")],
)
def test_an_altitude_that_puts_the_footprint_past_the_limb_keeps_the_elevation_and_says_so(steps, elevation):
    outcome = after(*steps)
    scenario = outcome.document.scenario
    assert (outcome.errors, scenario.altitude_km > 1400, f"{scenario.min_elevation_deg:.1f}") == ({}, True, elevation)
    assert f"The minimum elevation stays at {elevation}°" in notices.new_altitude(outcome.raised_from, scenario)


def test_a_link_remembers_that_the_tab_was_opened():
    assert Document.at(after({"tab": "compare"}).document.address)[0].view.orbit_study == "on"


@pytest.mark.parametrize(("text", "typed"), [("52:48/7/1", "7"), ("52:48/8/9", "9")])
def test_an_error_quotes_what_was_typed_and_not_the_constellation_before(text, typed):
    before, _ = Document().edited({"constellation": "53:1584/72/17"})
    after, problems = before.edited({"constellation": text})
    assert after == before and f"got '{typed}'" in problems["constellation"]
