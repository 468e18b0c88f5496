"""A table is right, or it asks. Expected values are the known beam's in tests/pattern_files.py, unless stated."""

import numpy as np
import pytest

from engine import PatternError
from engine.patterns.gridding import about_its_peak
from engine.patterns.interpreting import inspected
from engine.patterns.measuring import measured
from engine.patterns.model import Unanswered
from tests import pattern_files as files
from tests.pattern_files import read, table

PROBES = files.direction(np.arange(3, 45, 7)[:, None], np.arange(5, 360, 25)).reshape(-1, 3)
ROWS, AZ_EL, UV = files.samples(), files.az_el_samples(), files.uv_samples()
CUT = [(theta, 17 - 12 * (theta / 24) ** 2) for theta in range(0, 41, 4)]


def assert_is_the_beam(file):
    (found,) = file.sets
    assert found.grid.gain_db_at(PROBES) == pytest.approx(files.gain_dbi(PROBES), abs=0.4)


def of(header, cells, rows=ROWS, delimiter=","):
    return table(header, (cells(*row) for row in rows), delimiter)


NAMED = {
    "a variable named plane": of(
        "ground_plane [mm],Phi [deg],Theta [deg],dB(GainRHCP) []", lambda t, p, g: (60, p, t, g)
    ),
    "a variable named gain": of("lna_gain [dB],theta,phi,Level (dBi)", lambda t, p, g: (30, t, p, g)),
    "a variable named angle": of("scan_angle [deg],Theta [deg],Phi [deg],gain", lambda t, p, g: (20, t, p, g)),
    "a variable without a unit": of("power [],Theta [deg],Phi [deg],dB(GainRHCP) []", lambda t, p, g: (1, t, p, g)),
    "variables with numbers": of("att2 [dB],f [mm],Freq [GHz],Theta,Phi,RHCP (dBi)", lambda *row: (3, 9, 2, *row)),
    "hands and phases": of(
        "Theta,Phi,ang_deg(rERHCP) [deg],dB(GainLHCP),dB(GainRHCP),Gain phase (deg)",
        lambda t, p, g: (t, p, t - 90, g - 6.99, g - 0.969, p),  # a fifth and four fifths
    ),
    "two pairs of parts": of(
        "Theta,Phi,dB(GainLHCP),dB(GainRHCP),dB(GainTheta),dB(GainPhi)", lambda t, p, g: (t, p, *[g - 3.01] * 4)
    ),
    "parts named as angles": of("Theta,Phi,Theta (dBi),Phi (dBi)", lambda t, p, g: (t, p, g - 3.01, g - 3.01)),
    "a normalised copy": of("theta,phi,Normalised (dB),Amplitude (dB)", lambda t, p, g: (t, p, g - 20, g)),
    "dBd": of("Gain [dBd];Phi;Theta", lambda t, p, g: (g - 2.15, p, t), delimiter=";"),
    "names with blanks": of("Theta deg Phi deg Gain dBi", lambda *row: row, delimiter=" "),
    "a row number": table("No,theta,phi,gain_dbi", ((k, *row) for k, row in enumerate(ROWS))),
    "v before u": of("gain_dbi,V,U", lambda u, v, g: (g, v, u), UV),
    "only the disc": table("u,v,gain_dbi", (row for row in UV if row[2] > -259)),
    "NaN outside the disc": of("u,v,gain_dbi", lambda u, v, g: (u, v, g if g > -259 else "NaN"), UV),
    "el before az, in radians": of("el_rad,az_rad,gain_dbi", lambda a, e, g: (*np.radians([e, a]), g), AZ_EL),
    "the axis at the zenith": of("azimuth,elevation,gain_dbi", lambda t, p, g: (p, 90 - t, g)),
    "a matrix with an empty corner": files.matrix(""),
    "a matrix with no corner": files.matrix("").removeprefix(",").replace(",", " "),
    "a matrix with φ down the side": table(
        ",".join(["phi\\theta", *map(str, files.THETAS)]),
        ([p, *files.gain_dbi(files.direction(files.THETAS, p))] for p in files.PHIS),
    ),
    "empty cells behind": of("theta,phi,gain_dbi", lambda t, p, g: (t, p, g if t < 60 else "")),
}


