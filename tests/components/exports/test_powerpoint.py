"""The PowerPoint file, read back with python-pptx."""

import io
import json
from urllib.parse import urlencode
from zipfile import ZipFile

import pytest
from PIL import Image
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from components.compare.slide import comparison_slide
from components.kit.state.document import Document
from components.kit.state.study import Study

TITLE, NAME = '<a:t>&amp; "x"</a:t> =1+1 卫星', "<b>$x$</b> _x0041_ {1}"
ADDRESS = "?" + urlencode(
    {"v": 3, "designs": "tapered", "title": TITLE, "c1": NAME, "c1.design": "tapered", "c1.aperture_wavelengths": 3}
)


def png(width=8, height=8):
    file = io.BytesIO()
    Image.new("1", (width, height)).save(file, "PNG")
    return file.getvalue()


def posted(client, pictures):
    while True:
        form = {"address": ADDRESS, "pictures": [(io.BytesIO(each), "chart.png") for each in pictures]}
        response = client.post("/export/slide.pptx", data=form, content_type="multipart/form-data")
        if response.status_code != 202:
            return response


def shapes_of(response):
    (slide,) = Presentation(io.BytesIO(response.data)).slides
    return slide.shapes


def rows_of(shapes, name):
    (table,) = [shape.table for shape in shapes if shape.name == name]
    return [[cell.text.strip() for cell in row.cells] for row in table.rows]


@pytest.mark.slow
def test_the_headline_table_and_inputs_are_text_and_a_users_text_stays_as_typed(client):
    response, slide = client.get(f"/export/slide.pptx{ADDRESS}"), comparison_slide(Study(Document.at(ADDRESS)[0]))
    shapes = shapes_of(response)
    assert response.mimetype.endswith("presentationml.presentation")
    assert shapes.title.text == slide.headline and NAME in shapes.title.text
    assert TITLE in [shape.text for shape in shapes if shape.has_text_frame]
    _, first, second = rows_of(shapes, "Table")
    assert (first[0], first[-3], second[0]) == ("Tapered 3.5 λ", "156", NAME)  # 156 is the check value
    assert all([each.label, each.marked_value] in rows_of(shapes, "Inputs") for each in slide.inputs)
    assert [text for _, text in rows_of(shapes, "Weaknesses")] == slide.weaknesses


def test_the_master_and_every_layout_are_as_wide_as_the_slide(client):
    file = client.get(f"/export/slide.pptx{ADDRESS}").data
    deck = Presentation(io.BytesIO(file))
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    assert b"4x3" not in ZipFile(io.BytesIO(file)).read("ppt/presentation.xml")
    for owner in (deck.slide_master, *deck.slide_layouts):
        left, right = min(each.left for each in owner.shapes), max(each.left + each.width for each in owner.shapes)
        assert left == pytest.approx(deck.slide_width - right, rel=0.01) and all(each.height for each in owner.shapes)


def test_a_character_that_xml_forbids_does_not_spoil_the_file(client):
    response = client.get("/export/slide.pptx?v=3&designs=&c1=a%EF%BF%BF&c1.design=tapered&title=%EF%BF%BE")
    assert "a\N{REPLACEMENT CHARACTER}" in shapes_of(response).title.text


def test_each_picture_takes_the_place_and_the_shape_of_its_chart(client):
    charts = json.loads(client.get(f"/export/slide.charts{ADDRESS}").data)
    sent = [png(width=10 + index) for index in range(len(charts))]
    response = posted(client, sent)
    pictures = [shape for shape in shapes_of(response) if shape.shape_type == MSO_SHAPE_TYPE.PICTURE]
    assert [each.image.blob for each in pictures] == sent and len(sent) == 3
    for picture, chart in zip(pictures, charts, strict=True):
        size_px = chart["layout"]["width"], chart["layout"]["height"]
        assert (picture.width.inches * 96, picture.height.inches * 96) == pytest.approx(size_px, abs=0.51)
    for picture, heading in zip(pictures, ("Serving gain", "Outage", "Gain cut"), strict=True):
        (text,) = picture.element.xpath(".//p:cNvPr/@descr")
        assert text.startswith(f"Chart: {heading}") and text.endswith(shapes_of(response).title.text)
    assert b"Save this slide from the page" not in ZipFile(io.BytesIO(response.data)).read("ppt/slides/slide1.xml")


@pytest.mark.parametrize(
    ("pictures", "reason"),
    [
        ([png()], "needs 3 pictures; got 1"),
        ([png(), png(), b"GIF89a"], "must be a PNG"),
        ([png(), png(), png()[:30]], "must be a PNG"),
        ([png(), png(), png(width=6000)], "up to 5,120 pixels"),
    ],
    ids=["too few", "no PNG", "cut short", "too wide"],
)
def test_wrong_pictures_are_refused_with_the_reason(client, pictures, reason):
    response = posted(client, pictures)
    assert response.status_code == 400 and reason in response.text
