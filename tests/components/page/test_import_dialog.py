import base64
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from components.importing import form as import_form
from components.importing.demand_dialog import use_step
from components.importing.demand_preview import demand_map
from components.importing.review import Given, import_step, reviewed
from engine import Scenario
from engine.demand import stored
from engine.demand.formats.points import Answers
from engine.demand.importing import read_demand
from engine.patterns.description import stored_description
from engine.patterns.reading import parse
from engine.patterns.staging import stage
from engine.patterns.store import DEMAND, store
from tests import pattern_files as files
from tests.page_client import DEPENDENCIES, UPDATE


def parsed(**texts):
    return [parse(name, text.encode()) for name, text in texts.items()]


def test_the_pictures_are_valid_figures():
    given = Given({})
    props = import_form.following(reviewed(parsed(set=files.grd(7, beams=(60, 180))), given), given, 1, [])
    assert props["import-caption"].startswith("2 beams. Highest peak 13.00 dBi at θ 20°, φ 60°")
    marks = go.Figure(props["import-map"]).data[1]
    assert (marks.x, marks.y) == (pytest.approx([10, -20]), pytest.approx([17.32, 0], abs=0.01))
    assert len(go.Figure(props["import-cuts"]).data) == 2


def test_separate_antennas_are_stored_each_with_its_description():
    both = parsed(horn=files.round_beam(), dish=files.ffs(frequencies=(1e9, 2e9)))
    horn, dish = import_step(both, Given({"files": "antennas", "pick": "2"}))["imported"]
    assert [(each["pattern_name"], "serving" in each) for each in (horn, dish)] == [("horn", False), ("dish", False)]
    assert stored_description(dish["pattern"]).answered.pick == 2
    store.remove(dish["pattern"])
    assert [len(stored_description(each["pattern"]).files) for each in (horn, dish)] == [1, 0]


def test_a_question_about_an_antenna_that_is_not_shown_still_blocks():
    both = parsed(horn=files.round_beam(), measured=files.round_beam("theta,gain", -40))
    assert str(reviewed(both, Given({"files": "antennas"})).problem).startswith("measured: The levels peak at -23.0")


def fill(client, upload=None, reopen=None):
    (callback,) = (each for each in client.get(DEPENDENCIES).json if "import-body" in each["output"])
    inputs = [each | {"value": value} for each, value in zip(callback["inputs"], (upload, reopen), strict=True)]
    outputs = [{"id": f"import-{name}", "property": "children"} for name in ("body", "heading")]
    call = {"output": callback["output"], "outputs": outputs, "inputs": inputs, "state": callback["state"]}
    return client.post(UPDATE, json=call)


def test_a_pattern_without_a_description_still_shows_its_picture(client):
    identity = import_step(parsed(horn=files.round_beam()), Given({}))["imported"]["pattern"]
    (store.descriptions / f"{identity}.json").unlink()
    text = fill(client, reopen={"pattern": identity}).text
    assert "Peak 17.00 dBi on the axis" in text and "No description" in text


def test_columns_that_the_ranges_support_are_filled_in_and_can_be_used(client):
    grid = parsed(grid=files.table("", files.az_el_samples()))
    text = fill(client, upload={"status": 200, "text": stage(grid)}).text
    assert '"suggested":["az","el","gain"]' in text and "beamwidth 39." in text
    assert re.search(r'"id":"import-suggested"[^}]*"hidden":false', text)
    assert import_step(grid, Given({"columns": ["az", "el", "gain"]}))["imported"]["pattern_name"] == "grid"


def test_stores_that_the_page_did_not_write(client):
    assert fill(client, upload={"status": "fine"}).status_code == 400
    assert fill(client, reopen={"pattern": "../x"}).status_code == 400
    assert "expired" in fill(client, upload={"status": 200, "text": "../patterns/x"}).text
    assert "status 413" in fill(client, upload={"status": 413, "text": "<h1>Too large</h1>"}).text


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


def demand_data(tmp_path, text):
    (tmp_path / "sites.csv").write_text(text)
    return read_demand(tmp_path / "sites.csv", "sites.csv", Answers())[0]


@pytest.mark.slow
def test_a_demands_map_shows_its_weights_across_180(tmp_path):
    points = stored.decode(demand_data(tmp_path, "lat,lon,weight\n-18,178,1000\n-17,-179,10")).demand
    marks = go.Figure(demand_map(points)).data[1]
    assert [list(unpacked(each)) for each in (marks.x, marks.marker.color)] == [[181, 178], [1, 3]]
    cells = go.Figure(demand_map(points.merged(1))).data[0]
    assert np.nansum(10 ** unpacked(cells.z)) == pytest.approx(1010)


def test_using_a_demand_clears_a_market_that_misses_it_and_says_if_nothing_changes(tmp_path):
    data = demand_data(tmp_path, "lat,lon\n25.6,85.1")
    step = use_step(data, Scenario(market="India"))
    assert "market" not in step
    assert use_step(data, Scenario(market="Peru"))["market"] == []
    assert use_step(data, Scenario(demand=step["demand"])) == {"notice": "sites.csv is the demand already."}
    store.remove(step["demand"], DEMAND)
    assert use_step(data, Scenario(demand=step["demand"])) == step