@pytest.mark.parametrize("name", NAMED)
def test_names_and_units_say_what_the_columns_are(name):
    assert_is_the_beam(read(NAMED[name]))


UNCLEAR = {
    "az and el": (table("", AZ_EL), "columns", "az,el,gain"),
    "u and v": (table("", UV), "columns", "u,v,gain"),
    "φ first": (of("", lambda t, p, g: (p, t, g)), "columns", "phi,theta,gain"),
    "el before az": (
        of("", lambda a, e, g: (e, a, g), files.az_el_samples(range(-150, 151, 5))),
        "columns",
        "el,az,gain",
    ),
    "tilt and pan": (of("tilt,pan,gain_dbi", lambda a, e, g: (e, a, g), AZ_EL), "columns", "el,az,gain"),
    "the gain first": (of("", lambda t, p, g: (g, t, p)), "columns", "gain,theta,phi"),
    "a phase last": (of("", lambda t, p, g: (t, p, g, 1.9 * t - 170)), "columns", "theta,phi,gain,skip"),
    "az, and el up to the axis": (of("", lambda t, p, g: (p, 90 - t, g)), "columns", "az,el,gain"),
    "unknown names": (table("X,Y,Z", AZ_EL), "columns", "az,el,gain"),
    "radians": (of("theta,phi,gain_dbi", lambda t, p, g: (*np.radians([t, p]), g)), "angles", "rad"),
    "linear": (of("theta,phi,gain", lambda t, p, g: (t, p, 10 ** (g / 10))), "unit", "linear"),
    "dB named as linear": (table("theta,phi,gain_linear", ROWS), "unit", "dbi"),
}


@pytest.mark.parametrize("name", UNCLEAR)
def test_it_asks_and_its_example_answers(name):
    text, answer, example = UNCLEAR[name]
    with pytest.raises(Unanswered) as raised:
        read(text)
    assert (raised.value.answer, raised.value.example) == (answer, example)
    assert_is_the_beam(read(text, **{answer: example}))


@pytest.mark.parametrize(
    "text",
    [
        table("", [(1500 + 10 * k, 9 - k) for k in range(9)]),
        table("", [(1 + k, 9 - k**2 / 99) for k in range(40)]),
        table("", [(1 + k / 10, 9 - k**2) for k in range(9)]),
        of("", lambda theta, gain: (gain, theta), CUT),
        of("", lambda theta, gain: (theta, gain, gain - 1), CUT),
        table("", [(t, p, g) for p, t, g in ROWS if t <= 180 and p <= 180]),
    ],
    ids=["MHz", "1 to 40 GHz", "GHz", "gain first", "two gains", "φ first, over half a turn"],
)
def test_the_documented_order_needs_ranges_that_fit(text):
    with pytest.raises(Unanswered, match="no name says"):
        read(text)


@pytest.mark.parametrize("first", ["Freq [GHz]", "f_MHz", "Time (s)", "x [mm]", "Length / mm", "distance", "t_ns"])
def test_a_curve_against_something_else_is_no_pattern(first):
    with pytest.raises(PatternError, match="not a pattern"):
        read(table(f"{first},Gain (dBi)", CUT))


@pytest.mark.parametrize("second", ["Phase (deg)", "ang_deg(rETheta) []", "width [mm]", "dB(S(1,1))"])
def test_a_phase_or_a_variable_is_no_gain(second):
    with pytest.raises(PatternError, match=r"not a gain|no column is named as a gain"):
        read(table(f'theta,"{second}"', CUT))


def test_the_axis_is_asked_for_when_the_peak_does_not_show_it():
    text = of("az,el,gain_dbi", lambda a, e, g: (a + 90, e, g), AZ_EL)
    with pytest.raises(Unanswered, match="azimuth 100°, elevation 17°"):
        read(text)
    assert read(text, axis="zenith").sets[0].peak[1:] == (73, 100)
    assert read(text, axis="nadir").sets[0].peak[1:] == (107, 100)


def test_swapped_names_show_at_the_pole():
    assert "swapped" in inspected(read(table("phi,theta,gain_dbi", ROWS))).guesses[0]
    assert inspected(read(table("theta,phi,gain_dbi", ROWS))).guesses == ()


