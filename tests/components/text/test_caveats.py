import json
import re

import pytest

from components.compare import tables
from components.compare.slide import comparison_slide
from components.kit.slides.plotting import slide_figure
from components.kit.state.request import Request
from components.kit.state.study import Study
from components.kit.text import caveats, headline, summary
from components.kit.text.fit import fit_caveats
from components.kit.text.stoppage import stoppage_of
from engine import Scenario, import_pattern
from engine.antennas.tapered import TAPERED
from engine.capacity import evaluation
from tests import pattern_files as files
from tests.components.figures.plots import said_on

REAL = "model=real&designs=tapered"
CHOSEN = "model=real&traffic=even&serving=strongest"


def study_at(address, *steps):
    outcome = Request(address=address, steps=list(steps)).outcome()
    assert not outcome.notices
    return Study(outcome.document)


def offers(study):
    return {each.offer: each for each in caveats.comparison_caveats(study)}


def importing(path, text, **answers):
    path.write_text(text)
    return {"imported": {"pattern": import_pattern(Scenario(), path, **answers).pattern, "pattern_name": path.name}}


def test_the_old_examples_slide_says_where_its_dead_spots_are_and_the_offer_mends_them():
    address = f"{REAL}&rings=3,9,15&aperture_wavelengths=6.5"
    study = study_at(address)
    slide = said_on(slide_figure(comparison_slide(study)))
    assert all(text in slide for text in ("have dead spots", "17° off nadir at azimuth", "under 0.1% of the area"))
    assert "gain margin" not in slide + summary.cards(study)
    assert tables.budgets(study.columns[0])[1].off_nadir_deg == pytest.approx(17, abs=0.5)  # check values, as below
    mended = study_at(address, offers(study)["Serve by the strongest beam"].step)
    assert re.search(r"102 users per beam per carrier, with a peak outage of 2[3-5]%", headline.finding(mended))
    assert caveats.warnings(mended) == []


def test_the_real_system_says_how_uneven_its_users_stand_and_one_step_spreads_them():
    assert "denser" not in summary.context(study_at(""))
    context = summary.context(study_at(REAL))
    assert "varies 3.9 to 1" in context
    step = json.loads(re.search('data-edits="(.*?)"', context)[1].replace("&quot;", '"'))
    even = study_at(REAL, step)
    assert even.columns[0].result.users == pytest.approx(62.95, rel=0.01)  # a check value
    assert "uniform on the ground, and the strongest beam serves" in headline.assumptions(even)


def test_layouts_under_the_same_number_per_cell_get_a_caveat_and_reuse_is_compared_in_total():
    other = "designs=tapered&c1=A&c1.design=tapered&c1.rings=4,12"
    assert "other places" in offers(study_at(other))["Make the traffic uniform"].text
    assert "other places" not in " ".join(caveats.warnings(study_at(f"{other}&traffic=even")))
    coloured = study_at("designs=tapered&cell_shape=hexagons&c1=A&c1.design=tapered&c1.reuse=3")
    assert coloured.users(coloured.columns[1]) == coloured.columns[1].result.users_per_cell * 19 * 2
    assert caveats.warnings(coloured)[-1] == "Reuse 3 gives each beam 2 of the 8 carriers, and leaves 2 unused."
    slide, unit = comparison_slide(coloured), "The frequency reuse differs, so users are compared in total."
    assert unit in slide.key and unit in summary.context(coloured)
    assert "compared in total" not in " ".join([*slide.weaknesses, *comparison_slide(study_at(other)).weaknesses])


def test_a_large_aperture_is_written_without_an_exponent():
    narrow = Scenario(coverage_half_angle_deg=2)
    assert TAPERED.suited_size(narrow, narrow.replace(aperture_wavelengths=104)).words == "about 100 λ"


