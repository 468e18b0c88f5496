import json
import re

import numpy as np
import pytest

from engine import InputError, Scenario, cache, evaluate_orbit
from engine.antennas.designs import antenna_of
from engine.orbit import evaluation, serving, sightings
from engine.orbit.band import loaded_bands
from engine.orbit.constellation import constellation_of, footprint_km2
from engine.orbit.evaluation import orbit_result
from engine.orbit.sampling import bands_of
from tests.orbit_cases import DEEP_SHADOWS, DEFAULTS, HEXAGONS, A, B
from tests.servers import ROOT

WEAK = DEFAULTS.replace(terminal_eirp_dbm=20.5)  # the link barely closes at the rim
COARSE = 0.5  # half the usual moments and places


def band_of(scenario, number, fineness=1, antenna=None):
    (band,) = loaded_bands(scenario, antenna or antenna_of(scenario, "tapered"), [number], fineness)
    return band


def tolerance(users):
    """Case B's outage at 20° ranges from 0.2% to 7.7% with the moment. Fine sampling is 2.2% above the check value."""
    return 0.025 if users in (6940, 8210) else 0.02


# From a separate implementation with 48 moments in a band: users per satellite, per 1,000 km², and the served share.
@pytest.mark.parametrize(
    ("scenario", "number", "users", "density", "share"),
    [
        (DEFAULTS, 0, 7360, 2.01, 0.78),
        (DEFAULTS, 4, 5940, 2.27, 0.56),
        (A, 0, 17310, 4.73, 0.78),
        (A, 4, 14590, 5.57, 0.56),
        (A, 7, 6470, 6.64, 0.21),
        (A.replace(diversity="on"), 0, 19240, 5.26, 0.78),
        (A.replace(diversity="on"), 4, 16840, 6.44, 0.56),
        (A.replace(pointing_error_deg=1), 0, 16400, 4.49, 0.78),
        (HEXAGONS, 0, 7130, 1.95, 0.78),
        (B, 0, 9630, 0.787, 0.46),
        (B, 2, 6940, 0.671, 0.39),
        (B, 4, 5930, 0.895, 0.25),
        (DEEP_SHADOWS, 0, 0, 0, 0.46),
        (DEEP_SHADOWS.replace(diversity="on"), 0, 13370, 1.10, 0.46),
        (DEEP_SHADOWS.replace(diversity="on"), 2, 9890, 0.957, 0.39),
        (DEEP_SHADOWS.replace(diversity="on"), 4, 8120, 1.22, 0.25),
    ],
    ids=lambda value: "" if isinstance(value, Scenario) else str(value),
)
def test_the_check_values(scenario, number, users, density, share):
    band = band_of(scenario, number)
    assert (band.users_at(band.density), band.density) == pytest.approx((users, density), rel=tolerance(users))
    assert band.served_share == pytest.approx(share, abs=0.007)


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "users"), [(A, 17310), (B, 8210), (DEEP_SHADOWS.replace(diversity="on"), 11620)])
def test_the_check_values_for_the_whole_constellation(scenario, users):
    assert orbit_result(scenario, "tapered").users_per_satellite == pytest.approx(users, rel=tolerance(users))


def test_the_peak_outage_is_the_check_value_and_rises_with_loss_and_load():
    band = band_of(A, 0)
    peaks = band.peak_outages(band.density, [-2, 0, 2])
    assert peaks[1] == pytest.approx(0.2, abs=0.02)
    assert band.peak_outage(0.5 * band.density) < peaks[1]
    assert np.all(np.diff(peaks) > 0)


def test_the_capacity_is_that_of_the_lowest_beam_and_meets_the_target():
    band = band_of(B, 2)
    assert band.density == pytest.approx(band.beam_densities.min(), rel=1e-3)
    assert band.beam_outages(band.density, np.arange(16)).max() == pytest.approx(B.outage_target, rel=2e-3)


def test_the_satellites_together_serve_the_earth_once():
    """Polar satellites spend as long in each band, so their mean area is the sphere's over their number."""
    scenario = DEFAULTS.replace(altitude_km=1000)
    bands = loaded_bands(scenario, antenna_of(scenario, "tapered"), fineness=COARSE)
    mean_km2 = np.mean([band.served_share for band in bands]) * footprint_km2(scenario)
    assert mean_km2 * constellation_of(scenario).satellites == pytest.approx(4 * np.pi * 6371**2, rel=0.01)


def test_a_lone_satellite_serves_its_whole_footprint_and_hears_nobody_else():
    lone = DEFAULTS.replace(satellites=1, planes=1, inclination_deg=0)
    result = orbit_result(lone, "tapered")
    alone = orbit_result(lone.replace(outside_load=0), "tapered").single_satellite_users
    assert bands_of(lone) == [(0, 0)]
    assert result.bands[0].served_share == pytest.approx(1, abs=1e-6)
    # The single satellite's users are a fixed number. A Poisson field varies more, which costs a few per cent.
    assert 0.88 * alone < result.users_per_satellite < alone


