"""The one file that holds a study opens on a machine that has none of its imports."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from engine import InputError, Scenario, import_pattern, study_file
from engine.demand import demand_of, import_demand
from engine.inputs.scenario_file import write_scenario_file
from engine.patterns.description import stored_description
from engine.patterns.store import PATTERN, identity_of, store
from engine.study_file import imports_in, pack_study, unpack_study
from tests.demand_files import SITES


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "horn.csv").write_text("theta,relative_db\n0,0\n12,-3\n24,-12\n40,-30\n")
    (tmp_path / "sites.csv").write_text(SITES)
    return import_pattern(Scenario(demand=import_demand(tmp_path / "sites.csv")), tmp_path / "horn.csv", peak_dbi=17)


def archive(entries):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as packing:
        for name, data in entries.items():
            packing.writestr(name, data)
    return content.getvalue()


def test_a_study_opens_elsewhere_with_its_pattern_its_peak_gain_and_its_demand(scenario, tmp_path):
    text = write_scenario_file(
        scenario.replace(pattern="", designs="tapered"), "", baseline={"pattern": scenario.pattern}
    )
    packed = pack_study(text)
    store.configure(tmp_path / "elsewhere")
    assert imports_in(text) == []
    assert unpack_study(packed).decode() == text
    assert store.load(scenario.pattern).grids[0].gain_db.max() == 17
    assert stored_description(scenario.pattern).answered.peak_dbi == 17
    assert demand_of(scenario).total == 4000
    assert imports_in(f"?candidates=%22{scenario.pattern}%22") == [scenario.pattern]


def test_a_plain_scenario_file_passes_through():
    assert unpack_study(b'{"version": 1}') == b'{"version": 1}'


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("pattern", b'"polar"', b'"other"'),
        ("pattern", b'"aim_deg": [0.0', b'"aim_deg": [NaN'),
        ("pattern", b'"y": 4', b'"y": 4000000000000'),
        ("pattern", b"\x00\x00\x88A", b"\x00\x00\xc0\x7f"),  # the peak becomes NaN
        ("demand", b"\x00p\xa7@", b"\x00p\xa7\xc0"),  # 3000 becomes negative
        ("demand", b'"name":"sites.csv"', b'"name":""'),
    ],
)
def test_an_unsound_import_is_refused_even_under_its_own_hash(scenario, tmp_path, kind, old, new):
    sound = ZipFile(io.BytesIO(pack_study(write_scenario_file(scenario, "")))).read(f"{getattr(scenario, kind)}.{kind}")
    name = identity_of(forged := sound.replace(old, new))
    store.configure(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="damaged"):
        unpack_study(archive({"scenario.json": f'{{"{kind}": "{name}"}}', f"{name}.{kind}": forged}))
    assert not (tmp_path / "elsewhere").exists()


def test_a_damaged_or_oversized_file_is_refused(scenario, monkeypatch):
    text, other = write_scenario_file(scenario, ""), store.read(scenario.pattern, PATTERN) + b" "
    monkeypatch.setattr(study_file, "_MOST_UNPACKED_BYTES", 10**5)
    for data, cause in [
        (pack_study(text)[:-50], "cut short"),
        (archive({"book.xml": ""}), "no scenario.json"),
        (archive({"scenario.json": text, "filler": bytes(10**5)}), "unpacks to over"),
        (archive({"scenario.json": text, f"{scenario.pattern}.pattern": other}), "pattern .* is damaged"),
    ]:
        with pytest.raises(InputError, match=cause):
            unpack_study(data)
