"""A tab's screen, sidebar, slide, report and files show one answer from one model."""

import html
import io
import re
import zipfile

import pytest

from components.exports.files import exported
from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.state.study import Study
from components.kit.text.field_help import field_help
from components.kit.text.headline import model_words
from components.kit.widgets.controls import control_values
from components.page.frame import live_fields
from components.tabs import PRESENT, SCREENS
from engine import Scenario, datasheet
from engine.inputs.field_lists import LINE_UP_FIELDS
from engine.inputs.fields import as_text
from tests.components.nudging import fields_on, numbers_on, perturbed

SMALL = "?v=4&designs=tapered&rings=1,6&aperture_wavelengths=2.3&array_elements=7&bit_rate_bps=9600"
SMALL += "&terminal_eirp_dbm=36"
LOW_ORBIT = "altitude_km=1400&satellites=40&planes=8&inclination_deg=30&served_latitude_deg=10"
QUESTION = "tab=design&design_for=beams&design_beams=3&effort=quick&tolerance=0&sizing=off&search=answer"
# By screen, the views to try. Each is the smallest that has an answer.
VIEWS = {
    "compare": ["", "curves=sinr"],
    "design": [
        f"{QUESTION}&design_orbit=off",
        f"{QUESTION}&{LOW_ORBIT}",
        f"{QUESTION}&{LOW_ORBIT}&design_orbit=market&market=Fiji",
    ],
    "orbit": [f"tab=orbit&{LOW_ORBIT}"],
    "market": [f"tab=market&market=Fiji&{LOW_ORBIT}", f"tab=market&market=Fiji&service=messages&{LOW_ORBIT}"],
    "tradeoffs-ranking": ["tab=tradeoffs&question=ranking&c1=A&c1.design=tapered&c1.edge_taper_db=10"],
    "tradeoffs-antenna": ["tab=tradeoffs&question=antenna&frontier=off"],
    "tradeoffs-system": ["tab=tradeoffs&question=system"],
    "tradeoffs-link": ["tab=tradeoffs&question=link"],
    "paper": ["tab=paper"],
}
CASES = {f"{name}-{n}": view for name, views in VIEWS.items() for n, view in enumerate(views)}
MODELS = {"paper": "", "real": "model=real"}


def after(address, *steps):
    outcome = Request(address=address, steps=list(steps)).outcome()
    assert not outcome.errors
    return outcome


def slide_makers(study):
    """The tab's own slide, or else that of each of its charts, with the fields that stand on that chart's axes."""
    screen = SCREENS[study.view.screen]
    if screen.slide:
        return [(PRESENT.slide, ())]
    return [(each.slide, each.varied) for each in screen.charts if not each.is_left_out(study)]


def nudged(study, names):
    """The study after each of the fields has been given another value in its control."""
    document = study.document
    for name in sorted(names):
        if other := perturbed(document.prepared.scenario, name):
            steps = [{name: as_text(getattr(other, name))}, {"search": study.view.search}]
            document = Request(address=document.address, steps=steps).outcome().document
    return Study(document)


def text_of(report):
    return html.unescape(re.sub("<[^>]*>", " ", report.decode().partition("<body>")[2].partition("<script")[0]))


def in_the_report(study):
    labels = re.findall(r">([^<]*)</th><td>", html.unescape(exported("short-report.html", study).decode()))
    return {name for name, spec in Scenario.specs().items() if spec.label in labels}


