"""Expected values are those of the known beam in tests/pattern_files.py, unless stated."""

import random
import re
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest

from engine import PatternError
from engine.patterns.answers import Answers
from engine.patterns.interpreting import interpret
from tests import pattern_files as files
from tests.pattern_files import read
from tests.servers import ROOT

SAMPLES = ROOT.parent / "shared" / "patterns"
PROBES = files.direction(np.arange(3, 45, 7)[:, None], np.arange(5, 360, 25)).reshape(-1, 3)


def edited(text, line, new):
    lines = text.split("\n")
    lines[line - 1] = new
    return "\n".join(lines)


def without_last_lines(text, count):
    return "".join(text.splitlines(keepends=True)[:-count])


@pytest.mark.parametrize("name", files.EVERY_FORMAT)
def test_every_format_gives_the_same_beam(name):
    key, write = files.EVERY_FORMAT[name]
    file = read(write())
    (found,) = file.sets
    assert file.format == key
    assert found.peak.level_db == pytest.approx(files.PEAK_DBI, abs=0.05)
    assert found.peak[1:] == pytest.approx((20, 60), abs=3)
    assert found.grid.gain_db_at(PROBES) == pytest.approx(files.gain_dbi(PROBES), abs=0.4)


@pytest.mark.parametrize("name", files.EVERY_FORMAT)
def test_every_format_reads_the_same_as_windows_saves_it(name):
    text = files.EVERY_FORMAT[name][1]()
    saved = read((text.replace("\n", "\r\n\r\n").upper() + "\x1a").encode("utf-16"))
    assert np.array_equal(saved.sets[0].grid.gain_db, read(text).sets[0].grid.gain_db)


# Curves may differ in length, so they cannot show that the last was cut short.
@pytest.mark.parametrize("name", [name for name in files.EVERY_FORMAT if name != "CST curves"])
def test_every_format_refuses_a_truncated_file_with_its_line(name):
    text = files.EVERY_FORMAT[name][1]()
    cut_short = text[: text.rindex(",", 0, -40)] if name in ("HFSS wide", "matrix") else without_last_lines(text, 3)
    with pytest.raises(PatternError, match=rf"line {len(cut_short.splitlines())}: the file is truncated"):
        read(cut_short)


def two_cuts(second_thetas):
    cuts = ((0, range(0, 361, 5)), (90, second_thetas))
    return files.table("theta,phi,gain_dbi", ((t, p, -min(t, 360 - t) / 9) for p, thetas in cuts for t in thetas))


COMPLETE = {
    "a coarser second cut": two_cuts(range(0, 360, 10)),
    "a shorter second cut": two_cuts(range(0, 181, 5)),
    "a second cut without 360°": two_cuts(range(0, 360, 5)),
    "the zenith once": files.table(
        "az,el,gain_dbi", [*((a, e, e / 9) for e in range(10, 90, 10) for a in range(0, 360, 30)), (0, 90, 10)]
    ),
    "one number with an exponent": "theta,gain_linear\n0,9.0\n10,4.0\n20,1e-05\n30,0.002",
}


@pytest.mark.parametrize("name", COMPLETE)
def test_a_complete_file_is_read(name):
    assert len(read(COMPLETE[name]).sets) == 1


@pytest.mark.parametrize("footer", ["END", "END\n", "46\n"])
def test_a_footer_is_no_truncation(footer):
    with pytest.raises(PatternError, match=r"line \d+: expected \d values"):
        read(files.cst() + footer)


def reordered(text):
    return "".join(",".join(line.split(",")[::-1]) + "\n" for line in text.splitlines())


CSV_VARIANTS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', text),
    "tabs": lambda text: text.replace(",", "\t"),
    "blanks": lambda text: text.replace(",", "   "),
    "title and empty rows": lambda text: "Antenne à cornet, 2026,\n,,\n" + text.replace("\n4,", "\n,,\n4,"),
    "a row of units": lambda text: edited(text, 1, "Theta,Phi,Gain\n°,°,dBi"),
    "a comment as header": lambda text: edited(text, 1, "# Theta (°), Phi (°), Gain (dBi)"),
    "no header": lambda text: edited(text, 1, ""),
    "reordered columns": reordered,
    "trailing commas": lambda text: text.replace("\n", ",\n"),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "gb18030"])
