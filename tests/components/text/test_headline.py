import pytest

from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.text import caveats, headline, summary
from components.kit.text.words import margin
from engine import evaluate
from engine.inputs.presets import PRESETS


def study_at(address):
    return Study(Document.at(address)[0])


@pytest.mark.slow
def test_trimming_is_named_with_the_gain_margin_that_it_hides():
    study = Study(Document(PRESETS["beams48"].scenario.replace(designs="tapered,optimised")))
    assert "worst gain margin is 3.9 dB higher" in headline.finding(study)
    untrimmed = evaluate(study.scenario.replace(ring_gain="aperture", designs="tapered")).designs["tapered"]
    assert f"untrimmed, their worst gain margin would be {margin(untrimmed.worst_margin_db)}" in headline.trimming(
        study
    )
    assert (
        "rises by 5.0 dB to the edge, but the path loss by 9.9 dB" in caveats.warnings(study)[-1]
    )  # 20 log(2445 / 780)


def test_the_defaults_and_the_real_system_need_no_warning():
    assert caveats.warnings(study_at("")) == caveats.warnings(study_at("model=real")) == []


def test_unequal_sizes_and_mounts_are_named():
    assert (
        "5 λ across for tapered beams, 3.3 λ for GA-shaped" in caveats.warnings(study_at("aperture_wavelengths=5"))[0]
    )
    kept = study_at("aperture_mount=flat&c1=A&c1.design=tapered&c1.aperture_mount=pointed")
    assert "“A” was kept with another mount" in caveats.warnings(kept)[0]


def test_different_layouts_are_compared_in_total_also_against_the_baseline():
    study = study_at("designs=tapered&c1=A&c1.design=tapered&c1.rings=1,6&c1.aperture_wavelengths=2.32")
    few = study.columns[1].result
    assert few.users_per_cell > 156
    assert f"19,968 against {few.users_total:,} in total" in headline.finding(study)  # a check value
    cards = summary.cards(study_at("designs=tapered&pin=1&pin.rings=1,6&pin.aperture_wavelengths=2.32"))
    assert (f"+{19_968 - few.users_total:,}" in cards, f"−{few.users_per_cell - 156}<" in cards) == (True, False)


def test_pie_slices_get_an_offer_of_rings_and_of_a_larger_antenna():
    offers = {caveat.offer: caveat.step for caveat in caveats.fit_caveats(study_at("rings=37").scenario)}
    assert list(offers) == ["Use rings of 1,6,12,18", "Rescale"]
    mended = Document.at("rings=37")[0].edited(offers["Use rings of 1,6,12,18"] | offers["Rescale"])[0]
    assert list(caveats.fit_caveats(mended.scenario)) == []
