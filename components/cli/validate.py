"""`beamcap validate`."""

import argparse
import json
import textwrap

from engine.inputs.calibration import COUNTED_BEAMS
from engine.studies.calibration import PATTERN_CASES, UPLINK_CASES, Case
from engine.studies.paper import READINGS, table_1_cases

from ..compare import channel_words as channel
from . import options
from .terminal import aligned, validation_table, with_progress

SUMMARY = "compare with the paper's Table 1, or with 3GPP's calibration"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--3gpp", dest="against_3gpp", action="store_true", help="the eight cases of TR 38.821, in place of Table 1"
    )
    options.add_json_option(parser)
    parser.add_argument("--reading", choices=list(READINGS), default="inferred", help="default: %(default)s")


def _as_dict(case: Case) -> dict[str, object]:
    return case._asdict() | {"computed": case.computed(), "worst_error_db": case.worst_error_db()}


def _table(cases: list[Case]) -> str:
    rows = [["Case", "Set", "km", "Reuse", "", *(f"{channel.NAMES[key]} (dB)" for key in cases[0].published)]]
    for case in cases:
        setting = map(str, (case.case or "", case.antenna_set, case.altitude_km, case.reuse))
        rows.append([*setting, "3GPP", *map(channel.points, case.published.values())])
        rows.append([*[""] * 4, "ours", *map(channel.points, case.computed().values())])
    return aligned(rows)


def _print_calibration(is_json: bool) -> None:
    verdict = with_progress(channel.calibration_verdict)
    if is_json:
        cases = {"cases": list(map(_as_dict, UPLINK_CASES)), "pattern_ci": list(map(_as_dict, PATTERN_CASES))}
        print(json.dumps(cases | {"inner": COUNTED_BEAMS, "note": channel.CALIBRATION_CAVEAT}))
        return
    notes = f"At 5 / 50 / 95% of the users of the first {COUNTED_BEAMS} beams. {verdict} {channel.CALIBRATION_CAVEAT}"
    print("\n\n".join([_table(UPLINK_CASES), _table(PATTERN_CASES), textwrap.fill(notes, 100)]))


def run(arguments: argparse.Namespace) -> None:
    if arguments.against_3gpp:
        _print_calibration(arguments.json)
        return
    cases = table_1_cases(arguments.reading)
    if arguments.json:
        print(json.dumps({"cases": [case._asdict() for case in cases]}))
    else:
        print(validation_table(cases))
