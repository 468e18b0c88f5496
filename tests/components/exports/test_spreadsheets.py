import csv
import io
import json
from dataclasses import replace
from itertools import islice

import pytest

from components.kit.sheets import as_csv
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.tabs import SHEETS
from engine import Scenario, import_pattern
from tests import pattern_files as files
from tests.servers import ROOT

# What the released commit 90baad0 wrote for this address, before its `notes`.
RELEASED_HEADERS = json.loads((ROOT / "tests/fixtures/sheet-headers-v2.json").read_text(encoding="utf-8"))
ADDRESS = "?v=2&array_elements=7&rings=1,6&aperture_wavelengths=2.3&model=real&sizing=off&frontier=off"
ADDRESS += "&c1=Small&c1.design=tapered&c1.aperture_wavelengths=2"


def rows(name, document):
    return list(csv.DictReader(io.StringIO(as_csv(SHEETS[name], Study(document)).decode("utf-8-sig"))))


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASED_HEADERS)
def test_released_columns_keep_their_names_and_places(name):
    bare = replace(SHEETS[name], rows=lambda study: islice(SHEETS[name].rows(study), 1))  # the rows cost far more
    header = as_csv(bare, Study(Document.at(ADDRESS)[0])).decode("utf-8-sig").splitlines()[0]
    assert header.startswith(RELEASED_HEADERS[name] + ",")
    assert header.endswith(",notes")


def test_a_new_column_stands_after_the_names_which_were_released_before_it():
    header = list(rows("outage", Document.at("?designs=tapered&rings=1,3&pin=1")[0])[0])
    assert header[:4] == ["users_per_cell", "tapered_outage_probability", "tapered_name", "tapered_users_total"]
    assert header[-2:] == ["baseline_tapered_outage_percent", "notes"]


@pytest.mark.parametrize(("name", "cell"), [("horn.csv", "horn.csv"), ("=1+1", "name: =1+1")])
def test_a_designs_name_stands_beside_its_key_and_is_no_formula(tmp_path, name, cell):
    (tmp_path / "a.csv").write_text(files.round_beam())
    scenario = import_pattern(Scenario(designs="tapered"), tmp_path / "a.csv").keeping("tapered", "Kept")
    document, _ = Document(scenario.replace(designs="imported")).edited({"pattern_name": name})
    named = [(row["design"], row["design_key"], row["design_name"]) for row in rows("results", document)[:2]]
    assert named[1] == ("candidate: Kept", "c1", "Kept")
    assert named[0] == ("imported", "imported", cell)
    assert rows("outage", document)[5].items() >= {"imported_name": cell, "c1_name": "Kept"}.items()
