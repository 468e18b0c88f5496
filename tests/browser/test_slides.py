"""Every text box of a seeded set of slides, as the browser draws it: none is small, clipped or printed over another."""

import io
import json
import random
import re
from urllib.parse import urlencode

import pytest
from plotly.offline import get_plotlyjs
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from components.exports.files import EXPORTS
from components.kit.state.document import Document
from components.kit.state.study import Study
from tests.components.orbit_studies import SMALL as SMALL_ORBIT
from tests.components.test_question import ASKING, FIXTURES

# Gives each line of text with its size and its box. A line's box is cut to the height of its letters.
MEASURE = """async (figure) => {
  const plot = document.body.appendChild(document.createElement("div"));
  await Plotly.newPlot(plot, figure.data, figure.layout, { staticPlot: true, typesetMath: false });
  const origin = plot.getBoundingClientRect(), lines = [];
  for (const text of plot.querySelectorAll("text")) {
    const parts = text.querySelectorAll("tspan.line");
    for (const part of parts.length ? parts : [text]) {
      const box = part.getBoundingClientRect(), style = getComputedStyle(part);
      if (!part.textContent.trim() || !box.width || style.opacity === "0" || style.visibility === "hidden") continue;
      const sizes = [part, ...part.querySelectorAll("tspan")].map((each) => parseFloat(getComputedStyle(each).fontSize));
      const slack = 0.12 * sizes[0], isTurned = /rotate\\(-?90/.test(text.parentNode.getAttribute("transform") + text.getAttribute("transform"));
      const [x, y] = isTurned ? [slack, 0] : [0, slack];
      lines.push({
        text: part.textContent, px: Math.min(...sizes), left: box.left - origin.left + x, right: box.right - origin.left - x,
        top: box.top - origin.top + y, bottom: box.bottom - origin.top - y,
      });
    }
  }
  Plotly.purge(plot);
  plot.remove();
  return lines;
}"""  # noqa: E501
NAMES = [
    "A",
    "Baseline 2",
    "Vendor B, revision 4 of the flight model, measured in March",
    "W" * 60,
    "sband_reflector_feed_cluster_2026-03-14_final_v12_copol.grd",
    "低轨卫星多波束接收天线" * 5,
    "Широкий луч с пониженным уровнем боковых лепестков",
    "<b>$x$</b> & 100% {0}",
]
LAYOUTS = [
    {"rings": "1,6", "aperture_wavelengths": 2.3},
    {"rings": "1,6", "aperture_wavelengths": 2.3, "edge_taper_db": 10, "taper_order": 1},
    {"rings": "3,9", "aperture_wavelengths": 3.85, "ring_aims_deg": "16.25,41.75"},
    {"rings": "1,6,9", "aperture_wavelengths": 5.6},  # it has dead spots
    {"rings": "1,6,9", "aperture_wavelengths": 3.5, "aperture_mount": "pointed", "cell_sizing": "uv"},
    {"cell_shape": "hexagons", "hexagons": 19, "reuse": 3, "aperture_wavelengths": 3.6},
    {"cell_shape": "hexagons", "hexagons": 19, "reuse": 4, "aperture_wavelengths": 3.6},
]
REAL = {"terminal_power": "limited", "outside_load": 1, "ring_gain": "aperture", "aperture_mount": "flat"}
MODELS = [{}, REAL, REAL | {"traffic": "even", "serving": "strongest"}]
VIEWS = [
    {},
    {"curves": "ci"},
    {"quantity": "outage"},
    {"curves": "sinr", "quantity": "colours"},
    {"cut": "beam", "azimuth_deg": 30, "projection": "km"},
    {"quantity": "margin", "outage_scale": "log", "pin": 1, "pin.sinr_req_db": 5},
]
LONG_TITLE = "Preliminary design review of the multibeam receive antenna, with the suppliers' second offers " * 2
R = f"v=3&{urlencode(MODELS[2])}"
H = (
    f"{R}&aperture_wavelengths=4.88&cell_shape=hexagons&hexagons=37&reuse=4&designs="
    "&c1=Reuse+3&c1.design=tapered&c1.reuse=3&c2=Reuse+4&c2.design=tapered"
)