@pytest.mark.parametrize("variant", CSV_VARIANTS)
def test_tables_as_people_save_them(variant, encoding):
    clean, saved = read(files.plain_csv()), read(CSV_VARIANTS[variant](files.plain_csv()).encode(encoding))
    assert np.array_equal(saved.sets[0].grid.gain_db, clean.sets[0].grid.gain_db)


def test_other_table_layouts():
    (total,) = read("theta,RHCP (dBi),LHCP (dBi)\n0,7,7\n10,0,-60\n").sets
    assert total.grid.gain_db.ravel() == pytest.approx([10.01, 0], abs=0.005)  # equal powers add 3.01 dB
    assert [each.frequency_hz for each in read("Theta,1.5 GHz,1600 MHz\n0,9,8\n10,3,2\n").sets] == [1.5e9, 1.6e9]
    (matrix,) = read("theta\\phi,0,120,240\n0,9,9,9\n10,3,2,1\n").sets
    assert matrix.grid.gain_db_at(files.direction(10, [0, 120, 240])) == pytest.approx([3, 2, 1])


@pytest.mark.parametrize(
    ("az", "el", "theta", "phi"),  # tan θ = hypot(tan Az, tan El)
    [(0, 20, 20, 270), (40, 40, 49.88, 315), (-90, 0, 90, 180), (180, -160, 160, 90)],
)
def test_stks_angles_are_those_of_a_directions_projections(az, el, theta, phi):
    angles = range(-180, 181, 10)
    rows = [(a, e, 9 if (a, e) == (az, el) else 30 if (a, e) == (120, 0) else 0) for a in angles for e in angles]
    file = read(files.table("stk.v.11.0\nAzElPattern\nAngleUnits Degrees\nPatternData", rows, " "))
    assert file.sets[0].peak == pytest.approx((9, theta, phi), abs=0.01)
    assert "no direction in STK" in file.guesses[0]


def test_fortran_numbers():
    text = "title\n0 10 3 0 3 1 2\n1.0D+1 0 0 0\n0.5E+01 0.577-104 0 0\n1.0 0 0 0\n"
    assert read(text).sets[0].grid.gain_db.ravel() == pytest.approx([20, 20 * np.log10(5), 0])


def test_a_whole_sphere_is_normalised_by_integration():
    rows = (f"{3 * np.sin(np.radians(theta))} 0 0 0" for theta in range(0, 181, 2) for _ in range(5))
    file = read("0 180 91\n0 360 5\n" + "\n".join(rows) + "\n")
    assert file.sets[0].peak.level_db == pytest.approx(10 * np.log10(1.5), abs=0.002)  # a short dipole
    assert "integrating" in file.normalisation
    assert "1 W" in read(files.ffd()).normalisation