def test_every_screen_is_tried():
    assert VIEWS.keys() == SCREENS.keys() - {"present"}


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("view", CASES.values(), ids=CASES)
def test_a_field_that_moves_the_result_is_live_and_on_the_slide_and_in_the_report(view, model):
    document, notices = Document.at(f"{SMALL}&{MODELS[model]}&{view}")
    assert not notices
    study = Study(document)
    live, reported = live_fields(study), in_the_report(study)
    for slide_of, on_an_axis in slide_makers(study):
        slide = slide_of(study)
        places = {"sidebar": live, "report": reported, "slide": {*fields_on(slide), *on_an_axis}}
        # A field that is stated everywhere may move what it likes. The others are nudged together, to save time.
        unstated = Scenario.specs().keys() - set(LINE_UP_FIELDS) - set.intersection(*places.values())
        if numbers_on(slide_of(nudged(study, unstated))) != numbers_on(slide):
            moving = [name for name in unstated if numbers_on(slide_of(nudged(study, [name]))) != numbers_on(slide)]
            lacking = {name: [place for place in places if name not in places[place]] for name in moving}
            pytest.fail(f"“{slide.headline}” moves with fields that these places lack: {lacking}")


def test_a_nudge_is_seen():
    study = Study(Document.at(SMALL)[0])
    assert numbers_on(PRESENT.slide(nudged(study, ["bit_rate_bps"]))) != numbers_on(PRESENT.slide(study))


def test_on_orbit_the_sidebar_is_that_of_the_real_system():
    for address in ("?v=4&tab=orbit", "?v=4&tab=orbit&terminal_power=limited&outside_load=0"):
        study = Study(after(address).document)
        for name in ("system_temperature_k", "terminal_eirp_dbm", "blocked_below_deg"):
            assert "idle" not in field_help(study, live_fields(study), name).style
    assert control_values(after("?v=4&tab=orbit"))["model"] == "real"
    assert control_values(after("?v=4&tab=orbit", {"tab": "compare"}))["model"] == "paper"


def test_on_orbit_an_edit_takes_effect_or_says_why_not():
    pointed = after("?v=4&tab=orbit", {"aperture_mount": "pointed"})
    assert pointed.document.prepared.scenario.aperture_mount == "pointed"
    for step in ({"model": "paper"}, {"terminal_power": "unlimited"}):
        refused = after(pointed.document.address, step)
        assert refused.document == pointed.document and "always studies the real system" in refused.notices[0]


def test_stk_patterns_saved_from_orbit_are_the_antenna_on_its_map():
    def peak_dbi(address):
        patterns = zipfile.ZipFile(io.BytesIO(exported("stk-tapered.zip", Study(Document.at(address)[0]))))
        first = min(name for name in patterns.namelist() if not name.endswith(".txt"))
        return max(map(float, patterns.read(first).decode().partition("PatternData")[2].split()[2::3]))

    scenario = Document.at(SMALL)[0].scenario
    real_dbi, paper_dbi = (datasheet(each, "tapered").peak_dbi[0] for each in (scenario.real_system(), scenario))
    assert real_dbi > paper_dbi + 1
    assert (peak_dbi(f"{SMALL}&tab=orbit"), peak_dbi(SMALL)) == pytest.approx((real_dbi, paper_dbi), abs=0.02)


@pytest.mark.slow
def test_a_report_from_compare_gives_what_its_chapter_on_the_orbit_reads_besides():
    said = text_of(exported("short-report.html", Study(Document.at(f"{SMALL}&{LOW_ORBIT}")[0])))
    own, _, further = said.partition("further parameters")
    assert "System noise temperature" not in own
    assert re.search(r"System noise temperature\s+500 K", further) and re.search(r"Aperture mount\s+Flat", further)


@pytest.mark.parametrize(
    ("model", "departure", "said"),
    [
        ("paper", {"serving": "strongest"}, "The paper's model, but with the strongest beam serving"),
        ("real", {"aperture_mount": "pointed"}, "Real system, but with apertures pointed"),
        ("real", {"outside_load": 0.5}, "at 50% loading"),
    ],
)
def test_the_models_line_names_a_departure_and_the_switch_restores_it(model, departure, said):
    start = after("", {"model": model})
    departed = after(start.document.address, departure)
    assert said in model_words(departed.document.scenario) and said not in model_words(start.document.scenario)
    assert (control_values(start)["model"], control_values(departed)["model"]) == (model, "")
    assert after(departed.document.address, {"model": model}).document == start.document
