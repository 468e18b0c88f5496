"""One user per channel in words and tables: a study's distributions, and 3GPP's calibration."""

import math
from collections.abc import Iterable

from markupsafe import Markup

from engine import ChannelResult, Scenario
from engine.antennas.tapered import TAPERED
from engine.inputs.calibration import COUNTED_BEAMS
from engine.inputs.field_lists import LINE_UP_FIELDS
from engine.inputs.fields import as_text
from engine.studies.calibration import PATTERN_CASES, UPLINK, UPLINK_CASES, Case, worst_error_db
from engine.studies.channel import Percentiles, channel_result

from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.state.view import ALL_BEAMS
from ..kit.text.markup import edit_button, header_row, join, table, tag
from ..kit.text.naming import subject, verb
from ..kit.text.words import counted, number

NAMES = {"pattern_ci_db": "Pattern C/I", "coupling_loss_db": "Coupling loss", "sir_db": "SIR", "sinr_db": "SINR"}
SHOWN = {"ci": "pattern_ci_db", "sinr": "sinr_db"}  # by the View's `curves`
READING = "This is how an FDMA or OFDMA system sees the antenna. It does not give the CDMA capacity."
CALIBRATION_CAVEAT = (
    "3GPP's figures are the companies' average in TR 38.821, from a transcription in ns-3's tests, not from the report "
    "itself. They check geometry, patterns, reuse and noise, not CDMA capacity."
)
# With a calibration's scenario, these edits show what 3GPP published.
CALIBRATION_VIEW = {"designs": TAPERED.name, "tab": "compare", "curves": "sinr", "inner": COUNTED_BEAMS}


def beams_counted(study: Study) -> int:
    """Returns how many beams' users the distributions count.

    That is what the view asks for, unless some design's first beams serve nobody, which can be so in an imported set.
    """
    inner, columns = study.view.inner, (*study.columns, *study.pinned_columns)
    return inner if all(any(beam.share for beam in each.result.beams[:inner]) for each in columns) else ALL_BEAMS


def result_of(study: Study, column: Column) -> ChannelResult:
    return channel_result(column.scenario, column.design, beams_counted(study))


def results(study: Study) -> dict[Column, ChannelResult]:
    """Returns the table of the distributions, from which both the chart and its sheet are made."""
    return study.by_design(lambda each: result_of(study, each))


def points(levels_db: Iterable[float]) -> str:
    return " / ".join(number(each) if math.isfinite(each) else "∞" for each in levels_db)


def bits(result: ChannelResult) -> str:
    return number(result.bits_per_hz, 2 if result.bits_per_hz >= 0.1 else 3)


def rate_digits(value: float) -> int:
    """Returns the decimals that give a throughput three figures."""
    return max(2 - math.floor(math.log10(value)), 0) if value else 0


def rate(value: float) -> str:
    return number(value, rate_digits(value))


def power_words(scenario: Scenario) -> str:
    return f"{as_text(scenario.terminal_eirp_dbm)} dBm over {number(scenario.carrier_bandwidth_hz / 1e3, 0)} kHz"


def _is_cut(study: Study) -> bool:
    return 0 < beams_counted(study) < max(len(each.result.beams) for each in study.columns)


def _counted_users(study: Study) -> str:
    return f"the users of the first {study.view.inner} beams" if _is_cut(study) else "the users of all beams"


def _link_words(scenario: Scenario) -> str:
    """Returns the sentences on the link behind the SINR, and on what the throughput assumes."""
    noise, carriers = f"against {as_text(scenario.system_temperature_k)} K", counted(scenario.carriers, "carriers")
    return (
        f"Each user sends {power_words(scenario)}, {noise}, with no power control, shadows or adjacent satellites. "
        f"Throughput is 0.4 of Shannon's rate, none under −10 dB and no more over 22 dB, with {carriers} always in use."
    )


def notes(scenario: Scenario) -> str:
    """Returns all that the distributions and the throughputs rest on, for a sheet or a command."""
    return f"One user per channel. {READING} {_link_words(scenario)}"


def ci_model_words(study: Study) -> str:
    return f"Patterns alone: the serving gain over the sum of the co-channel beams' gains, for {_counted_users(study)}."


def sinr_model_words(study: Study) -> str:
    return f"One user per channel, for {_counted_users(study)}. {_link_words(study.scenario)}"


def channel_key(study: Study) -> str:
    """Returns the distribution's finding and what its marks are, for what leaves the page."""
    return f"{finding(study)} The marks are at 5, 50 and 95% of the users."


def shown_name(study: Study) -> str:
    return "SINR" if study.view.curves == "sinr" else "C/I"


def shown_points(study: Study, column: Column) -> Percentiles:
    """Returns the 5, 50 and 95% points, in dB, of the distribution that the view shows."""
    result = result_of(study, column)
    return result.sinr_db if study.view.curves == "sinr" else result.pattern_ci_db


def merit(study: Study, column: Column) -> float:
    """Returns what ranks a design, as it is printed: its C/I at 5%, or with SINR its throughput per area.

    That per beam would favour a layout for having few beams.
    """
    if study.view.curves == "sinr":
        return float(f"{result_of(study, column).kbit_per_s_per_km2:.3g}")
    return round(shown_points(study, column).p5, 1)


