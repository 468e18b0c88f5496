"""The Orbit tab's slide, and what its charts rest on."""

from dataclasses import replace

from engine import Scenario
from engine.inputs.field_lists import WALKER_FIELDS
from engine.orbit.constellation import notation_of
from engine.orbit.model import ORBIT, coverage_reads, map_reads

from ..kit.figures.coasts import CREDIT
from ..kit.figures.style import Json, Look, Slot, layout
from ..kit.slides.basis import Basis
from ..kit.slides.charts import history_lines
from ..kit.slides.content import Exhibit, Input, Line, Slide, Stack, TableColumn
from ..kit.slides.inputs import CONSTELLATION, compared, ranks_by
from ..kit.state.study import Study
from ..kit.text import caveats, words
from . import earth_maps
from . import sentences as text
from .figures import DENSITY, capacity_figure
from .state import InOrbit, is_running, obstacle
from .tables import design_curves, ground_map

_WHOLE = Slot("", (0, 1), (0, 1))


def with_constellation_row(inputs: list[Input], scenario: Scenario) -> list[Input]:
    """Returns a slide's inputs with the constellation as the first row of its group, in place of its five fields."""
    label = "Walker" if scenario.satellites else "Proposed"
    row = Input(CONSTELLATION, label, notation_of(scenario).replace(":", "°: "), WALKER_FIELDS)
    place = next(index for index, each in enumerate(inputs) if each.group == CONSTELLATION)
    return [*inputs[:place], row, *inputs[place:]]


def _gap(scenario: Scenario) -> list[str]:
    return [warning] if (warning := text.gap_warning(scenario)) else []


def capacity_basis(study: Study) -> Basis:
    if not is_running(study):
        return Basis("The study of the constellation has not been run.", coverage_reads)
    orbit = InOrbit(study)
    model = f"{text.constellation_and_source(orbit.scenario)}. {text.model(orbit.scenario)}"
    of_variants = [text.DIVERSITY_CAVEAT] if orbit.has_variants else []
    weaknesses = [*text.warnings(orbit), *of_variants, text.EVEN_USERS, *caveats.array_weakness(orbit.study)]
    return Basis(model, ORBIT.reads, list(dict.fromkeys(weaknesses)))


def coverage_basis(study: Study) -> Basis:
    if not is_running(study):
        return capacity_basis(study)
    placed = text.constellation_and_source(study.scenario)
    model = f"{placed}. The geometry alone: circular orbits over a spherical Earth."
    return Basis(model, coverage_reads, _gap(study.scenario))


def waits_basis(study: Study) -> Basis:
    placed = "" if obstacle(study) else f"{text.constellation_and_source(study.scenario)}. "
    model = f"{placed}The geometry alone: circular orbits over a spherical Earth that turns."
    return Basis(model, coverage_reads, ["The longest wait hangs on passes that barely clear the minimum elevation."])


def map_basis(study: Study) -> Basis:
    if not is_running(study):
        return capacity_basis(study)
    orbit = InOrbit(study)
    placed = text.constellation_and_source(orbit.scenario)
    model = f"{placed}. The antenna patterns of the real system at one moment, with no shadows."
    return Basis(model, map_reads, [*_gap(orbit.scenario), *text.antenna_warnings(orbit)])


def orbit_exhibits(orbit: InOrbit) -> list[Stack]:
    """Returns the world, the featured design's beams on the ground, and the density against latitude."""

    def unlisted(traces: list[Json], kept: tuple[str, ...] = ()) -> list[Json]:
        return [each | {"showlegend": each.get("name") in kept} for each in traces]

    def world(look: Look) -> Json:
        bare = {name: each | {"visible": False} for name, each in earth_maps.world_axes(_WHOLE, look).items()}
        traces = unlisted(
            earth_maps.world_traces(ground_map(orbit), look), ("Coverage gap", "1 satellite", "2", "3 or more")
        )
        return {"data": traces, "layout": layout(look, (2, 2, 2, 2), **bare)}

    def local(look: Look) -> Json:
        axes = earth_maps.local_axes(_WHOLE, look, orbit.scenario)
        bare = {
            name: each | {"title": {"text": ""}, "showticklabels": False, "ticks": ""} for name, each in axes.items()
        }
        traces = [
            each
            for each in earth_maps.local_traces(ground_map(orbit), look)
            if not each.get("name", "").startswith("Beam ")
        ]
        return {"data": unlisted(traces, ("Served",)), "layout": layout(look, (2, 2, 2, 2), **bare)}

    def density(look: Look) -> Json:
        figure = capacity_figure(design_curves(orbit), look, [DENSITY])
        return figure | {"data": unlisted(figure["data"], ("Limiting band",))}

    place = text.place_words(orbit.passing.latitude_deg, orbit.passing.longitude_deg)
    return [
        Stack([Exhibit("The footprints", world)], 1.6),
        Stack([Exhibit(f"Over {place}", local)], 0.95),
        Stack([Exhibit("Capacity by latitude", density)], 1.15),
    ]


def _result_columns(orbit: InOrbit) -> list[TableColumn]:
    results = [orbit.results[each.key] for each in orbit.ranked]
    by_heading = zip(text.RESULT_HEADINGS, zip(*map(text.result_cells, results), strict=True), strict=True)
    is_dead = [each.has_dead_spot for each in results]
    return [
        TableColumn(heading, cells, warned=is_dead if heading == "Peak outage" else ())
        for heading, cells in by_heading
        if heading != "Limited at"
    ]


def orbit_slide(study: Study) -> Slide | None:
    """Returns the slide of the constellation, or None while its study is stopped."""
    if not is_running(study):
        return None
    orbit = InOrbit(study)
    scenario, designs = orbit.scenario, orbit.ranked
    ranks = ranks_by(designs, lambda each: orbit.results[each.key].users_per_satellite)

    def reads(alone: Scenario) -> set[str]:  # the single satellite's column has the adjacent satellites' loading in it
        return ORBIT.reads(alone) - set(WALKER_FIELDS) | {"outside_load"}

    table, inputs = compared(designs, reads, _result_columns(orbit), ranks)
    inputs = with_constellation_row(inputs, scenario)
    target, beams = words.percent(scenario.outage_target), len(orbit.featured.result.beams)
    level_db = earth_maps.shown_level_db(beams)
    unpinned = replace(study, document=replace(study.document, baseline=None))
    return Slide(
        title=study.title,
        headline=text.headline(orbit),
        subhead=text.explanation(orbit),
        lines=[
            Line("Asked", f"How many CDMA users does each satellite carry in the constellation, at {target} outage?"),
            Line("Orbit", text.origin(scenario)),
            Line("Model", text.model(scenario)),
            *history_lines(unpinned),
        ],
        table=table,
        stacks=orbit_exhibits(orbit),
        key=f"Contours: the beams of {orbit.featured.name} at {words.number(level_db, 0)} dB. Dashed: the footprint, "
        f"{2 * scenario.footprint_radius_km:,.0f} km across. Peak outage leaves out the worst 0.1% of users. {CREDIT}",
        weaknesses=[*text.warnings(orbit), text.EVEN_USERS, *caveats.array_weakness(orbit.study)],
        inputs=inputs,
    )
