"""Files against themselves, cuts joined into a beam, and uploads that wait."""

import os
import time

import numpy as np
import pytest

from engine import PatternError
from engine.patterns import staging
from engine.patterns.answers import Answers
from engine.patterns.interpreting import inspected, interpret
from engine.patterns.measuring import measured
from engine.patterns.model import Unanswered
from engine.patterns.reading import Parsed, parse, understood
from tests import pattern_files as files
from tests.pattern_files import read, table

DIPOLE = [(t, p, 1.5 * np.sin(np.radians(t)) ** 2 + 1e-9) for p in range(0, 360, 30) for t in range(0, 181, 5)]


def cst(rows, quantity="Dir.", unit="dBi", total_offset_db=0):
    """From rows of θ, φ and linear gain, which the two components share equally."""
    head = files.cst(quantity, unit).split("\n")[0]
    levels = ((t, p, 10 * np.log10(g)) for t, p, g in rows)
    return table(head, ((t, p, g + total_offset_db, g - 3.0103, 0, g - 3.0103, 90, 0) for t, p, g in levels), " ")


def test_components_overrule_a_total_that_disagrees():
    assert read(cst(DIPOLE)).guesses == ()
    file = read(cst(DIPOLE, total_offset_db=-6))
    assert file.sets[0].peak.level_db == pytest.approx(1.761, abs=0.001)  # a short dipole
    assert "by up to 6.0 dB; their sum is used" in file.guesses[0]


def test_a_tables_total_is_checked_against_its_parts():
    assert "by up to 3.0 dB" in read("theta,RHCP (dBi),LHCP (dBi),total (dBi)\n0,7,7,7\n10,0,-60,0\n").guesses[0]


def test_a_claimed_directivity_is_checked_by_integration():
    tenth = [(t, p, g / 10) for t, p, g in DIPOLE]
    assert "directivity of -8.2 dBi, and its pattern integrates to 1.8 dBi" in inspected(read(cst(tenth))).guesses[0]
    assert not inspected(read(cst(tenth, "Gain"))).guesses
    assert not interpret([read(cst(tenth))], Answers(peak_dbi=1))[1].guesses


def test_normalised_cst_levels_ask_for_the_peak_and_offer_the_directivity():
    with pytest.raises(Unanswered, match=r"Without losses it would be 1\.8 dBi"):
        interpret([read(cst([(t, p, g / 1.5) for t, p, g in DIPOLE], unit="dB"))], Answers())


@pytest.mark.parametrize("unit", ["dB", ""])
def test_cst_levels_that_are_normalised_to_one_polarisation_ask_for_the_peak(unit):
    """The beam is as wide as a patch's, so its width alone would not show that 0.14 dB is no gain."""
    co_polar = 10 ** (-1.2 * (np.arange(-90, 91, 2) / 90) ** 2)
    levels = np.array([1.032 * co_polar, 0.032 * co_polar, co_polar])
    total, cross, co = 10 * np.log10(levels) if unit else levels
    rows = ((2 * k - 90, 90, total[k], cross[k], 0, co[k], 0, 30) for k in range(91))
    file = read(table(files.cst("Gain", unit).split("\n")[0], rows, " "))
    assert (file.level, file.normalisation) == (
        "relative",
        "Column 3, Gain, normalised to the peak of one polarisation.",
    )


def test_a_signed_theta_over_a_full_turn_of_phi_is_not_suggested_as_elevation():
    """A beam on the axis of θ and φ has the same numbers as an antenna that shines all round the horizon."""

    def matrix(tilt_deg):
        rows = ([theta, *[17 - min(12 * ((theta - tilt_deg) / 24) ** 2, 35)] * 12] for theta in range(-90, 91, 5))
        return table(",".join(map(str, [-50, *range(0, 360, 30)])), rows)

    for tilt_deg, suggestion in ((0, ""), (-10, "el,az,gain")):  # tilted, (−θ, φ) no longer equals (θ, φ + 180°)
        with pytest.raises(Unanswered) as asked:
            read(matrix(tilt_deg))
        assert asked.value.example == suggestion
    assert read(matrix(0), columns="theta,phi,gain").sets[0].peak[:2] == (17, 0)


def sweep_under(first_row, angles=range(-90, 91, 5)):
    rows = ([angle, 0, *[-30 - min(((angle - 10) / 10) ** 2, 25), 7 * angle % 360 - 180] * 2] for angle in angles)
    return read(table("Scan step [deg]: 5", [first_row, *rows], "\t"), columns="theta,skip,gain,skip,skip,skip")


@pytest.mark.parametrize("angles", [range(-90, 91, 5), range(0, 91, 5), range(90, 0, -5)])
def test_a_row_of_frequencies_above_a_sweep_is_no_sample(angles):
    file = sweep_under([0, 0, 1.5, 1.5, 1.6, 1.6], angles)
    assert file.sets[0].peak[:2] == (-30, 10)
    assert file.guesses == ("Line 2 is taken as the columns' frequencies, not as a sample, and is left out.",)


def test_another_first_row_that_clashes_with_a_sample_is_named_as_a_possible_heading():
    with pytest.raises(PatternError, match="delete line 2 if it is a heading"):
        sweep_under([0, 0, 1.6, 1.6, 1.5, 1.5])


def test_a_cst_polar_cut_comes_back_on_the_other_side():
    rows = [(t, 90, 10 - t / 20) for t in range(0, 181, 10)] + [(t, 270, 10 - t / 18) for t in range(170, 0, -10)]
    grid = read(cst(rows)).sets[0].grid
    assert grid.gain_db_at(files.direction(90, [90, 270])) == pytest.approx(10 * np.log10([5.5, 5]), abs=1e-4)


