import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from components.kit.sheets import as_csv
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.tabs import SHEETS
from engine import PatternError, Scenario, evaluate, import_pattern
from engine.antennas.imported import imported_antenna
from engine.antennas.tapered import taper_efficiency, taper_shape
from engine.footprint.cells import layout_of
from engine.patterns.description import stored_description
from engine.patterns.store import store
from tests import pattern_files as files

TAPERED = Scenario(designs="tapered")


@pytest.fixture
def imported(tmp_path):
    def use(*texts, scenario=TAPERED, **answers):
        paths = [tmp_path / f"{index}.txt" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return import_pattern(scenario, *paths, **answers)

    return use


def peak_dbi(scenario):
    return max(grid.gain_db.max() for grid in store.load(scenario.pattern).grids)


def test_the_tapered_shape_as_one_beam_equals_the_tapered_design(imported):
    theta_deg = np.arange(0, 90.1, 0.25)
    shape = taper_shape(3.5 * np.pi * np.sin(np.radians(theta_deg)), 20, 2)
    gains = taper_efficiency(20, 2) * (3.5 * np.pi) ** 2 * shape
    text = "theta,gain_linear\n" + "".join(f"{theta},{gain}\n" for theta, gain in zip(theta_deg, gains, strict=True))
    scenario = imported(text, scenario=TAPERED.replace(ring_gain="aperture"))
    tapered, same = evaluate(scenario).designs.values()
    assert scenario.serving == "cell"
    assert (same.users, same.worst_margin_db) == pytest.approx((tapered.users, tapered.worst_margin_db), rel=2e-3)


@pytest.mark.parametrize("text", [files.plain_csv(), "theta,gain_dbi\n-20,-7\n0,7\n20,13\n40,7\n60,-7\n"], ids=range(2))
def test_a_peak_off_the_files_axis_is_pointed_along_each_cells_axis(imported, text):
    antenna = imported_antenna(imported(text))
    assert 10 * np.log10(antenna.gain_of(np.arange(16), layout_of(TAPERED).axes)) == pytest.approx(13, abs=0.01)


@pytest.mark.parametrize("last_deg", [90, 120, 180])
def test_a_cut_in_elevation_equals_the_same_beam_off_axis(imported, last_deg):
    rows = (f"{el},{17 - min(12 * ((el - 90) / 24) ** 2, 40):.2f}\n" for el in range(0, last_deg + 1, 2))
    results = [
        evaluate(imported(text)).designs["imported"]
        for text in ("elevation,gain_dbi\n" + "".join(rows), files.round_beam())
    ]
    assert results[0].users == pytest.approx(results[1].users, rel=1e-4)


@pytest.mark.parametrize("design", ["tapered", "shaped"])
@pytest.mark.slow
def test_the_gain_export_reads_back_to_within_one_percent(imported, design):
    original = Scenario(designs=design)
    scenario = imported(as_csv(SHEETS[f"gain-{design}"], Study(Document(original))), scenario=original)
    assert scenario.serving == "strongest"
    for serving in ("strongest", "cell"):
        exported, read_back = evaluate(scenario.replace(serving=serving)).designs.values()
        assert read_back.users == pytest.approx(exported.users, rel=0.01)


def test_a_beam_that_serves_nobody_does_not_limit(imported):
    """Two flat beams 10 dB apart: β² is 1 and 0.1 over all 16 cells."""
    scenario = imported("theta,beam 1 (dBi),beam 2 (dBi)\n0,2,12\n90,2,12\n")
    result = evaluate(scenario).designs["imported"]
    assert [(beam.f2, beam.f4) for beam in result.beams] == [pytest.approx((0.6, -0.84)), pytest.approx((15, 15))]
    assert (result.beams[0].users, result.limiting_beam) == (None, 1)
    with pytest.raises(PatternError, match="2 beams and the layout 16 cells"):
        evaluate(scenario.replace(serving="cell"))


def test_a_set_is_the_same_from_one_file_or_several(imported):
    together = imported(files.grd(beams=(0, 120, 240)))
    assert imported(*(files.grd(beams=(beam,)) for beam in (0, 120, 240))).pattern == together.pattern
    assert len(evaluate(imported(files.plain_csv({"north": 90, "south": 270}))).designs["imported"].beams) == 2


def test_it_asks_for_a_frequency(imported):
    text = files.grd(beams=(0, 120), frequencies=(1.5, 1.6))
    with pytest.raises(PatternError, match=r"1: 1\.5 GHz, 2: 1\.6 GHz"):
        imported(text)
    assert imported(text, pick=2).pattern == imported(files.grd(beams=(120,))).pattern
    with pytest.raises(PatternError, match="same frequencies"):
        imported(text, files.ffd(frequencies=(1e9, 2e9)), pick=1)


def test_it_asks_whether_sets_are_beams_unless_they_point_apart(imported):
    with pytest.raises(PatternError, match="beams or frequencies"):
        imported(files.cut((60, 60)))
    assert imported(files.cut((60, 60)), sets="beams").serving == "strongest"
    with pytest.warns(UserWarning, match="taken as beams"):
        assert imported(files.cut((60, 180))).serving == "strongest"


def test_it_asks_for_the_peak_of_relative_levels(imported):
    for text in (files.round_beam("theta,gain", -17), files.round_beam("theta,normalised (dB)"), files.cst("E", "")):
        with pytest.raises(PatternError, match="peak gain is needed"):
            imported(text)
        assert peak_dbi(imported(text, peak_dbi=12.5)) == pytest.approx(12.5)
    with pytest.warns(UserWarning, match="taken as 17.00 dBi"):
        imported(files.round_beam("theta,gain"))


def test_a_full_store_refuses_and_keeps_what_it_has(imported, data_folder):
    store.configure(quota_bytes=1000)
    kept = imported(files.round_beam())
    with pytest.raises(PatternError, match="store is full"):
        imported(files.plain_csv())
    assert imported(files.round_beam()) == kept
    assert [path.stem for path in (data_folder / "patterns").iterdir()] == [kept.pattern]


def test_a_removed_or_damaged_pattern_asks_for_its_file_and_importing_mends_it(imported, data_folder, cold_cache):
    scenario = imported(files.round_beam())
    (path,) = (data_folder / "patterns").iterdir()
    path.write_bytes(path.read_bytes()[:-4] + b"\0\0\0\0")
    with pytest.raises(PatternError, match="damaged"):
        evaluate(scenario)
    assert evaluate(imported(files.round_beam())).designs["imported"].users > 0
    store.remove(scenario.pattern)
    with pytest.raises(PatternError, match="Import its file again"):
        evaluate(scenario)


def test_an_unwritable_data_folder_names_the_setting(imported, data_folder):
    data_folder.write_text("a file where the folder should be")
    with pytest.raises(PatternError, match="BEAMCAP_DATA_DIR"):
        imported(files.round_beam())


def test_a_description_of_the_first_version_opens_whole():
    """The fixture is as commit 90baad0 wrote it."""
    fixture, identity = Path(__file__).parents[2] / "fixtures" / "description-v1.json", "0" * 32
    store.descriptions.mkdir(parents=True)
    shutil.copy(fixture, store.descriptions / f"{identity}.json")
    opened = stored_description(identity)
    assert opened.model_dump(mode="json", exclude_defaults=True) == json.loads(fixture.read_text(encoding="utf-8"))
    assert (opened.answered.columns, opened.answered.pick) == (("frequency", "az", "el", "gain"), 2)