def seeded_address(seed):
    """One to six designs in turn, with names, layouts, a model and a view drawn at random."""
    draw, count = random.Random(seed), seed % 6 + 1
    keys = {"v": 3, "designs": "", "title": draw.choice(["", "Review 3", LONG_TITLE])}
    keys |= draw.choice(MODELS) | draw.choice(VIEWS)
    for number, (name, own) in enumerate(zip(draw.sample(NAMES, count), draw.sample(LAYOUTS, count), strict=True), 1):
        keys |= {f"c{number}": name, f"c{number}.design": "tapered"}
        keys |= {f"c{number}.{field}": value for field, value in own.items()}
    return urlencode(keys)


SLIDES = {
    "first screen": ("slide", "v=3"),
    "reuse": ("slide", H),
    "reuse, C/I": ("slide", f"{H}&curves=ci"),
    "every input": ("slide", f"{R}&array_elements=7&rings=1,6&designs=shaped,tapered,optimised&traffic=hot_spot"),
    "nobody served": ("slide", f"{R}&designs=tapered&terminal_eirp_dbm=5&quantity=outage"),
    "ranking": (
        "ranking",
        f"{R}&designs=tapered&rings=1,6&aperture_wavelengths=2.3&c1=B&c1.design=tapered&c1.rings=3,9",
    ),
    "orbit": ("slide", SMALL_ORBIT.removeprefix("?")),
    "an answer": ("slide", f"{ASKING.removeprefix('?')}&title={LONG_TITLE}"),
    "an answer in orbit": ("slide", (FIXTURES / "link-v4-question.txt").read_text().strip().removeprefix("?")),
    "no answer": ("slide", "v=4&search=answer&design_orbit=off&total_needed=200000&max_size_m=0.5"),
    "the answer's maps": ("design-maps", f"{ASKING.removeprefix('?')}&aperture_wavelengths=3.2"),
    **{f"seed {seed}": ("slide", seeded_address(seed)) for seed in range(18)},
    **{f"{chart}, seed {seed}": (chart, seeded_address(seed)) for chart in ("maps", "outage") for seed in (1, 5, 11)},
}


@pytest.fixture(scope="module")
def measure(profile):
    page = profile.new_page()
    page.add_script_tag(content=get_plotlyjs())
    yield lambda figure: page.evaluate(MEASURE, figure)
    page.close()


def overlap_px(first, second):
    across = min(first["right"], second["right"]) - max(first["left"], second["left"])
    return min(across, min(first["bottom"], second["bottom"]) - max(first["top"], second["top"]))


def faults(lines):
    found = [f"{each['px']} px: {each['text']}" for each in lines if each["px"] < 12]
    for index, each in enumerate(lines):
        if min(each["left"], each["top"], 1280 - each["right"], 720 - each["bottom"]) < 0:
            found.append(f"clipped: {each['text']}")
        found += [f"{each['text']} over {other['text']}" for other in lines[:index] if overlap_px(each, other) > 0.5]
    return found


@pytest.mark.parametrize(("name", "address"), SLIDES.values(), ids=SLIDES)
def test_no_text_is_small_clipped_or_printed_over_other_text(measure, name, address):
    document, _ = Document.at(f"?{address}")
    assert len(document.scenario.candidates) == len(re.findall(r"c\d+\.design=", address))
    figure = json.loads(EXPORTS[f"{name}.figure"](Study(document)))
    lines = measure(figure)
    assert len(lines) > 40 and figure["data"]
    assert faults(lines) == []


def test_the_measure_finds_each_kind_of_fault(measure):
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
    notes = [place | {"text": "one"}, place | {"text": "two"}, place | {"text": "tiny", "y": 0.2, "font": {"size": 11}}]
    notes.append(place | {"text": "far off the edge", "x": 1, "xshift": 60, "xanchor": "left"})
    figure = {"data": [], "layout": {"width": 1280, "height": 720, "annotations": notes}}
    figure["layout"] |= {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
    assert faults(measure(figure)) == ["11 px: tiny", "two over one", "clipped: far off the edge"]


def test_the_page_saves_its_slide_for_powerpoint_with_the_charts_as_pictures(visit):
    visitor = visit("?v=3&designs=tapered&title=Review+3&present=on")
    visitor.sees("#comparison", "Review 3")
    name, data = visitor.downloads('#stage [data-action="savePowerPoint"]')
    shapes = Presentation(io.BytesIO(data)).slides[0].shapes
    pictures = [each for each in shapes if each.shape_type == MSO_SHAPE_TYPE.PICTURE]
    assert name == "Review 3 - slide.pptx" and "156 users" in shapes.title.text
    assert len(pictures) == 3 and all(len(each.image.blob) > 10_000 for each in pictures)  # an empty one has half that
