"""A kind of antenna that the source has never heard of is described by its own declaration everywhere."""

import html
import re

import numpy as np
import pytest

from components.compare.tables import datasheet_table
from components.design.standing import standing
from components.exports.files import EXPORTS
from components.kit.figures.style import PENS
from components.kit.state.columns import columns_of
from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.state.study import Study
from components.kit.text.words import in_a_sentence
from engine import Scenario, evaluate, resized
from engine.antennas.base import Antenna
from engine.antennas.designs import KINDS
from engine.antennas.kind import Kind, metres
from engine.footprint.cells import beam_axes
from engine.inputs.field_lists import SHARED_FIELDS, TARGET_FIELDS
from engine.inputs.kinds import DECLARED, DESIGN_FIELDS, DESIGN_LABELS, OWN_FIELDS
from tests.components.figures.plots import said_on
from tests.page_client import ask

# 3 λ at the default 1.6 GHz is 0.562 m.
LINK = "?v=3&rings=1,6&aperture_wavelengths=3&designs=lens"
OTHER_KINDS = re.compile(r"\barray\b|\belements?\b|\bel\.|taper|imported|shaped", re.IGNORECASE)


class LensAntenna(Antenna):
    """Beams of cosⁿ, whose directivity is 2(n + 1)."""

    def __init__(self, axes, diameter):
        self.axes, self.diameter = axes, diameter

    beam_count = property(lambda self: len(self.axes))
    size_wavelengths = extent_wavelengths = property(lambda self: self.diameter)

    def _gain(self, cosine):
        power = 2 * self.diameter**2
        return 2 * (power + 1) * np.maximum(cosine, 1e-3) ** power

    def gains(self, directions):
        return self._gain(self.axes @ directions.T)

    def gain_of(self, beams, directions):
        return self._gain(np.sum(self.axes[beams] * directions, axis=1))


class LensKind(Kind):
    name = "lens"
    size_field = "aperture_wavelengths"
    definition = "Lens: a dielectric sphere with a feed for each beam."

    def antenna(self, scenario):
        return LensAntenna(beam_axes(scenario), scenario.aperture_wavelengths)

    def size_words(self, scenario):
        return f"{scenario.aperture_wavelengths:g} λ sphere"

    def description(self, scenario):
        return f"A dielectric sphere {metres(scenario, scenario.aperture_wavelengths)} across"

    def resized(self, scenario, ratio):
        return scenario.aperture_wavelengths * ratio


@pytest.fixture
def study(monkeypatch):
    fields = (*TARGET_FIELDS, "ring_aims_deg", "aperture_wavelengths")
    monkeypatch.setitem(KINDS, "lens", LensKind())
    monkeypatch.setitem(DESIGN_LABELS, "lens", "Lens")
    monkeypatch.setitem(DESIGN_FIELDS, "lens", fields)
    monkeypatch.setitem(OWN_FIELDS, "lens", tuple(name for name in fields if name not in SHARED_FIELDS))
    document, notices = Document.at(LINK)
    assert notices == []
    return Study(document)


def text(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def test_the_page_names_and_describes_it(study, client):
    reply = ask(client, address=LINK, edits={"keep": "lens"})
    cards, users = " ".join(reply.text("cards").split()), evaluate(study.scenario).designs["lens"].users_per_cell
    assert users > 0
    assert reply.users == {"lens": users, "c1": users}
    assert "Lens 3 λ sphere" in cards
    assert "lens, 3 λ sphere, 0.562 m" in cards
    assert not OTHER_KINDS.search(cards)
    assert "Antenna Lens 3 λ sphere Size across 3 λ, 0.562 m" in text(datasheet_table(study))


def test_the_slide_describes_it(study):
    said = said_on(EXPORTS["slide.figure"](study))
    for fact in ("Lens beams carry", "3 λ sphere, 0.562 m", LensKind.definition):
        assert fact in said
    assert not OTHER_KINDS.search(said)


@pytest.mark.slow
def test_the_headline_of_a_requirement_describes_it(study):
    document, notices = Document.at(f"{LINK}&asked.users=100&found.design=lens")
    assert notices == []
    assert "7 beams from a 0.562\N{NO-BREAK SPACE}m antenna" in standing(Study(document)).headline
    assert not OTHER_KINDS.search(said_on(EXPORTS["slide.figure"](Study(document))))


def test_a_proper_name_keeps_its_capital_within_a_sentence(study, monkeypatch):
    assert in_a_sentence("lens") == "lens"
    monkeypatch.setattr(LensKind, "is_proper_name", True)
    assert in_a_sentence("lens") == "Lens"


def test_the_report_describes_it(study):
    report = EXPORTS["short-report.html"](study).decode()
    said = text(report.partition("<body>")[2].partition("<script")[0])
    assert "A dielectric sphere 0.562 m across, for 7 cells in rings 1,6." in said
    assert not OTHER_KINDS.search(said)


def test_it_gets_a_pen_of_its_own(study):
    everything = study.scenario.replace(designs=list(KINDS), pattern="0" * 32).keeping("lens", "Kept")
    assert len({PENS[column.pen].colour for column in columns_of(everything)}) == len(KINDS) + 1


def test_it_scales_by_its_own_rule(study):
    assert resized(study.scenario, 28).aperture_wavelengths == 12
    assert resized(study.scenario.replace(designs="tapered"), 28).aperture_wavelengths == 6  # as the root of 28/7


def test_a_candidate_of_it_survives_a_link(study):
    kept = Request(address=LINK, steps=[{"keep": "lens"}, {"aperture_wavelengths": 2}]).outcome().document
    (candidate,) = Document.at(kept.address)[0].scenario.candidates
    assert (candidate.design, dict(candidate.settings)["aperture_wavelengths"]) == ("lens", 3)


def test_every_declared_kind_is_built_and_reads_declared_fields():
    assert list(KINDS) == list(DECLARED)
    for name, kind in KINDS.items():
        assert re.fullmatch("[a-z][a-z_]*", name)
        assert set(TARGET_FIELDS) <= set(kind.fields) <= set(Scenario.specs())
