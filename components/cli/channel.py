"""`beamcap sinr`, and 3GPP's part of `beamcap validate`."""

import argparse
import json
import textwrap

from engine import sinr
from engine.inputs.calibration import COUNTED_BEAMS
from engine.studies.calibration import PATTERN_CASES, UPLINK_CASES, Case

from ..state.columns import columns_of
from ..state.document import Document
from ..text import channel
from .terminal import aligned, with_progress


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--inner", metavar="N", help="count only the first N beams; all still interfere")


def print_sinr(document: Document, arguments: argparse.Namespace) -> None:
    scenario = document.scenario
    found = with_progress(lambda: sinr(scenario, arguments.inner))
    if arguments.json:
        print(json.dumps(found.to_dict()))
        return
    columns = columns_of(scenario)
    results = [found.designs[each.key] if each.index is None else found.candidates[each.name] for each in columns]
    rows = [
        ["At 5 / 50 / 95% of users", *(each.name for each in columns)],
        *(
            [f"{name} (dB)", *(channel.points(getattr(each, key)) for each in results)]
            for key, name in channel.NAMES.items()
        ),
        ["bit/s/Hz", *map(channel.bits, results)],
    ]
    counted = f"Only the first {found.inner} beams count." if found.inner else ""
    notes = f"One user per channel. {channel.READING} {channel.link_words(scenario)} {counted}"
    print("\n\n".join(filter(None, [document.heading.title, aligned(rows), textwrap.fill(notes, 100)])))


def _as_dict(case: Case) -> dict[str, object]:
    return case._asdict() | {"computed": case.computed(), "worst_error_db": case.worst_error_db()}


def _table(cases: list[Case]) -> str:
    rows = [["Case", "Set", "km", "Reuse", "", *(f"{channel.NAMES[key]} (dB)" for key in cases[0].published)]]
    for case in cases:
        setting = map(str, (case.case or "", case.antenna_set, case.altitude_km, case.reuse))
        rows.append([*setting, "3GPP", *map(channel.points, case.published.values())])
        rows.append([*[""] * 4, "ours", *map(channel.points, case.computed().values())])
    return aligned(rows)


def print_calibration(is_json: bool) -> None:
    verdict = with_progress(channel.calibration_verdict)
    if is_json:
        cases = {"cases": list(map(_as_dict, UPLINK_CASES)), "pattern_ci": list(map(_as_dict, PATTERN_CASES))}
        print(json.dumps(cases | {"inner": COUNTED_BEAMS, "note": channel.CALIBRATION_CAVEAT}))
        return
    notes = f"At 5 / 50 / 95% of the users of the first {COUNTED_BEAMS} beams. {verdict} {channel.CALIBRATION_CAVEAT}"
    print("\n\n".join([_table(UPLINK_CASES), _table(PATTERN_CASES), textwrap.fill(notes, 100)]))
