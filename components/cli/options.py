"""The options that several subcommands share, and the scenario that they describe."""

import argparse
import sys
from pathlib import Path

from engine import InputError, Scenario
from engine.inputs.fields import as_text, quoted
from engine.inputs.scenario import MIN_ELEVATION, REAL_SYSTEM
from engine.inputs.scenario_file import MOST_BYTES, Heading, ScenarioFile, read_scenario_file
from engine.inputs.walker import KEY as CONSTELLATION
from engine.inputs.walker import WALKER, walker_settings
from engine.patterns.importing import SET_NOTE, with_imported

from ..kit.state.document import Document, read_question
from ..kit.state.follow_on import ELEVATION, HALF_ANGLE, half_angle_deg
from . import patterns


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_scenario_options(parser: argparse.ArgumentParser) -> None:
    """Adds FILE, `--set` and `--real`, and lists the fields at the end of the help."""
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a scenario file")
    parser.add_argument(
        "--set", action="append", default=[], metavar="name=value", help="change a field; may be repeated"
    )
    real = ", ".join(f"{name}={as_text(value)}" for name, value in REAL_SYSTEM.items())
    parser.add_argument("--real", action="store_true", help=f"the real system: {real}")
    defaults = Scenario()
    fields = [
        f"  {name:<29}{spec.allowed} (default: {as_text(getattr(defaults, name)) or 'empty'})"
        for name, spec in Scenario.specs().items()
        if name != "candidates"  # only a file can hold them
    ]
    fields.append(f"  {ELEVATION:<29}{MIN_ELEVATION.allowed}, in place of {HALF_ANGLE}")
    fields.append(f"  {CONSTELLATION:<29}{WALKER.allowed}")
    parser.epilog = "fields:\n" + "\n".join(fields)


def _read_file(path: Path | None) -> ScenarioFile:
    if path is None:
        return ScenarioFile(Scenario(), {}, "")
    with path.open("rb") as stream:
        return read_scenario_file(stream.read(MOST_BYTES + 1))


def _read_settings(texts: list[str]) -> dict[str, object]:
    settings: dict[str, object] = {}
    for text in texts:
        name, has_value, value = text.partition("=")
        if not has_value:
            raise InputError({"set": f"--set takes name=value, like sinr_req_db=5; got {quoted(text)}."})
        settings[name.strip().casefold()] = value
    if CONSTELLATION in settings:
        implied = walker_settings(settings.pop(CONSTELLATION))
        if HALF_ANGLE in settings:
            implied.pop(ELEVATION, None)
        return implied | settings
    return settings


def read_document(arguments: argparse.Namespace) -> Document:
    """Returns what the options describe: FILE, overridden in turn by `--real`, `--pattern` and `--set`."""
    file = _read_file(arguments.file)
    imported = patterns.imported(arguments) if getattr(arguments, "pattern", None) else {}
    values = dict(file.base) | {"title": file.title} | file.values | (REAL_SYSTEM if arguments.real else {}) | imported
    settings = _read_settings(arguments.set)
    if ELEVATION in settings:
        orbit = {"altitude_km": values["altitude_km"]} | settings
        settings[HALF_ANGLE] = half_angle_deg(Scenario(), orbit)
        del settings[ELEVATION]
    values |= settings
    heading = Heading.parse({"title": values.pop("title")})
    scenario = Scenario.parse(values)
    if imported:
        scenario = scenario.replace(designs=with_imported(scenario.designs))
    if imported.get("serving") == scenario.serving:
        print(f"beamcap: {SET_NOTE}", file=sys.stderr)
    question, notices = read_question(file.question)
    for notice in notices:
        print(f"beamcap: {notice}", file=sys.stderr)
    return Document(scenario, heading=heading, question=question)
