"""The buttons that choose a preset or start a download. That a click reaches them is for the browser's tests."""

import json
import re

import pytest
from plotly.io.json import to_json_plotly

from components.exports.files import EXPORTS
from components.kit.state.document import Document
from components.kit.state.request import Outcome, Request
from components.kit.state.study import Study
from components.kit.widgets.controls import Controls
from components.page import header
from components.tabs import SCREENS
from engine.inputs.presets import PRESETS

CONTROLS = Controls(Outcome(Document(), {}, set()), ())


def test_each_preset_in_turn_sets_its_fields_its_name_and_what_the_page_leads_with():
    ids = list(header.layout(CONTROLS))
    steps = {each["label"]: json.loads(each["step"]) for each in ids if isinstance(each, dict) and "step" in each}
    document = Document()
    for preset in (*PRESETS.values(), PRESETS["table1"]):
        outcome = Request(address=document.address, steps=[steps[preset.label]]).outcome()
        document = outcome.document
        assert not outcome.errors and document.scenario.differences(preset.scenario).keys().isdisjoint(preset.fields)
        assert header.PANELS[0].value(Study(document)) == preset.label
        assert document.view.curves == ("sinr" if preset.is_calibration else "outage")


@pytest.mark.parametrize("screen", SCREENS)
def test_every_download_button_names_an_export(screen):
    layout = to_json_plotly(SCREENS[screen].layout(CONTROLS))
    files = re.findall(r'"data-download":"([^"]+)"', layout)
    files += re.findall(r'data-download="([^"]+)"', header.EXPORTS.content(Study(Document())))
    pictures = {f"{name}.figure" for name in re.findall(r'"data-picture":"([^"]+)\.', layout)}
    assert files and len(pictures) == len(SCREENS[screen].charts)
    assert {*files, *pictures} <= EXPORTS.keys()
