"""The report's first page: all that a stranger needs in order to read the finding."""

from datetime import date

from markupsafe import Markup

from engine import Scenario
from engine.version import VERSION

from ..compare import channel_words, leading
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import caveats, headline, naming, summary, words
from ..kit.text.markup import join, row, table, tag

_SPECS = Scenario.specs()
_PURPOSE = "The CDMA uplink capacity that low-orbit satellites have with each of these multibeam antennas."


def title_of(study: Study) -> str:
    return study.title or "CDMA uplink capacity"


def _traffic(study: Study) -> str:
    scenario = study.scenario
    stand = headline.traffic_words(study) or "Each cell holds as many users, whatever its area."
    says_serving = scenario.traffic != "per_cell" and scenario.serving == "strongest"
    beam = "the strongest beam" if scenario.serving == "strongest" else "their own cell's beam"
    shadowed = f"{words.percent(scenario.shadow_probability)} are in shadow"
    if scenario.environment != "uniform":
        shadowed = f"Shadowing is {_SPECS['environment'].show(scenario.environment).lower()}, by elevation"
    active = f"each transmits {words.percent(scenario.voice_activity)} of the time"
    served = "" if says_serving else f" Users are served by {beam}."
    return f"{stand}{served} {shadowed}, and {active}."


def _system(study: Study) -> Markup:
    scenario = study.scenario
    footprint = (
        f"{scenario.footprint_radius_km:,.0f} km in radius, out to {scenario.coverage_half_angle_deg:g}° off nadir"
    )
    carriers = f"{words.counted(scenario.carriers, 'carriers')} of {scenario.carrier_bandwidth_hz / 1e6:g} MHz"
    sinr = _SPECS["sinr_req_db"].show(scenario.sinr_req_db)
    facts = {
        "Orbit": f"{scenario.altitude_km:,g} km high. The footprint is {footprint}, where the satellite stands "
        f"{scenario.min_elevation_deg:.1f}° above the horizon.",
        "Frequency": f"{scenario.frequency_ghz:g} GHz, with {carriers}.",
        "Bit rate": f"{scenario.bit_rate_bps:,.10g} bit/s for each user.",
        "Traffic": _traffic(study),
        "Capacity": f"The load at which {words.percent(scenario.outage_target)} of the calls fail (outage) in the "
        f"beam that fills first. A call fails under an SINR, Eb/(N0+I0), of {sinr}.",
        "Model": headline.model_words(scenario),
    }
    return table([], (row(*fact) for fact in facts.items()), ".prose.facts")


def _antenna(column: Column) -> str:
    scenario = column.scenario
    cells = naming.layout_words(scenario)
    if not scenario.has_hexagons:
        cells = f"{words.counted(scenario.cell_count, 'cells')} in {cells}"
    if column.is_imported:
        return f"Imported from {naming.import_words(column).removeprefix(f'{column.name}: ')} It serves {cells}."
    return f"{column.kind.description(scenario)}, for {cells}. {column.kind.note}".strip()


def heading(study: Study) -> Markup:
    lead = f"{date.today().isoformat()} · beamcap {VERSION}. {_PURPOSE}"
    return join(
        [
            tag("h1", title_of(study)),
            tag("p.lead", lead),
            *(tag("p.caution", each) for each in caveats.missing_words(study)),
        ]
    )


def designs(study: Study) -> Markup:
    rows = (row(summary.design_name(each), _antenna(each)) for each in study.columns)
    return tag("section", tag("h3", "The designs"), table([], rows, ".prose.facts"))


def comparison(study: Study, leads: bool) -> Markup:
    """Returns the opening of the study of one satellite. Its finding is large only if it `leads` the report."""
    terms = f"{headline.glossary(study)} {headline.trimming(study)}".strip()
    changes = study.baseline and "; ".join(naming.baseline_changes(study))
    return join(
        [
            tag("p.finding" if leads else "p", leading.finding(study)),
            tag("p.lead", channel_words.sinr_model_words(study) if leading.is_throughput(study) else terms),
            tag("section", tag("h3", "The system"), _system(study)),
            designs(study),
            tag("div.caution", *(tag("p", warning) for warning in caveats.warnings(study))),
            tag("p.banner", f"Changed from the pinned baseline: {changes or 'nothing'}.") if study.baseline else None,
            tag("div", leading.cards(study), id="cards", data_count=len(study.listed)),
        ]
    )
