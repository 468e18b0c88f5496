"""Levels against the pattern's integral. A power pattern cosⁿ θ in front has the directivity 2(n + 1)."""

import numpy as np
import pytest

from engine.patterns.answers import Answers
from engine.patterns.interpreting import inspected, interpret
from tests import pattern_files as files
from tests.pattern_files import read, table

DIRECTIVITY_DBI = 10 * np.log10(2 * (19 + 1))


def cosine_db(directions, peak_db, axis=(0, 0), power=19):
    return peak_db + 10 * power * np.log10(np.maximum(directions @ files.direction(*axis), 1e-3))


def polar(peak_db, thetas=range(0, 181, 5), phis=range(0, 360, 10), **beam):
    rows = ((t, p, cosine_db(files.direction(t, p), peak_db, **beam)) for p in phis for t in thetas)
    return table("theta,phi,gain_dbi", rows)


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
    "one cut": (polar(35, range(-180, 181, 2), [0]), 35, ""),
    "mirrored off the axis": (polar(16, phis=range(0, 181, 10), axis=(40, 90)), 16, ""),
    "between far cuts": (polar(29, range(181), range(0, 360, 45), axis=(60, 45), power=399), 29, ""),
}


@pytest.mark.parametrize("name", KEPT)
def test_levels_are_kept_where_they_are_possible_or_the_integral_is_unsure(name):
    text, peak_dbi, note = KEPT[name]
    peaks, description = outcome(text)
    assert peaks == pytest.approx([peak_dbi])
    assert [note in guess for guess in description.guesses] == [True] * bool(note)