def test_a_beam_too_narrow_for_its_gain_may_be_in_radians():
    with pytest.raises(Unanswered, match="theta_rad"):
        read(of("theta,gain_dbi", lambda theta, gain: (np.radians(theta), gain), CUT))
    assert read(of("theta,gain_dbi", lambda theta, gain: (theta / 24, gain + 28), CUT)).sets[0].peak.level_db == 45


def test_a_nameless_narrow_beam_is_in_degrees_if_its_gain_says_so():
    assert read(of("", lambda theta, gain: (theta / 24, gain + 28), CUT)).sets[0].peak.level_db == 45
    with pytest.raises(Unanswered, match="in degrees"):
        read(of("", lambda theta, gain: (np.radians(theta / 24), gain + 28), CUT))


def test_two_principal_cuts_in_azimuth_and_elevation():
    rows = [(a, 0, 9 - abs(a)) for a in range(-20, 21, 5)] + [(0, e, 9 - 2 * abs(e)) for e in range(-15, 16, 5)]
    (found,) = read(table("az,el,gain_dbi", rows)).sets
    assert found.grid.gain_db_at(files.direction(10, [0, 45, 90])) == pytest.approx([-1, -6, -11])


def test_both_hands_of_each_cut_are_added():
    names = (f"\"dB(Gain{hand}) [] - Freq='2GHz' Phi='{phi}deg'\"" for hand in ("LHCP", "RHCP") for phi in (0, 90))
    (found,) = read(f"Theta [deg],{','.join(names)}\n0,7,7,7,7\n10,0,-60,-60,-3\n").sets
    assert found.grid.gain_db_at(files.direction([0, 10, 10], [0, 0, 90])) == pytest.approx([10.01, 0, -3], abs=0.005)


def test_another_sweep_is_named_and_becomes_sets():
    text = table("h [mm],theta,gain_dbi", [(h, theta, gain + h) for h in (1, 2) for theta, gain in CUT])
    with pytest.raises(Unanswered, match=r"where 'h \[mm\]' differs") as raised:
        read(text)
    sets = read(text, columns=raised.value.example).sets
    assert [(each.name, each.peak.level_db) for each in sets] == [("h [mm] 1", 18), ("h [mm] 2", 19)]


@pytest.mark.parametrize("first_delimiter", [" ", ",", ";"])
def test_rows_divided_in_another_way_are_kept(first_delimiter):
    text = table("% angle [deg] gain [dB]", CUT[:3], first_delimiter) + table("", CUT[3:], "\t")
    assert read(text).sets[0].grid.gain_db.ravel() == pytest.approx([gain for _, gain in CUT])


def test_no_row_is_left_out_unannounced():
    text = table("theta,gain_dbi", CUT)
    assert inspected(read(text + "44,nan\n48,\n52,#N/A\n")).guesses == (
        "Rows without a gain are left out: 3, the first on line 13.",
    )
    assert read("11\n" + table("", CUT)).guesses[0].endswith("are left out: 1.")
    assert "(1) are left out" in read(table("theta,phi,gain_dbi", [(20, 360, 0), *ROWS])).assumptions[0]


def test_an_overlap_is_averaged():
    rows = [(angle, -min(angle, 360 - angle) / 5) for angle in range(0, 361, 10)]
    file = read(table("Angle,Amplitude (dB)", [*rows, (370, -3)]))
    assert file.sets[0].grid.gain_db_at(files.direction([10], 0)) == pytest.approx(-2.5)
    assert "averaged" in inspected(file).guesses[0]


def test_a_field_is_not_read_from_some_of_its_parts():
    with pytest.raises(PatternError, match="column 4, which holds text such as"):
        read(files.hfss_re_im().replace(",-", ",\u2013"))
    with pytest.raises(PatternError, match="lacks its real or its imaginary part"):
        read(files.hfss_re_im().replace("im(rEPhi)", "notes"))


