"""Levels against the pattern's integral. A power pattern cosⁿ θ in front has the directivity 2(n + 1)."""

import numpy as np
import pytest

from engine.patterns.answers import Answers
from engine.patterns.interpreting import inspected, interpret
from engine.patterns.measuring import half_power_solid_angle_sr
from engine.patterns.model import Unanswered
from tests import pattern_files as files
from tests.pattern_files import read, table

DIRECTIVITY_DBI = 10 * np.log10(2 * (19 + 1))


def cosine_db(directions, peak_db, axis=(0, 0), power=19):
    return peak_db + 10 * power * np.log10(np.maximum(directions @ files.direction(*axis), 1e-3))


def polar(peak_db, thetas=range(0, 181, 5), phis=range(0, 360, 10), **beam):
    theta, phi = (each.ravel() for each in np.meshgrid(thetas, phis))
    gain_db = cosine_db(files.direction(theta, phi), peak_db, **beam)
    return table("theta,phi,gain_dbi", np.transpose([theta, phi, gain_db]).tolist())


def planar(header, kind, ends):
    x, y = (each.ravel() for each in np.meshgrid(*(np.linspace(-end, end, 61) for end in ends)))
    return table(header, zip(x, y, cosine_db(files.grid_directions(kind, x, y), 35), strict=True))


def outcome(*texts, **answers):
    pattern, description = interpret([read(text) for text in texts], Answers(**answers))
    return [float(grid.gain_db.max()) for grid in pattern.grids], description


IMPOSSIBLE = {
    "the sphere": polar(35),
    "off the axis": polar(35, axis=(30, 60)),
    "the front": polar(35, range(0, 91, 3)),
    "three cuts": polar(35, range(-90, 91, 2), (0, 45, 90)),
    "two cuts": polar(35, range(-180, 181, 2), (0, 90)),
    "u and v": planar("u,v,gain_dbi", 1, (1, 1)),
    "azimuth and elevation": planar("az,el,gain_dbi", 9, (180, 90)),
    "twice the power": polar(DIRECTIVITY_DBI + 3),
}


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_an_impossible_level_gives_way_to_the_directivity(name):
    peaks, description = outcome(IMPOSSIBLE[name])
    assert peaks == pytest.approx([DIRECTIVITY_DBI], abs=0.1)
    assert "scaled to its directivity" in description.guesses[-1]
    shown = [description.files[0].sets[0], *inspected(read(IMPOSSIBLE[name])).sets]
    assert [each.peak.level_db for each in shown] == pytest.approx(peaks * 2)


def test_a_given_peak_overrides_the_integral_and_its_note():
    peaks, description = outcome(polar(35), peak_dbi=30)
    assert (peaks, description.guesses, description.files[0].assumptions) == ([30], [], [])
    assert description.files[0].normalisation.endswith("Then scaled by -5.0 dB.")


def test_a_set_keeps_the_differences_between_its_beams():
    peaks, _ = outcome(polar(35, axis=(30, 0)), polar(32, axis=(30, 180)))
    assert peaks == pytest.approx([DIRECTIVITY_DBI, DIRECTIVITY_DBI - 3], abs=0.1)


KEPT = {
    "lossy": (polar(12), 12, ""),
    "a little over": (polar(17.55), 17.55, "are 1.5 dB more"),
    "the main beam alone": (polar(35, range(0, 21, 2)), 35, "at least"),
    "one cut": (polar(20, range(-180, 181, 2), [0]), 20, ""),
    "a cut that ends within the beam": (polar(35, range(-10, 11, 2), [0]), 35, ""),
    "mirrored off the axis": (polar(16, phis=range(0, 181, 10), axis=(40, 90)), 16, ""),
    "between far cuts": (polar(29, range(181), range(0, 360, 45), axis=(60, 45), power=399), 29, ""),
}


@pytest.mark.parametrize("name", KEPT)
def test_levels_are_kept_where_they_are_possible_or_the_integral_is_unsure(name):
    text, peak_dbi, note = KEPT[name]
    peaks, description = outcome(text)
    assert peaks == pytest.approx([peak_dbi])
    assert [note in guess for guess in description.guesses] == ([True] if note else [])


IMPLAUSIBLE = {
    "one cut, too low": (polar(0.14, range(-180, 181, 2), [0]), 0.14),
    "one cut, too high": (polar(35, range(-180, 181, 2), [0]), 35),
    "one side of a cut": (polar(3, range(0, 91, 2), [0]), 3),
    "one cut, steered": (polar(3, range(-90, 91, 2), [0], axis=(40, 0)), 3),
    "the sphere, too low": (polar(3, axis=(30, 60)), 3),
}


@pytest.mark.parametrize("name", IMPLAUSIBLE)
def test_a_level_that_does_not_suit_the_beams_width_is_queried(name):
    text, peak_db = IMPLAUSIBLE[name]
    with pytest.raises(Unanswered, match=r"° wide has about 16 dBi") as asked:
        outcome(text)
    assert (asked.value.answer, float(asked.value.example)) == ("peak_dbi", round(DIRECTIVITY_DBI))
    assert "may not be dBi" in inspected(read(text)).guesses[-1]
    assert outcome(text, peak_dbi=peak_db)[0] == pytest.approx([peak_db])


def test_losses_may_explain_a_low_gain_but_not_a_low_directivity():
    text = polar(DIRECTIVITY_DBI - 8, range(-180, 181, 2), [0])
    assert outcome(text)[1].guesses == []
    with pytest.raises(Unanswered, match="wide has about"):
        outcome(text.replace("gain_dbi", "directivity_dbi"))


def test_the_half_power_solid_angle_of_a_ring_is_that_of_its_zone():
    """An isoflux beam is within 3 dB of its peak from θ = 40° to 60°, which is 2π (cos 40° − cos 60°)."""
    ring = read(table("theta,gain_dbi", ((theta, 7 - 3 * ((theta - 50) / 10) ** 2) for theta in range(91))))
    zone_sr = 2 * np.pi * (np.cos(np.radians(40)) - np.cos(np.radians(60)))
    assert half_power_solid_angle_sr(ring.sets[0].grid) == pytest.approx(zone_sr, rel=0.1)