@pytest.mark.parametrize(
    "design",
    [
        "designs=tapered&rings=1,15&ring_aims_deg=0,39&aperture_wavelengths=4.5",
        "designs=tapered&rings=5,17&aperture_wavelengths=5.8",
        "designs=tapered&rings=4,14,30&aperture_wavelengths=8.9&altitude_km=1400",
        "designs=optimised&rings=1,15&array_elements=127",
    ],
)
def test_no_rule_of_thumb_scolds_a_design_of_the_search(design):
    assert fit_caveats(study_at(f"{CHOSEN}&{design}").scenario) == []


def test_hexagons_are_judged_by_their_own_count_and_a_light_taper_by_its_beamwidth():
    many = Scenario(designs="tapered", cell_shape="hexagons", hexagons=127, rings="37")
    (rescale,) = fit_caveats(many)
    assert "does not suit 127 cells" in rescale.text
    assert fit_caveats(many.replace(**rescale.step)) == []
    # 3GPP's set 2, with reuse 3.
    assert fit_caveats(many.replace(coverage_half_angle_deg=52.12, aperture_wavelengths=6.67, edge_taper_db=0)) == []


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("terminal_eirp_dbm=18", "users in shadow, above all at the edge of coverage"),
        ("terminal_eirp_dbm=5", "even for users in the clear"),
        ("aperture_wavelengths=6.5", "the beams do not fill their cells"),
        ("sinr_req_db=12&ebn0_db=5&pce_shadowed_db=6", "Noise and power-control error"),
    ],
)
def test_a_stopped_link_has_its_cause_and_a_way_out_with_a_useful_load(settings, cause):
    stoppage = stoppage_of(study_at(f"{REAL}&{settings}"))
    assert cause in stoppage.cause
    assert study_at(f"{REAL}&{settings}", stoppage.ways_out[0].step).columns[0].result.users_per_cell > 20


def test_a_gain_margin_that_was_cut_off_gives_no_difference(tmp_path):
    weak = importing(tmp_path / "horn.csv", files.round_beam(), peak_dbi=-10)
    finding = headline.finding(study_at("designs=tapered&nadir_gain_dbi=50&edge_gain_dbi=50", weak))
    assert "below −60.0 dB" in finding
    assert not re.search("higher|lower", finding)


def test_an_imported_beam_beside_a_flat_aperture_is_warned_of_until_the_mounts_match(tmp_path):
    address, step = f"{REAL}&c1=A&c1.design=tapered", importing(tmp_path / "horn.csv", files.round_beam())
    caveat = offers(study_at(address, step))["Point the tapered beams too"]
    assert "escapes the scan loss of “Tapered 3.5 λ” and “A”" in caveat.text
    matched = study_at(address, step, caveat.step)
    assert [each.scenario.aperture_mount for each in matched.columns[:2]] == ["pointed", "pointed"]
    assert "scan loss" not in " ".join(caveats.warnings(matched))


def test_an_import_is_described_by_the_frequency_that_was_picked_and_never_by_its_hash(tmp_path):
    text = files.ffd(frequencies=(1.6e9, 2.2e9))
    near, far = (importing(tmp_path / "a.ffd", text, pick=pick, peak_dbi=15 + pick) for pick in (1, 2))
    assert "GHz" not in " ".join(caveats.warnings(study_at("designs=tapered", near)))
    study = study_at("designs=tapered", far)
    assert "is for 2.2 GHz, and the scenario for 1.6 GHz" in offers(study)["Use 2.2 GHz"].text
    slide = said_on(slide_figure(comparison_slide(study)))
    assert all(text in slide for text in ("HFSS", "2.2 GHz", "17.0 dBi was given"))
    assert far["imported"]["pattern"][:8] not in slide


def test_only_the_datasheet_draws_element_errors(monkeypatch):
    calls = []
    monkeypatch.setattr(evaluation, "users_with_errors", lambda _, design: calls.append(design) or 61.5)
    study = study_at("")
    summary.cards(study), summary.context(study), summary.warning_box(study), comparison_slide(study)
    assert calls == []
    assert ("Users per beam per carrier, with element errors", ["61", "–"]) in tables.result_rows(study.columns)
