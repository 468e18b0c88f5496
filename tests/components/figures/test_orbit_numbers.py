"""The Orbit tab's charts against the engine."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from components.kit.figures.style import Look
from components.kit.slides.plotting import slide_figure
from components.orbit import tab as orbit
from components.orbit.earth_maps import clicked_place
from components.orbit.slide import orbit_slide
from components.orbit.state import InOrbit
from components.tabs import CHARTS
from engine import earth
from engine.antennas.designs import antenna_of
from tests.components.figures.plots import Plot, only, pairs, said_on, values, xy
from tests.components.orbit_studies import SMALL, expected, study_at
from tests.components.ties import draws

pytestmark = pytest.mark.slow


@draws("orbit-capacity")
def test_capacity_against_latitude(chart):
    plot = Plot.of(chart, study_at())
    results = {
        "Tapered 2.6 λ": expected().designs["tapered"],
        "Wide": expected().candidates["Wide"],
        "With diversity (upper bound)": expected(diversity="on").designs["tapered"],
        "With 1° pointing error": expected(pointing_error_deg=1).designs["tapered"],
    }
    for index, key in enumerate(("users_per_satellite", "users_per_1000_km2")):
        for name, result in results.items():
            x, y = xy(plot.panel(index).named(name))
            assert x.tolist() == [5, 15, 25]
            assert y == pytest.approx([getattr(band, key) for band in result.bands], rel=1e-6)
    lowest = [results[name].users_per_1000_km2 for name in ("Tapered 2.6 λ", "Wide")]
    assert xy(plot.named("Limiting band"))[1] == pytest.approx(lowest)


@draws("orbit-coverage")
def test_coverage_against_latitude(chart):
    plot, found = Plot.of(chart, study_at()), expected()
    assert xy(plot.named("One satellite or more"))[1] == pytest.approx(100 * found.coverage.single, abs=1e-4)
    assert xy(plot.named("Two or more"))[1] == pytest.approx(100 * found.coverage.double, abs=1e-4)
    assert xy(plot.named("Lowest elevation"))[1] == pytest.approx(found.coverage.lowest_elevation_deg, abs=1e-4)
    assert xy(plot.named("Mean in view"))[1] == pytest.approx(found.coverage.mean_in_view, abs=1e-4)
    assert "shapes" not in Plot.of("orbit-capacity", study_at()).layout  # its axis is the satellite's latitude
    red = [(each["x0"], each["x1"]) for each in plot.panel(0).shapes("rect")[:-1]]
    assert red == [(max(low - 0.5, 0), high + 0.5) for low, high in found.gap.spans_deg]


@draws("orbit-waits")
def test_waits_against_latitude(chart):
    plot, found = Plot.of(chart, study_at()), expected().coverage
    curves = {"Mean": found.mean_wait_min, "95% of waits": found.wait_95_min, "Longest": found.longest_wait_min}
    for name, waits_min in curves.items():
        assert xy(plot.named(name))[1] == pytest.approx(waits_min[:61], rel=1e-6, nan_ok=True)
    assert "At 54° to 60° there are places to which none ever comes" in CHARTS[chart].caption(study_at())
    assert CHARTS[chart].is_left_out(study_at("?v=4&tab=orbit&designs=tapered&constellation=iridium"))


@draws("orbit-maps")
@pytest.mark.parametrize(("place", "heading_deg"), [("", 67.16), ("&inclination_deg=90&latitude_deg=88", 0)])
def test_the_contours_lie_where_the_gain_is_at_their_level(chart, place, heading_deg):
    """The heading is Clairaut's. The map is azimuthal equidistant, so it gives the central angle and the bearing."""
    study = study_at(
        SMALL.replace("&inclination_deg=30", "").replace("&latitude_deg=-20", "") + place if place else SMALL
    )
    plot, antenna = Plot.of(chart, study), antenna_of(expected().scenario, "tapered")
    east_km, north_km = pairs(plot.named("Beams at −4 dB")).T
    central_rad, bearings_rad = np.hypot(east_km, north_km) / 6371, np.arctan2(east_km, north_km)
    kept = central_rad < np.radians(33)  # short of the horizon, which cuts the outer beams off
    directions = earth.unit_directions(earth.off_nadir_rad(central_rad, 1400), bearings_rad - np.radians(heading_deg))
    fine = earth.unit_directions(np.radians(np.arange(0, 60, 0.1))[:, None], np.radians(np.arange(0, 360, 30)))
    peaks = antenna.gains(fine.reshape(-1, 3)).max(axis=1, keepdims=True)
    assert np.abs(10 * np.log10(antenna.gains(directions[kept]) / peaks) + 4).min(axis=0).max() < 0.05

    longitudes_deg, latitudes_deg = xy(plot.named("This satellite"))
    assert np.nanmax(np.abs(np.diff(longitudes_deg))) < 30  # it never runs across the world's map
    a, b = np.radians(study.view.latitude_deg), np.radians(latitudes_deg)
    cosines = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(np.radians(longitudes_deg - 178))
    assert 6371 * np.arccos(cosines[~np.isnan(b)]) == pytest.approx(study.scenario.footprint_radius_km, abs=0.5)


def test_the_worlds_shading_is_about_the_coverage_and_a_click_moves_the_satellite():
    study = study_at()
    plot = Plot.of("orbit-maps", study)
    world, local = (only(plot.where(meta=name)) for name in ("world", "local"))
    covered = np.isin(values(world["z"]), [1, 2, 3]).mean(axis=1)
    single = expected().coverage.single
    assert (covered[90:] + covered[89::-1]) / 2 == pytest.approx((single[1:] + single[:-1]) / 2, abs=0.12)
    assert clicked_place(study, world, {"x": 11.4, "y": 47.6}) == {"latitude_deg": 48, "longitude_deg": 11}
    assert clicked_place(study, local, {"x": 0, "y": 1112}) == {"latitude_deg": -10, "longitude_deg": 178}


def test_the_gap_travels_with_every_picture_and_every_figure_is_valid():
    study = study_at()
    for slide in (orbit_slide(study), *(chart.slide(study) for chart in orbit.SCREEN.charts)):
        figure = json.loads(json.dumps(slide_figure(slide), allow_nan=False))
        assert go.Figure(figure).data
        assert "Coverage gap: at" in said_on(figure) or slide.headline == "Waiting for a satellite"
        assert "click" not in said_on(figure).lower()
    assert "Tapered" not in said_on(slide_figure(orbit.COVERAGE.slide(study)))
    assert go.Figure(json.loads(json.dumps(CHARTS["orbit-maps"].figure(study, Look(is_narrow=True))))).data


def test_costly_variants_wait_until_they_are_asked_for():
    crowded = "?v=4&tab=orbit&designs=tapered&altitude_km=20000&min_elevation_deg=26&constellation=55:5000/50/1"
    assert InOrbit(study_at(crowded)).variants == []
    assert "Add diversity" in orbit.VARIANTS.content(study_at(crowded))
    assert len(InOrbit(study_at(f"{crowded}&orbit_variants=on")).variants) == 2