def test_three_cuts_are_mirrored_into_the_other_quadrants():
    (found,) = read("theta,phi=0 (dBi),phi=45 (dBi),phi=90 (dBi)\n0,9,9,9\n10,8,6,2\n").sets
    assert found.grid.gain_db_at(files.direction(10, [135, 180, 270, 337.5])) == pytest.approx([6, 8, 2, 7])
    assert any("mirror" in text for text in found.assumptions)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (files.cut().replace(" 3 1 2\n", " 3 1 3\n"), "line 2: this is a near field"),
        (files.cut().replace(" 3 1 2\n", " 7 1 2\n"), "line 2: ICOMP 7 holds polarisation ratios"),
        (edited(files.grd(), 6, "1 3 2 3"), "line 6: this is a near field"),
        (edited(files.grd(), 6, "128 3 2 1"), "line 6: the header claims 128 sets"),
        (edited(files.grd(), 20, "1 2 nan 4"), "line 20: expected a number in column 3"),
        (files.grd() + "1 2 3 4\n", "more data than the header announces"),
        (files.cut()[:-8], "truncated in the middle of its last number"),
        (without_last_lines(files.cut((0, 90)), 93), "last set has 17 of 18 cuts"),
        (files.ffe("RCS"), "line 8: the result type is RCS"),
        (files.ffe().replace("Far field", "Electric near field"), "line 1: the file holds electric near field"),
        (files.cst("RCS"), "line 1: the file holds RCS"),
        (files.round_beam('"Theta [deg]","dB(AxialRatioValue) []"'), "line 1: .* is a ratio"),
        (edited(files.round_beam(), 2, "0,n/a"), "line 2: expected a number"),
        (files.round_beam() + "4,1\n", "line 48: this direction has another gain on line 4"),
        ("theta,gain\n0,1\n10,0.5\n20,0.1\n", "may be linear"),
        ("#VALUE!,7.7\n1,7.6\n2,7.5\n", "line 1: expected a number"),
        ("theta,a,b\n0,9,9\n10,8,6\n", "cuts like phi=45"),
        ("theta,gain\n0,9\n0.785,3\n1.571,-9\n", "theta_rad"),
        ("az,el,gain\n0,0,-1\n0,5,2\n5,0,1\n5,5,1\n", "elevation may count from"),
        (files.stk().replace("PatternData", "IEEE1979\nPatternData"), "line 5: the STK keyword 'IEEE1979'"),
        (files.stk() + "1 2 3\n", "more data than NumberOfPoints"),
        (files.ffs(z_axis="1 0 0"), "line 11: zAxis is not along"),
        (files.ffe().replace("#Result", "#U-Vector: (0, 1, 0)\n#Result"), "line 8: the U vector is not along"),
        (files.cst_curves().replace("Theta / deg", "Frequency / GHz"), "against 'Frequency / GHz', not a pattern"),
        ("NAME a\nGAIN 3 dBd\nHORIZONTAL 360\n0 0\n1 0.1\n", "MSI Planet file.* save its two cuts"),
        ("   - - - RADIATION PATTERNS - - -\n THETA PHI\n 0 0 1\n", "NEC output"),
        ("[FormatInfo]\nformat_ver=1\n[GeoMain]\n", "GXT file"),
        ("Frequency\tPhi\tTheta\tE(Phi). Real part\n1e9\t0\t0\t1\n", "Satimo"),
        ("Frequency\n1 9 1 2 Hz\nAzimuth\n2 8 0 3 rad\nElevation\n1 2 3 4\n", "Satimo"),
        ("2 HEMI 4000 0 0\n-1 1 1 -1 3 7\n" + ("9.5 " * 10 + "\n") * 2 + "9.5", "Intelsat grid.* export"),
        ("1,2,3,4\n5,6,7,8\n", "cannot tell what the 4 columns hold"),
        (
            files.table("beam,theta,gain_dbi", ((beam, theta, 9) for beam in range(128) for theta in (0, 9))),
            "128 beams",
        ),
        ("PK\x03\x04\0\0\0\x08 a spreadsheet", "workbook or ZIP archive is damaged"),
        ("\x89HDF\r\n\x1a\n\0\0\0\x08 a binary file", "not a pattern in text form"),
        ("Dear colleague,\nhere is the pattern.\n", "not a GRASP, CST, HFSS or FEKO"),
        ("\n\n", "empty"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(PatternError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "++++\n1\n1 3 2 1\n0 0\n-1 -1 1 1\n100000 100000 0\n1 0 0 0\n",
        "++++\n1\n1 3 2 1\n0 0\n-1 -1 1 1\n10000000 2 1\n1 1\n1 0 0 0\n1 0\n",
        "title\n0 1 2000000000 0 3 1 2\n1 0 0 0\n",
        "0 180 100000\n0 360 100000\n1 0 0 0\n",
        files.ffe().replace("Samples: 46", "Samples: 99999999"),
        files.stk().replace("Points 1656", "Points 9999999999"),
        files.ffs().replace("\n36 46\n", "\n99999 99999\n"),
    ],
    ids=range(7),
)
def test_a_boastful_header_is_refused_before_anything_is_allocated(text):
    tracemalloc.start()
    with pytest.raises(PatternError, match="claims"):
        read(text)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 5e6


