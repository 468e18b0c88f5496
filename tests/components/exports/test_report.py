import html
import re

import pytest

from components.exports.report import report_html
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.tabs import CHARTS
from engine import Scenario, import_pattern
from tests import pattern_files as files
from tests.components.market_studies import fiji

SMALL = "?v=2&array_elements=7&rings=1,6&aperture_wavelengths=2.3&frontier=off&sizing=off"


def body(document, is_short=False):
    return report_html(Study(document), is_short).partition("<body>")[2].partition("<script")[0]


def text(markup):
    return html.unescape(re.sub("<[^>]*>", " ", markup))


def test_the_opening_tells_a_stranger_the_system_the_designs_and_the_finding(tmp_path):
    (tmp_path / "a.csv").write_text(files.round_beam())
    scenario = Scenario(designs="tapered", altitude_km=900, frequency_ghz=2.1, bit_rate_bps=4800, traffic="even")
    scenario = import_pattern(scenario, tmp_path / "a.csv")
    short = body(Document(scenario), is_short=True)
    opening = text(short.partition('id="cards"')[0])
    for fact in (
        "900 km high",
        "2.1 GHz",
        "4,800 bit/s",
        "traffic is uniform",
        "3.5 λ",
        "CSV table",
        "taken as round",
        "carry",
    ):
        assert fact in opening
    assert scenario.pattern[:8] not in text(short).partition("To reopen")[0]
    assert not re.search(r"Beam by beam|Against the paper|id=\"scenario\"", short)
    assumed = re.findall(r">([^<]*)</th><td>[^<]*</td><td>assumed", short)
    assert "Aperture diameter" in assumed
    assert "Altitude" not in assumed


@pytest.mark.slow
def test_the_full_report_has_every_tabs_charts_and_only_the_requirements_that_were_set():
    document = Document.at(SMALL)[0]
    whole = report_html(Study(document))
    figures = re.search(r'id="figures"[^>]*>(.*?)</script>', whole)[1]
    assert not re.search(r"\d needed|What allows|users need", figures + text(body(document)))
    wanted = {name for name, chart in CHARTS.items() if not chart.is_left_out(Study(document))}
    assert wanted - set(re.findall(r'<div id="([\w-]+)"', body(document))) == {"monte-carlo"}
    assert "What allows 120 users per beam per carrier" in body(document.edited({"users_needed": 120})[0])


@pytest.mark.slow
def test_a_markets_report_gives_the_minimum_elevation_and_does_not_call_its_traffic_uniform():
    said = " ".join(text(body(fiji().document, is_short=True)).split())
    # cos(elevation) = sin 53° × (6371 + 1400) / 6371
    assert "Minimum elevation 13.06°" in said and "Traffic Uniform" not in said
