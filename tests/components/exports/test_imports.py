"""A study with an imported pattern, on another machine: saved whole, or exported without the pattern."""

import base64
import io

import pytest

from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.text import imports
from engine import Scenario, evaluate, import_pattern
from engine.patterns.store import store
from tests import pattern_files as files
from tests.components.figures.plots import said_on
from tests.page_client import ask

OWN = Scenario(designs="tapered", rings=(1, 3), aperture_wavelengths=1.7)
NOTE = "“Horn”. "


@pytest.fixture
def with_horn(tmp_path):
    (tmp_path / "horn.csv").write_text(files.round_beam())
    return OWN.keeping("imported", "Horn", pattern=import_pattern(OWN, tmp_path / "horn.csv", peak_dbi=16.5).pattern)


def pattern_of(scenario):
    return dict(scenario.candidates[0].settings)["pattern"]


def fetched(client, name, document):
    while (response := client.get(f"/export/{name}{document.address}")).status_code == 202:
        pass
    return response


def test_the_study_file_opens_where_the_pattern_was_never_imported(client, command, tmp_path, with_horn):
    document, users = Document(with_horn, baseline=OWN), evaluate(with_horn).candidates["Horn"].users
    (tmp_path / "a.beamcap").write_bytes(saved := fetched(client, "study.beamcap", document).data)
    store.remove(pattern_of(with_horn))
    form = {"files": (io.BytesIO(saved), "a.beamcap")}
    text = client.post("/patterns/study", data=form, headers={"X-Requested-With": "beamcap"}).data
    assert Request(address="", steps=[{"file": base64.b64encode(text).decode()}]).outcome().document == document
    assert "Its peak of 16.5 dBi was given at the import." in imports.assumptions(pattern_of(with_horn))
    store.remove(pattern_of(with_horn))
    status, found, _ = command("evaluate", tmp_path / "a.beamcap", "--json")
    assert (status, found["candidates"]["Horn"]["users_per_cell"]) == (0, int(users))


def test_the_menu_offers_the_study_file_only_where_there_are_imports(client, with_horn):
    for document, is_offered in ((Document(OWN), False), (Document(OWN, baseline=with_horn), True)):
        assert ("study.beamcap" in ask(client, address=document.address).parts["exports.children"]) == is_offered


@pytest.mark.slow
@pytest.mark.parametrize("name", ["results.csv", "power.csv", "slide.figure", "outage.figure", "short-report.html"])
@pytest.mark.parametrize("where", ["", " of the baseline"])
def test_an_export_goes_on_without_a_missing_pattern_and_says_so(client, with_horn, name, where):
    document = Document(OWN, baseline=with_horn) if where else Document(with_horn)
    assert b"Left out" not in fetched(client, name, document).data
    store.remove(pattern_of(with_horn))
    response = fetched(client, name, document)
    assert f"Left out{where}: {NOTE}" in (said_on(response.data) if name.endswith("figure") else response.text)


def test_what_is_only_of_a_missing_pattern_is_refused_with_the_reason(client, command, tmp_path, with_horn):
    store.remove(pattern_of(with_horn))
    for name, scenario in (("gain-c1.csv", with_horn), ("results.csv", with_horn.replace(designs=()))):
        response = fetched(client, name, Document(scenario))
        assert response.status_code == 400 and "import" in response.text.lower()
    (tmp_path / "a.json").write_text(Document(with_horn).file, encoding="utf-8")
    assert command("evaluate", tmp_path / "a.json")[0] == 2