def ranked(study: Study) -> list[Column]:
    return sorted(study.columns, key=lambda each: -merit(study, each))


def _throughput_finding(study: Study) -> str:
    best, *others = ranked(study)
    if not merit(study, best):
        return "No design carries any data: every user's SINR is under −10 dB."
    rates = [result_of(study, each) for each in (best, *others[:1])]
    figures = {
        "Mbit/s per beam": [rate(each.mbit_per_s_per_beam) for each in rates],
        "kbit/s/km²": [rate(each.kbit_per_s_per_km2) for each in rates],
    }
    units = list(reversed(figures) if study.is_in_total else figures)  # first comes one in which the leader leads
    amount = " and ".join(f"{figures[unit][0]} {unit}" for unit in units)
    lead = f"{subject(best, starts=True)} {verb(best, 'carry', 'carries')} {amount} with one user per channel"
    if not others:
        return f"{lead}."
    if merit(study, best) == merit(study, others[0]):
        return f"{lead}, as much per km² as {subject(others[0])}."
    return f"{lead}, against {' and '.join(figures[unit][1] for unit in units)} for {subject(others[0])}."


def finding(study: Study) -> str:
    """Returns the sentence on which design leads: in throughput if the view shows the SINR, or else in C/I."""
    if study.view.curves == "sinr":
        return _throughput_finding(study)
    best, *others = ranked(study)
    level, lead = points([merit(study, best)]), f"{subject(best, starts=True)} {verb(best, 'have', 'has')}"
    if not others:
        return f"{lead} a C/I of {level} dB at the 5% point."
    other, other_level = subject(others[0]), points([merit(study, others[0])])
    if level == other_level:
        return f"{lead} the same C/I as {other}: {level} dB at the 5% point."
    most = "highest" if others[1:] else "higher"
    return f"{lead} the {most} C/I: {level} dB at the 5% point, against {other_level} dB for {other}."


def channel_note(study: Study) -> str:
    """Returns the note under the chart, with a button to count other beams where there are many."""
    if study.view.curves == "outage":
        return ""
    if _is_cut(study):
        count = f"Counting the first {study.view.inner} beams. ", edit_button("Count all", "", inner=ALL_BEAMS)
        return join([READING, " ", *count])
    if any(each.scenario.has_hexagons and len(each.result.beams) > COUNTED_BEAMS for each in study.columns):
        hint = "As 3GPP does: beams near the edge have fewer neighbours"
        return join(
            [READING, " ", edit_button(f"Count only the first {COUNTED_BEAMS} beams", hint, inner=COUNTED_BEAMS)]
        )
    return READING


def _at_most(error_db: float) -> str:
    return number(math.ceil(100 * error_db) / 100, 2)


def calibration_verdict() -> str:
    uplink_db, pattern_db = (_at_most(worst_error_db(each)) for each in (UPLINK_CASES, PATTERN_CASES))
    count = 3 * len(UPLINK) * len(UPLINK_CASES)
    return (
        f"With nothing fitted, all {count} uplink figures are within {uplink_db} dB of 3GPP's, "
        f"and the pattern C/I is within {pattern_db} dB."
    )


def calibration_note(_: Study) -> str:
    return (
        f"{calibration_verdict()} {CALIBRATION_CAVEAT} Each has one user per channel, and is in dB at 5 / 50 / 95% of "
        f"the users of the first {COUNTED_BEAMS} beams."
    )


def _case_row(case: Case) -> Markup:
    edits = case.scenario.model_dump(exclude=set(LINE_UP_FIELDS)) | CALIBRATION_VIEW
    edits["curves"] = "sinr" if case.case else "ci"
    name = f"{case.case}: set {case.antenna_set}, {case.altitude_km} km, " if case.case else f"Set {case.antenna_set}, "
    parts = [tag("th", edit_button(f"{name}reuse {case.reuse}", "Open this case", **edits), scope="row")]
    for key, ours in case.computed().items():
        parts += [tag("td.first", points(case.published[key])), tag("td", tag("b", points(ours)))]
    return tag("tr", *parts, tag("td.first", _at_most(case.worst_error_db())))


def _cases_table(cases: list[Case]) -> Markup:
    groups = [tag("th.first", f"{NAMES[key]} (dB)", colspan=2, scope="colgroup") for key in cases[0].published]
    head = [
        tag("tr", tag("td"), *groups, tag("td")),
        header_row("Case", *["3GPP", "Ours"] * len(groups), "Within (dB)"),
    ]
    return table(head, map(_case_row, cases), ".grouped.calibration")


def calibration_table(_: Study) -> Markup:
    downlink = (
        "The pattern C/I is 3GPP's downlink SIR. Its figure for reuse 4 is from a Ka-band case of the same geometry, "
        "and nothing published checks reuse 7."
    )
    return join([_cases_table(UPLINK_CASES), tag("p.note", downlink), _cases_table(PATTERN_CASES)])