def test_a_damaged_cell_counts_only_in_a_column_that_is_used():
    text = of("theta,gain_dbi,phase", lambda theta, gain: (theta, gain, "oops" if theta == 4 else theta), CUT)
    assert read(text).sets[0].peak.level_db == 17
    with pytest.raises(PatternError, match="line 3: expected a number in column 3; got 'oops'"):
        read(text, columns="theta,skip,gain")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("theta,gain,skip", "has 2 columns"), ("theta,phi", "must be the gain"), ("gain,gain", "directions need")],
)
def test_answers_that_do_not_fit_the_table(columns, cause):
    with pytest.raises(Unanswered, match=cause):
        read(table("", CUT), columns=columns)


@pytest.mark.parametrize(
    "top",
    [
        "freq : {mhz} MHz\nTheta Phi Gain(dB)",
        "# Frequency = {ghz}e9\n# theta phi gain_dbi",
        "Horn, run {mhz}\nFrequency (GHz): {ghz}\ntheta phi gain_dbi\ndeg deg dBi\n-----",
        "theta phi gain_dbi\n% f={ghz}GHz",
        "Far field at frequency {mhz} MHz",
        "{mhz} MHz",
    ],
)
def test_a_block_for_each_frequency(top):
    blocks = (
        of(top.format(mhz=f, ghz=f / 1000), lambda t, p, g, f=f: (t, p, g - f / 100), ROWS, " ") for f in (900, 1600)
    )
    text = "\n".join(blocks)
    for file in (read(text), read(text, columns="theta,phi,gain")):
        assert [each.frequency_hz for each in file.sets] == pytest.approx([9e8, 1.6e9])
        assert [each.peak.level_db for each in file.sets] == pytest.approx([4, -3])


def test_blocks_under_the_same_header_are_joined_and_under_another_are_refused():
    first, second = (table("f_ghz,theta,gain_dbi", ((f, *row) for row in CUT)) for f in (1, 2))
    assert [each.frequency_hz for each in read(first + second).sets] == [1e9, 2e9]
    with pytest.raises(PatternError, match="line 13: expected a number"):
        read(first + second.replace("theta,gain_dbi", "gain_dbi,theta"))


def question(text, **answers):
    with pytest.raises(Unanswered) as raised:
        read(text, **answers)
    return raised.value


def test_measured_cuts_are_suggested_as_cuts():
    angles = [(t + 0.3 - p / 450, p - 0.01) for p in (0, 90) for t in range(-175, 176, 5)]
    text = table("", ((t, p, 12 - min(12 * (t / 40) ** 2, 30)) for t, p in angles))
    assert question(text).example == "theta,phi,gain"


