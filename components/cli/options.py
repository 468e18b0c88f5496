"""The options that several subcommands share, and the scenario that they describe."""

import argparse
import sys
import textwrap
from pathlib import Path

from engine import InputError, Scenario
from engine.inputs.fields import as_meant, as_text, quoted
from engine.inputs.scenario import MIN_ELEVATION, REAL_SYSTEM
from engine.inputs.scenario_file import Heading, ScenarioFile, read_scenario_file
from engine.inputs.walker import KEY as CONSTELLATION
from engine.inputs.walker import WALKER, walker_settings
from engine.patterns.importing import SET_NOTE, with_imported
from engine.study_file import MOST_STUDY_BYTES, unpack_study

from ..kit.state.document import Document, read_question
from ..kit.state.follow_on import ELEVATION, HALF_ANGLE, half_angle_deg, with_follow_ons
from ..kit.text import notices
from . import patterns


def say(*sentences: str) -> None:
    """Prints notes on standard error, where they stay out of a result that is piped on."""
    for sentence in filter(None, sentences):
        print(f"beamcap: {sentence}", file=sys.stderr)


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_scenario_options(parser: argparse.ArgumentParser) -> None:
    """Adds FILE, `--set` and `--real`, and lists the fields at the end of the help."""
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a scenario file, or a study file with its imports"
    )
    parser.add_argument(
        "--set", action="append", default=[], metavar="name=value", help="change a field; may be repeated"
    )
    real = ", ".join(f"{name}={as_text(value)}" for name, value in REAL_SYSTEM.items())
    parser.add_argument("--real", action="store_true", help=f"the real system: {real}")
    defaults, fields = Scenario(), []
    for name, spec in Scenario.specs().items():
        if name != "candidates":  # only a file can hold them
            default = (as_text(getattr(defaults, name)) or "empty") + (", assumed" if spec.assumed else "")
            fields.append(f"  {name:<29}{spec.title}: {spec.allowed} (default: {default})")
            fields += textwrap.wrap(spec.help, 120, initial_indent=" " * 31, subsequent_indent=" " * 31)
    fields.append(f"  {ELEVATION:<29}{MIN_ELEVATION.title}: {MIN_ELEVATION.allowed}, in place of {HALF_ANGLE}")
    fields.append(f"  {CONSTELLATION:<29}{WALKER.title}: {WALKER.allowed}")
    parser.epilog = "fields:\n" + "\n".join(fields)


def _read_file(path: Path | None) -> ScenarioFile:
    if path is None:
        return ScenarioFile(Scenario(), {}, "")
    with path.open("rb") as stream:
        return read_scenario_file(unpack_study(stream.read(MOST_STUDY_BYTES + 1)))


def _read_settings(texts: list[str]) -> dict[str, object]:
    settings: dict[str, object] = {}
    for text in texts:
        name, has_value, value = text.partition("=")
        if not has_value:
            raise InputError({"set": f"--set takes name=value, like sinr_req_db=5; got {quoted(text)}."})
        settings[name.strip().casefold()] = value
    settings, readings = as_meant(Scenario.specs(), settings)
    say(*readings)
    if CONSTELLATION in settings:
        implied = walker_settings(settings.pop(CONSTELLATION))
        if HALF_ANGLE in settings:
            implied.pop(ELEVATION, None)
        return implied | settings
    return settings


def _with_footprint(values: dict[str, object], settings: dict[str, object]) -> dict[str, object]:
    """Returns the settings with the half-angle and the star's spacing that they imply, for a file with these values."""
    if ELEVATION in settings:
        settings[HALF_ANGLE] = half_angle_deg(Scenario(), {"altitude_km": values["altitude_km"]} | settings)
        del settings[ELEVATION]
    before, _ = Scenario().salvage({name: values[name] for name in ("altitude_km", HALF_ANGLE)})
    followed = with_follow_ons(before, settings)
    if HALF_ANGLE in followed and HALF_ANGLE not in settings:
        after = before.replace(altitude_km=followed["altitude_km"], coverage_half_angle_deg=followed[HALF_ANGLE])
        say(notices.new_altitude(before, after))
    return followed


def read_document(arguments: argparse.Namespace) -> Document:
    """Returns what the options describe: FILE, overridden in turn by `--real`, `--pattern` and `--set`."""
    file = _read_file(arguments.file)
    imported = patterns.imported(arguments) if getattr(arguments, "pattern", None) else {}
    values = dict(file.base) | {"title": file.title} | file.values | (REAL_SYSTEM if arguments.real else {}) | imported
    if getattr(arguments, "demand", None):
        values["demand"] = patterns.imported_demand(arguments)
    values |= _with_footprint(values, _read_settings(arguments.set))
    heading = Heading.parse({"title": values.pop("title")})
    scenario = Scenario.parse(values)
    if imported:
        scenario = scenario.replace(designs=with_imported(scenario.designs))
    if imported.get("serving") == scenario.serving:
        say(SET_NOTE)
    question, problems = read_question(file.question)
    say(*problems)
    return Document(scenario, heading=heading, question=question)