def test_a_sphere_that_is_covered_twice_is_integrated():
    rows = (f"{np.sin(np.radians(theta))} 0 0 0" for theta in range(-180, 181, 2) for _ in range(5))
    file = read("-180 180 181\n-180 180 5\n" + "\n".join(rows) + "\n")
    assert file.sets[0].peak.level_db == pytest.approx(1.761, abs=0.002)  # a short dipole


def test_a_grasp_angle_may_run_to_360():
    az, el = np.meshgrid(np.arange(-60, 61, 4), np.arange(0, 361, 4))
    rows = map(files.field_row, files.gain_dbi(files.grid_directions(6, az, el)).ravel())
    grid = read("++++\n1\n1 3 2 6\n0 0\n-60 0 60 360\n31 91 0\n" + "\n".join(rows) + "\n").sets[0].grid
    probes = files.direction(15, np.arange(0, 360, 45))
    assert grid.gain_db_at(probes) == pytest.approx(files.gain_dbi(probes), abs=0.1)


def test_fekos_default_vectors_change_nothing():
    text = files.ffe().replace("#Result", "#U-Vector: (1.0E+00, 0, 0)\n#V-Vector: (0,1,0)\n#Result")
    assert read(text).sets[0].peak == read(files.ffe()).sets[0].peak


def cut(width_deg, centre_deg=0, phi_deg=None):
    rows = ((centre_deg + a, phi_deg, 17 - min(12 * (a / width_deg) ** 2, 30)) for a in range(-90, 91))
    if phi_deg is None:
        return table("angle,gain_dbi", ((angle, gain) for angle, _, gain in rows))
    return table("theta,phi,gain_dbi", rows)


def test_files_that_are_cuts_of_one_beam():
    cuts = [read(cut(20), "azimuth"), read(cut(40, centre_deg=90), "elevation")]
    with pytest.raises(Unanswered, match="cuts of one beam"):
        interpret(cuts, Answers())
    pattern, description = interpret(cuts, Answers(files="cuts"))
    assert measured(*pattern.grids).widths_deg == pytest.approx([20, 40], abs=0.05)
    assert "azimuth at φ = 0°, elevation at φ = 90°" in description.guesses[0]
    assert interpret(cuts, Answers(sets="beams"))[0].is_set
    with pytest.raises(PatternError, match="Only single cuts"):
        interpret([read(files.plain_csv())] * 2, Answers(files="cuts"))


def test_cuts_that_state_their_planes_keep_them():
    pattern, description = interpret([read(cut(20, phi_deg=90)), read(cut(40, phi_deg=0))], Answers())
    assert measured(*pattern.grids).widths_deg == pytest.approx([40, 20], abs=0.05)
    assert "taken as cuts of one beam" in description.guesses[0]


def test_notes_are_on_the_sets_that_are_used_and_on_how_they_are_used():
    rows = [(s, e, "" if (s, e) == (30, 90) else 15 - abs(e - s) / 2) for s in (30, 60) for e in range(91)]
    file = read(table("beam,elevation,gain_dbi", rows), columns="sweep,el,gain")
    picked, both = (interpret([file], Answers(**answers))[1] for answers in ({"pick": 2}, {"sets": "beams"}))
    assert (picked.guesses, [each.name for each in picked.files[0].sets]) == ([], ["beam 60"])
    assert [text for text in picked.files[0].assumptions if "one cut" in text] == [
        "There is one cut, with its peak at 60°. It is turned about that peak."
    ]
    assert "left out: 1" in both.guesses[0] and "is a ring" in both.files[0].assumptions[0]


def test_a_beam_off_the_axis_is_measured_through_its_peak():
    beam = measured(read(files.plain_csv()).sets[0].grid)
    assert [*beam.peak, *beam.widths_deg] == pytest.approx([13, 20, 60, 40, 40], abs=0.4)
    assert measured(read("theta,gain_dbi\n0,2\n90,1\n").sets[0].grid).widths_deg == [None, None]


@pytest.mark.parametrize("text", [files.hfss_mag_ang(), files.grd()], ids=["table", "grid"])
def test_a_staged_file_comes_back_the_same(text):
    token = staging.stage([parse("file", text.encode())])
    back, direct = understood(*staging.staged(token, Parsed)), read(text)
    assert back.to_dict() == direct.to_dict()
    assert np.array_equal(back.sets[0].grid.gain_db, direct.sets[0].grid.gain_db)
    assert staging.stage([parse("file", text.encode())]) == token


def test_staged_files_expire_make_way_and_show_damage(data_folder, monkeypatch):
    def stage(name, age_s):
        token = staging.stage([parse(name, files.plain_csv().encode())])
        os.utime(path := data_folder / "staged" / f"{token}.npz", (time.time() - age_s,) * 2)
        return path

    expired = stage("a", staging.KEPT_S + 1)
    with pytest.raises(PatternError, match="expired"):
        staging.staged(expired.stem, Parsed)
    monkeypatch.setattr(staging, "MOST_STAGED_BYTES", 2.5 * expired.stat().st_size)
    _, *kept = (stage(name, age_s) for name, age_s in (("b", 20), ("c", 10), ("d", 0)))
    assert set(expired.parent.iterdir()) == set(kept)
    kept[0].write_bytes(kept[0].read_bytes()[:9000] + b"?" + kept[0].read_bytes()[9001:])
    with pytest.raises(PatternError, match="Choose the files again"):
        staging.staged(kept[0].stem, Parsed)
