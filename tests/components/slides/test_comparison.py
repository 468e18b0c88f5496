"""The comparison's slide follows the view, names only the model that it used, and says what decides the winner."""

import re
from dataclasses import replace

import pytest

from components.compare import tab as compare
from components.compare.slide import comparison_slide
from components.exports.files import EXPORTS
from components.kit.slides.arranging import arranged
from components.tabs import PRESENT
from engine import datasheet, sinr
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


@pytest.mark.slow
def test_the_ci_leads_when_the_view_shows_it_and_the_same_map_is_drawn_once():
    slide = comparison_slide(study_at(f"{REUSES}&curves=ci"))
    assert re.match("“Reuse 4” has the higher C/I: 28.7 dB .* against 17.4 dB", slide.headline)  # as released
    assert (slide.table.results[0].cells, slide.table.ranks) == (["28.7 dB", "17.4 dB"], [1, 2])
    assert headings(f"{REUSES}&curves=ci") == ["Serving gain: the same for both", "Pattern C/I, one user per channel"]
    assert headings(f"{REUSES}&quantity=ci")[0] == "Pattern C/I"  # these two maps differ


def test_with_sinr_the_throughput_leads_the_screen_and_the_slide():
    study = study_at(f"{PLAIN}&rings=1,3&aperture_wavelengths=1.7&curves=sinr")
    found, slide = sinr(study.scenario), comparison_slide(study)
    results = sorted([found.designs["tapered"], found.candidates["Small"]], key=lambda each: -each.kbit_per_s_per_km2)
    per_beam, per_area = (
        [f"{getattr(each, name):#.3g}" for each in results] for name in ("mbit_per_s_per_beam", "kbit_per_s_per_km2")
    )
    assert f" {per_beam[0]} Mbit/s per beam and {per_area[0]} kbit/s/km² " in slide.headline
    assert [column.cells for column in slide.table.results[:2]] == [per_beam, per_area]
    finding, context, cards = (str(each.value(study)) for each in (compare.FINDING, compare.CONTEXT, compare.CARDS))
    assert finding == slide.headline and all(each in cards for each in (*per_beam, *per_area))
    said = said_on(EXPORTS["slide.figure"](study))
    assert all("0.4 of Shannon" in each and "no power control" in each for each in (context, said))
    assert not any("per carrier" in each or "Voice activity" in each for each in (finding, cards, said))


def test_an_arrays_loss_in_g_over_t_is_in_its_datasheet_and_its_weakness():
    study, plain = study_at("v=3&array_elements=7&rings=1,6&aperture_wavelengths=2.3"), study_at(PLAIN)
    highest_db = datasheet(study.scenario, "shaped").amplifier_loss_db.max()
    assert re.search(f"amplifier per element.*{highest_db:.1f}</td><td>–", compare.DATASHEET.content(study))
    assert re.search(f"coupling or losses.* {highest_db:.1f} dB of G/T", " ".join(comparison_slide(study).weaknesses))
    assert "amplifier" not in compare.DATASHEET.content(plain) + " ".join(comparison_slide(plain).weaknesses)


def test_an_overfull_slide_keeps_its_charts_before_its_lesser_weaknesses_and_leaves_no_blank():
    slide = replace(comparison_slide(study_at(PLAIN)), weaknesses=[f"Weakness {n}. " * 20 for n in range(20)])
    parts = arranged(slide)
    (weaknesses,) = (grid.rows[0].cells[1].text for grid in parts.grids if grid.name == "Weaknesses")
    assert parts.exhibits and re.search(r"^Weakness 0\..* The report has \d+ more\.$", weaknesses)
    parts = arranged(replace(slide, weaknesses=["A long weakness. " * 100] * 2))
    assert not parts.exhibits and parts.headline[1].size_px > 19  # the text takes their room


def test_the_real_systems_slide_has_the_loading_that_was_used():
    study = study_at("v=3&designs=tapered&rings=1,3&aperture_wavelengths=1.7&model=real&outside_load=0.5")
    said = said_on(EXPORTS["effects.figure"](study))
    assert "loading of 50% in the last step" in said and "Adjacent-satellite loading 50%" in said and "100%" not in said


@pytest.mark.slow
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
