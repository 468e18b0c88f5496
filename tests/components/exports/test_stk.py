import io
from zipfile import ZipFile

import pytest

from components.compare.stk import stk_patterns_zip
from engine import InputError, Scenario, evaluate, import_pattern


@pytest.mark.slow
@pytest.mark.parametrize(
    "original",
    [
        Scenario(designs="tapered", rings="1,6", aperture_wavelengths=2.3),
        Scenario(designs="shaped", rings="1,6", array_elements=19),
        Scenario(designs="tapered", rings="1,3", aperture_wavelengths=6),
    ],
    ids=["tapered", "shaped", "narrow beams"],
)
def test_the_beams_read_back_to_within_one_percent(original, tmp_path):
    ZipFile(io.BytesIO(stk_patterns_zip(original, *original.designs))).extractall(tmp_path / "beams")
    paths = sorted((tmp_path / "beams").iterdir())
    assert len(paths) == original.cell_count
    scenario = import_pattern(original, *paths)
    for serving in ("strongest", "cell"):
        exported, read_back = evaluate(scenario.replace(serving=serving)).designs.values()
        assert read_back.users == pytest.approx(exported.users, rel=0.01)


def test_a_single_beam_reads_back_where_it_stands(tmp_path):
    original = Scenario(designs="shaped", rings="1")
    ZipFile(io.BytesIO(stk_patterns_zip(original, "shaped"))).extractall(tmp_path)
    exported, read_back = evaluate(
        import_pattern(original, *tmp_path.glob("*.pattern"), files="beams")
    ).designs.values()
    assert read_back.users == pytest.approx(exported.users, rel=0.01)


def test_a_design_that_the_scenario_lacks():
    with pytest.raises(InputError, match="no imported design"):
        stk_patterns_zip(Scenario(), "imported")
