"""The comparison's slide follows the view, names only the model that it used, and says what decides the winner."""

import re

import pytest

from components.compare.slide import comparison_slide
from components.exports.files import EXPORTS
from components.tabs import PRESENT
from tests.components.figures.plots import said_on
from tests.components.orbit_studies import study_at

REAL = "v=3&terminal_power=limited&outside_load=1&traffic=even&serving=strongest&ring_gain=aperture&aperture_mount=flat"
REUSES = (
    f"{REAL}&aperture_wavelengths=4.88&cell_shape=hexagons&hexagons=37&reuse=4&designs="
    "&c1=Reuse+3&c1.design=tapered&c1.reuse=3&c2=Reuse+4&c2.design=tapered"
)
PLAIN = "v=3&designs=tapered&c1=Small&c1.design=tapered&c1.aperture_wavelengths=3"


def headings(address):
    return [each.heading for stack in comparison_slide(study_at(address)).stacks for each in stack.exhibits]


def test_the_ci_leads_when_the_view_shows_it_and_the_same_map_is_drawn_once():
    slide = comparison_slide(study_at(f"{REUSES}&curves=ci"))
    assert re.match("“Reuse 4” has the higher C/I: 28.7 dB .* against 17.4 dB", slide.headline)  # as released
    assert (slide.table.results[0].cells, slide.table.ranks) == (["28.7 dB", "17.4 dB"], [1, 2])
    assert headings(f"{REUSES}&curves=ci") == ["Serving gain: the same for both", "Pattern C/I, one user per channel"]
    assert headings(f"{REUSES}&quantity=ci")[0] == "Pattern C/I"  # these two maps differ


def test_the_slide_follows_the_views_switches():
    assert headings(PLAIN) == ["Serving gain", "Outage and the 5% target", "Gain cut at azimuth 0°"]
    switched = headings(f"{PLAIN}&quantity=margin&cut=beam&beam=3&azimuth_deg=40&curves=sinr")
    assert switched == ["Gain margin", "Beam 3 at azimuth 40°", "SINR, one user per channel"]
    assert headings(f"{REUSES}&azimuth_deg=10")[1].endswith("they coincide")
    assert b'"surface"' in EXPORTS["slide.figure"](study_at(f"{PLAIN}&projection=3d"))
    assert b'"type": "log"' in EXPORTS["slide.figure"](study_at(f"{PLAIN}&outage_scale=log"))


def test_the_headline_says_when_unused_carriers_decide_the_winner():
    eight, twelve = (comparison_slide(study_at(f"{REUSES}&carriers={count}")).headline for count in (8, 12))
    assert eight.startswith("“Reuse 4” carries 1.07×") and twelve.startswith("“Reuse 3” carries 1.25×")
    assert eight.endswith("reuse 3 leaves 2 of the 8 carriers unused: with 12, “Reuse 3” would lead by 1.25×.")
    assert "unused" not in twelve
    # With 7, reuse 3 leaves one unused and wins all the same; reuse 4 would lose with none unused too.
    assert "unused" not in comparison_slide(study_at(f"{REUSES}&carriers=7")).headline


@pytest.mark.parametrize("hiding", ["c1.hidden=true", "c2.hidden=true"])
def test_hiding_a_design_keeps_the_unit(hiding):
    assert " users in total" in comparison_slide(study_at(f"{REUSES}&{hiding}")).headline
    assert " per beam per carrier" in comparison_slide(study_at(f"{PLAIN}&c1.hidden=true")).headline


@pytest.mark.parametrize(
    ("chart", "address", "named", "absent"),
    [
        ("outage", f"{REUSES}&curves=ci", "Patterns alone", ("Real system", "dBm", "mirror")),
        ("outage", f"{REUSES}&curves=sinr", "no power control", ("Real system", "mirror", "loading")),
        ("gain-cut", REUSES, "patterns alone", ("Real system", "Bit rate")),
        ("power", PLAIN, "limited to the EIRP on the axis", ("unlimited", "The paper's model")),
        ("shares", REUSES, "The paper's own scenario", ("Real system", "Reuse 3")),
    ],
)
def test_a_picture_names_only_the_model_that_it_used(chart, address, named, absent):
    said = said_on(EXPORTS[f"{chart}.figure"](study_at(address)))
    assert named in said
    assert [text for text in absent if text in said] == []


def test_present_shows_the_open_tabs_slide():
    assert PRESENT.slide(study_at(f"{PLAIN}&present=on")).headline.startswith("“Tapered 3.5 λ” carries")
    assert PRESENT.slide(study_at(f"{PLAIN}&present=on&tab=paper")).headline.startswith("The paper's figures")
    # One design has no ranking, so that question has nothing to show.
    assert PRESENT.slide(study_at("v=3&designs=tapered&tab=tradeoffs")).headline.startswith("Tapered beams carry 156")