def test_over_100_mb_is_refused():
    with pytest.raises(PatternError, match="100 MB"):
        read(bytes(100_000_001))


def mutated(text, draw):
    lines = text.split("\n")
    for _ in range(draw.randint(1, 3)):
        index = draw.randrange(min(len(lines), draw.choice([3, 12, len(lines)])))
        tokens = re.split(r"([\s,]+)", lines[index])
        tokens[draw.randrange(len(tokens))] = draw.choice(
            [
                "",
                "0",
                "-1",
                "1",
                "2",
                "1e308",
                "-1e308",
                "1e999",
                "nan",
                "-inf",
                "1.5",
                "99999999999",
                '"',
                "é",
                "#",
                ";",
                "**",
            ]
        )
        choices = [["".join(tokens)]] * 4 + [[], [lines[index]] * 2, [lines[index][: len(lines[index]) // 2]]]
        lines[index : index + 1] = draw.choice(choices)
        lines = lines[: index + 1] if draw.random() < 0.1 else lines
        lines = lines or [""]
    return "\n".join(lines)


SMALL = files.coarse_writers()
MUTATED = {name: write for name, (_, write) in SMALL.EVERY_FORMAT.items()} | {
    "round beam": SMALL.round_beam,
    "named beams": lambda: SMALL.plain_csv({"north": 90, "south": 270}),
    "no header": lambda: edited(SMALL.plain_csv(), 1, ""),
    "named matrix": lambda: SMALL.matrix("theta/phi"),
    "side by side": files.side_by_side,
    "named angles": files.elevation_columns,
    "two hands": lambda: "angle,RHCP (dBi),LHCP (dBi),total (dBi)\n0,7,7,10\n10,0,-60,0\n20,-9,-60,-9\n",
}


@pytest.mark.parametrize("name", MUTATED)
@pytest.mark.exhaustive
def test_a_mutated_file_parses_or_raises_the_one_error(name):
    text, draw = MUTATED[name](), random.Random(name)
    assert read(text).sets
    for _ in range(60):
        with suppress(PatternError):
            pattern, _ = interpret([read(mutated(text, draw))], Answers(pick=1, peak_dbi=10))
            assert np.isfinite(pattern.grids[0].gain_db_at(PROBES)).all()


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public sample files are not beside this checkout")
@pytest.mark.parametrize(
    ("name", "expected"),  # the peaks that come with the samples
    [
        ("reflector_polar_linear_3freq.cut", [39.28, 40.86, 42.20]),
        ("polar_power.cut", [39.28, 40.86, 42.20]),
        ("sma_cassegrain.cut", [82.16]),
        ("ticra_hpol_horn.cut", [24.96]),
        ("reflector_thetaphi_40GHz.grd", [40.10]),
        ("pattern_CP_2.92GHz.txt", [7.01]),
        ("patch_array_element_3.5GHz.ffd", [6.61]),
        ("dipole_fdep_1freq.ffd", [2.22]),
        ("bow_tie.ffe", [2.23]),
        ("strip_dipole.ffe", [2.10]),
        ("yagi_nec_model.csv", [7.74]),
        ("yagi_measured_uncalibrated.csv", "peak gain is needed"),
        ("oskar_dipole_CST_efield.txt", "peak gain is needed"),
        ("polar_linearxpd.cut", "polarisation ratios"),
        ("planar_nearfield_3sets.grd", "near field"),
    ],
)
def test_public_samples(name, expected):
    data = (SAMPLES / name).read_bytes()
    if isinstance(expected, str):
        with pytest.raises(PatternError, match=expected):
            interpret([read(data)], Answers())
    else:
        assert [each.peak.level_db for each in read(data).sets] == pytest.approx(expected, abs=0.006)
