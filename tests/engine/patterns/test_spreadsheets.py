"""Workbooks, tables laid out for reading, and levels rounded until they tie. Each file is written from a formula."""

import io
from zipfile import ZipFile, ZipInfo

import numpy as np
import pytest

from engine import PatternError, Scenario, evaluate, import_pattern
from engine.patterns import workbooks
from engine.patterns.answers import Answers
from engine.patterns.interpreting import interpret
from tests import pattern_files as files
from tests.demand_files import workbook
from tests.pattern_files import read


def cut(peak_dbi=7):
    return [["Theta (deg)", "Gain (dBi)"], *([theta, peak_dbi - 12 * (theta / 80) ** 2] for theta in range(-90, 91, 5))]


def padded(data):
    """Adds the block of zeros that Excel puts in the header of a workbook's first entry."""
    with ZipFile(io.BytesIO(data)) as source, ZipFile(content := io.BytesIO(), "w") as target:
        for name in source.namelist():
            entry = ZipInfo(name)
            entry.extra = b"\x20\xa2\x04\x02" + bytes(516)
            target.writestr(entry, source.read(name))
    return content.getvalue()


WORKBOOKS = {
    "plain": workbook(Cut=cut()),
    "padded": padded(workbook(Cut=cut())),
    "under a title, away from the corner": workbook(Cut=[["Patch 3, measured"], [], *([None, *row] for row in cut())]),
    "with other sheets": workbook(
        Notes=[["By the range"]], S11=[["Freq (GHz)", "S11 (dB)"], [1, -9], [2, -20]], Cut=cut()
    ),
}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook_is_read(kind):
    file = read(WORKBOOKS[kind])
    assert ([each.peak for each in file.sets], file.level, file.format_label) == (
        [(7, 0, 0)],
        "dbi",
        "Excel sheet 'Cut'",
    )


def test_it_asks_which_sheet_if_several_could_be_meant():
    data = workbook(Low=cut(7), Notes=[["none"]], High=cut(8))
    with pytest.raises(PatternError, match="The choices are 'Low', 'High'") as asked:
        read(data)
    assert (asked.value.answer, asked.value.example) == ("sheet", "Low")
    assert read(data, sheet="high").sets[0].peak.level_db == 8
    with pytest.raises(PatternError, match="no sheet 'Notes' holds a table"):
        read(data, sheet="Notes")


def test_workbooks_that_are_refused(monkeypatch):
    with pytest.raises(PatternError, match="line 3: expected a number in column 2"):
        read(workbook(Cut=[*cut()[:2], [-85, "high"], *cut()[3:]]))
    with pytest.raises(PatternError, match=r"old \.xls"):
        read(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500))
    monkeypatch.setattr(workbooks, "MOST_CELLS", 50)
    with pytest.raises(PatternError, match="more than 50 cells"):
        read(workbook(Cut=cut()))


@pytest.mark.parametrize("text", [files.side_by_side(), files.side_by_side(short_first=True)], ids=["long", "short"])
def test_cuts_side_by_side_keep_their_own_angles(text):
    file = read(text)
    assert [each.peak for each in file.sets] == [(-40, 0, 0)] * 2
    assert sorted(each.grid.y[-1] for each in file.sets) == [90, 180]
    (grid,) = interpret([file], Answers(sets="cuts", peak_dbi=7))[0].grids
    assert grid.gain_db_at(files.direction(60, [0, 90, 180, 270])) == pytest.approx(7 - 6.75)


@pytest.mark.parametrize("elevations", [range(0, 151, 10), range(0, 91, 10)], ids=["from the axis", "from the horizon"])
def test_a_matrix_with_an_elevation_in_each_columns_name(elevations):
    file = read(files.elevation_columns(elevations))
    assert ([each.peak for each in file.sets], file.level) == ([(-10, 20, 60)], "relative")


def test_a_column_of_such_a_matrix_can_still_be_picked_as_a_cut():
    assert len(read(files.elevation_columns(), pick=2).sets) > 2


def rounded(header, angles, gain_dbi):
    return files.table(header, ([*np.atleast_1d(each), round(float(gain_dbi(each)), 1)] for each in angles))


def off_axis_dbi(angles):
    return 7 - 12 * (np.degrees(np.arccos(min(files.direction(*angles) @ files.direction(20, 60), 1))) / 80) ** 2


TIES = {
    "a cut": (rounded("theta,gain_dbi", range(-90, 91, 2), lambda t: 7 - 12 * (t / 80) ** 2), (0, 0)),
    "half a cut": (rounded("theta,gain_dbi", range(90, -1, -2), lambda t: 7 - 12 * (t / 80) ** 2), (0, 0)),
    "between samples": (rounded("theta,gain_dbi", range(-89, 90, 2), lambda t: 7 - 12 * ((t - 10) / 80) ** 2), (10, 0)),
    "a grid": (rounded("theta,phi,gain_dbi", np.mgrid[0:41:2, 0:360:5].reshape(2, -1).T, off_axis_dbi), (20, 60)),
    "two lobes": (rounded("theta,gain_dbi", range(90, -91, -2), lambda t: 7 - 12 * ((abs(t) - 50) / 80) ** 2), (50, 0)),
}


@pytest.mark.parametrize("kind", TIES)
def test_the_peak_of_a_flat_top_is_the_middle_of_its_tie(kind):
    text, peak_deg = TIES[kind]
    assert read(text).sets[0].peak[1:] == pytest.approx(peak_deg, abs=0.5)  # the samples are 2° apart


def test_a_ring_of_beams_from_a_flat_top_are_alike(tmp_path):
    rows = ([theta, *[round(7 - 12 * (theta / 80) ** 2, 1)] * 2] for theta in range(-90, 91, 2))
    (tmp_path / "flat.csv").write_text(files.table("theta,gain_dbi phi=0,gain_dbi phi=90", rows))
    scenario = import_pattern(Scenario(designs="tapered"), tmp_path / "flat.csv").replace(designs="imported")
    ring = [beam.f2 for beam in evaluate(scenario).designs["imported"].beams[1:7]]
    assert ring == pytest.approx([ring[0]] * 6, rel=1e-3)