def test_the_capacity_is_smooth_in_the_aperture():
    antenna = antenna_of(A, "tapered")
    densities = [band_of(A, 0, COARSE, antenna.scaled(factor)).density for factor in np.linspace(0.99, 1.01, 7)]
    assert np.abs(np.diff(np.log(densities), 2)).max() < 2e-3


def test_satellites_beyond_the_served_latitudes_count_in_the_last_band():
    """The footprint reaches 11.1°. The separate implementation has 0.60 users per 1,000 km² in the first and last."""
    scenario = WEAK.replace(served_latitude_deg=22)
    assert bands_of(scenario) == [(0, 10), (10, 20), (20, 34)]
    assert [band_of(scenario, number).density for number in (0, 2)] == pytest.approx([0.6, 0.6], rel=0.06)


@pytest.mark.slow
def test_narrowing_the_served_latitudes_costs_no_more_than_the_samplings_error():
    """Fewer users only take interference away. With a band for the slivers alone, 33° and 22° cost 60% and 100%."""
    everywhere = band_of(WEAK, 0).density  # the equator limits a polar constellation
    for latitude_deg in (33, 22, 20.1, 15, 10):
        narrowed = orbit_result(WEAK.replace(served_latitude_deg=latitude_deg), "tapered")
        assert narrowed.users_per_1000_km2 > 0.98 * everywhere, latitude_deg


@pytest.mark.slow
def test_no_capacity_comes_with_its_reason():
    result = orbit_result(DEEP_SHADOWS, "tapered")
    assert result.users_per_satellite == 0
    assert "Even with no interference" in result.zero_reason
    assert "diversity" in result.zero_reason
    assert "thermal Eb/N0" in orbit_result(DEEP_SHADOWS.replace(ebn0_db=5, sinr_req_db=6), "tapered").zero_reason


def test_a_proposal_too_large_to_study_is_refused():
    with pytest.raises(InputError, match=r"takes [\d,]+ satellites"):
        evaluate_orbit(Scenario(altitude_km=200, coverage_half_angle_deg=10))


@pytest.mark.slow
def test_designs_and_candidates_move_to_the_real_system():
    scenario = Scenario(designs="tapered", served_latitude_deg=10).keeping("tapered", "Same")
    found = evaluate_orbit(scenario)
    assert found.scenario.is_limited
    assert found.candidates["Same"] == found.designs["tapered"]
    assert evaluate_orbit(found.scenario).designs == found.designs
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["coverage"][90]["latitude_deg"] == 90


@pytest.mark.slow
def test_the_docs_figures_of_the_single_satellite_beside_the_constellation():
    section = (
        (ROOT / "docs" / "orbit.md").read_text(encoding="utf-8").partition("### How far out")[2].partition("\n#")[0]
    )
    printed = [int(each.replace(",", "")) for each in re.findall(r"\d+,\d{3}", section)]
    results = [orbit_result(scenario, "tapered") for scenario in (A, B)]
    expected = [users for each in results for users in (each.single_satellite_users, each.users_per_satellite)]
    assert printed == pytest.approx(expected, abs=2)


def test_working_in_parts_changes_no_number(monkeypatch, cold_cache):
    """Against the same band in one piece, which the check values hold."""
    scenario = B.replace(diversity="on")
    whole = band_of(scenario, 2, COARSE)
    cache.configure()
    monkeypatch.setattr(serving, "_PART_PATHS", 0)
    monkeypatch.setattr(sightings, "_CHUNK_PAIRS", 3000)
    assert len(list(serving.Ranker(scenario, antenna_of(scenario, "tapered"), 48, COARSE).parts(2))) == 5
    in_parts = band_of(scenario, 2, COARSE)
    assert in_parts.beam_densities == pytest.approx(whole.beam_densities, rel=1e-5)
    assert in_parts.peak_outage(whole.density) == pytest.approx(whole.peak_outage(whole.density), rel=1e-5)


@pytest.mark.slow
def test_no_large_ranking_goes_to_the_cache(monkeypatch, cold_cache):
    scenario = A.replace(served_latitude_deg=10, diversity="on")
    kept = evaluation.rankings_of(scenario, "tapered", serving.ranking_depth(scenario))
    size_bytes = sum(getattr(each, "nbytes", 0) for each in vars(kept).values())
    assert size_bytes <= serving.rankings_bytes(scenario, 21)
    expected = orbit_result(scenario, "tapered")
    monkeypatch.setattr(evaluation, "_MOST_KEPT_BYTES", size_bytes - 1)
    monkeypatch.delattr(evaluation, "_capacity_from_rankings")
    monkeypatch.delattr(evaluation, "rankings_of")
    assert orbit_result(scenario, "tapered") == expected