UNSUPPORTED = {
    "smooth phases": of("", lambda t, p, g: (t, p, g - 3, g - 3, 40 - t / 4, 35 - t / 5)),
    "only a phase": of("", lambda a, e, g: (a, e, 2.5 * a), AZ_EL),
    "latitude and longitude": of("", lambda a, e, g: (45 + e / 4, 20 + a, g), AZ_EL),
    "either may be the azimuth": of("", lambda a, e, g: (e, a, g), AZ_EL),
    "noise": table(
        "", ((a, e, g) for (a, e, _), g in zip(AZ_EL, np.random.default_rng(1).normal(size=9999), strict=False))
    ),
    "a beam overhead, or a monopole": table(
        "", ((e, a, 9 - (90 - e) / 2) for e in range(0, 91, 5) for a in files.PHIS)
    ),
    "a wide beam overhead": table("", ((a, e, e / 9) for e in range(0, 91, 5) for a in files.PHIS)),
    "a slope": of("", lambda a, e, g: (a, e, (a + e) / 9), AZ_EL),
    "frequencies": table("", [(1500 + 10 * k, 9 - k**2) for k in range(9)]),
    "H and V, which may be cuts": table(
        "set,angle,gain_dbi", ((k, t, g - t * (k == "V")) for k in "HV" for t, g in CUT)
    ),
    "a row number": table("run,theta,gain_dbi", ((k, t, g - k // 11) for k, (t, g) in enumerate(CUT * 2))),
    "two of something": table("port2,theta,gain_dbi", ((k, t, g - 9 * k) for k in (0, 1) for t, g in CUT)),
}


@pytest.mark.parametrize("name", UNSUPPORTED)
def test_without_support_it_shows_the_ranges_and_suggests_nothing(name):
    asked = question(UNSUPPORTED[name])
    last = [float(line.split(",")[-1]) for line in UNSUPPORTED[name].splitlines() if line[-1:].isdigit()]
    assert (asked.answer, asked.example) == ("columns", "")
    assert f"{min(last):.4g} to {max(last):.4g})" in str(asked)


def test_named_places_on_the_ground_are_no_pattern():
    with pytest.raises(PatternError, match="places on the ground"):
        read(table("Latitude (deg),lon,gain_dbi", ROWS))


LOSSES = {
    "nameless": table("", ((t, 17 - g) for t, g in CUT)),
    "a full turn": table(
        "azimuth,level (dB)", ((a, min(12 * (min(a, 360 - a) / 24) ** 2, 35)) for a in range(0, 360, 2))
    ),
    "called dBi": table("theta,gain_dbi", ((t, 17 - g) for t, g in CUT)),
    "up to the zenith": table("elevation,gain", ((90 - t, 17 - g) for t, g in CUT)),
    "a grid": table("az,el,dB", ((a, e, (a**2 + e**2) / 48) for a in range(-40, 41, 4) for e in range(-40, 41, 4))),
}


@pytest.mark.parametrize("name", LOSSES)
def test_db_below_the_peak_are_asked_about(name):
    asked, file = question(LOSSES[name]), read(LOSSES[name], unit="loss")
    assert (asked.answer, asked.example, file.level) == ("unit", "loss", "relative")
    grid, peak = about_its_peak(file.sets[0])
    assert [peak.level_db, *measured(grid).widths_deg] == pytest.approx([0, 24, 24], abs=0.3)


def test_an_isoflux_beam_is_no_table_of_losses():
    assert read("theta,gain_dbi\n0,0\n30,2\n60,6\n").sets[0].peak.level_db == 6


def in_rows(name, labels, shares=(0.2, 0.8, 1, 0.5)):
    parts = zip(labels, shares, strict=False)
    return table(f"{name},theta,phi,gain_dbi", ((k, t, p, g + 10 * np.log10(s)) for k, s in parts for t, p, g in ROWS))


@pytest.mark.parametrize(
    "text",
    [
        in_rows("pol", (0, 90)),
        in_rows("Polarization (deg)", (0, 90, 45, 135)),
        in_rows("Rx pol", ("a", "b")),
        in_rows("channel", ("H", "V")),
        in_rows("trace", ("X-pol", "Co-pol")),
        in_rows("field", ("E_theta", "E_phi", "Total")),
        in_rows("type", ("LHCP", "RHCP", "H", "V")),
    ],
    ids=lambda text: text.split(",")[0],
)
def test_polarisations_in_rows_are_added(text):
    assert_is_the_beam(file := read(text))
    assert file.sets[0].peak == pytest.approx((13, 20, 60), abs=1e-3) and not inspected(file).guesses


def test_the_user_can_call_any_column_the_polarisation():
    text = in_rows("horn_deg", (0, 90))
    assert question(text).example == ""
    assert_is_the_beam(file := read(text, columns="pol"))
    assert "'0' and '90' are added in power" in file.normalisation
    assert "no two are known" in str(question(in_rows("pol", (1, 2, 3))))


def test_a_polarisation_that_only_labels_beams_or_planes_adds_nothing():
    beams = table("beam,pol,theta,gain_dbi", ((*key, *row) for key in ((1, "R"), (2, "L")) for row in CUT))
    planes = table("pol,phi,theta,gain_dbi", ((*key, *row) for key in (("H", 0), ("V", 90)) for row in CUT))
    assert [[each.peak.level_db for each in read(text).sets] for text in (beams, planes)] == [[17, 17], [17]]


@pytest.mark.parametrize(
    ("header", "second"), [("", "column 4"), ("theta,phi,Co-pol (dB),Cross-pol (dB)", "'Cross-pol (dB)'")]
)
def test_columns_that_the_user_calls_parts_are_added_and_named(header, second):
    assert_is_the_beam(
        file := read(of(header, lambda t, p, g: (t, p, g - 3.01, g - 3.01)), columns="theta,phi,part,part")
    )
    assert f"Added to it, in power: {second}." in file.normalisation
