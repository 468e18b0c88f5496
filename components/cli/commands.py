"""The `beamcap` command."""

import argparse
import io
import json
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from engine import InputError, Scenario, evaluate, resized
from engine.inputs.fields import as_text, quoted
from engine.inputs.scenario import MIN_ELEVATION, REAL_SYSTEM
from engine.inputs.scenario_file import MOST_BYTES, Heading, ScenarioFile, read_scenario_file, write_scenario_file
from engine.patterns.importing import SET_NOTE, with_imported
from engine.patterns.store import store
from engine.studies.paper import READINGS, table_1_cases
from engine.version import VERSION

from ..state.document import Document
from ..state.follow_on import ELEVATION, HALF_ANGLE, half_angle_deg
from ..state.study import Study
from ..text.naming import changes
from . import channel, design, patterns, terminal

if TYPE_CHECKING:
    from dash import Dash

# By default it stops accepting at 100 sockets, and each browser keeps six open. Windows can select on 512.
# With the lookahead, it notices that a client has left during an export.
_WAITRESS = {"connection_limit": 400, "channel_timeout": 30, "cleanup_interval": 10, "channel_request_lookahead": 1}


def _document(arguments: argparse.Namespace) -> Document:
    file = ScenarioFile(Scenario(), {}, "")
    if arguments.file:
        with arguments.file.open("rb") as stream:
            file = read_scenario_file(stream.read(MOST_BYTES + 1))
    imported = patterns.imported(arguments) if getattr(arguments, "pattern", None) else {}
    values = dict(file.base) | {"title": file.title} | file.values | (REAL_SYSTEM if arguments.real else {}) | imported
    settings: dict[str, object] = {}
    for setting in arguments.set:
        name, has_value, value = setting.partition("=")
        if not has_value:
            raise InputError({"set": f"--set takes name=value, like sinr_req_db=5; got {quoted(setting)}."})
        settings[name.strip().casefold()] = value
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
    return Document(scenario, heading=heading)


def _evaluate(arguments: argparse.Namespace) -> None:
    document = _document(arguments)
    if arguments.json:
        print(json.dumps(evaluate(document.scenario).to_dict()))
    else:
        print(terminal.evaluation_table(Study(document, most_columns=None)))


def _size(arguments: argparse.Namespace) -> None:
    document = _document(arguments)
    scenario = resized(document.scenario, arguments.beams)
    print(f"beamcap: {'; '.join(changes(document.scenario, scenario)) or 'Nothing changes'}.", file=sys.stderr)
    print(write_scenario_file(scenario, document.heading.title, is_ascii=True), end="")


def _design(arguments: argparse.Namespace) -> int:
    return design.run(_document(arguments), arguments)


def _sinr(arguments: argparse.Namespace) -> None:
    channel.print_sinr(_document(arguments), arguments)


def _validate(arguments: argparse.Namespace) -> None:
    if arguments.against_3gpp:
        channel.print_calibration(arguments.json)
        return
    cases = table_1_cases(arguments.reading)
    print(
        json.dumps({"cases": [case._asdict() for case in cases]})
        if arguments.json
        else terminal.validation_table(cases)
    )


def _report(arguments: argparse.Namespace) -> None:
    from ..exports.report import report_html  # Dash takes half a second to load

    study = Study(_document(arguments))
    if not arguments.output.parent.is_dir():
        raise InputError({"output": f"There is no folder {arguments.output.parent} to write the report in."})
    html = terminal.with_progress(lambda: report_html(study, arguments.short))
    arguments.output.write_text(html, encoding="utf-8")
    print(f"Wrote {arguments.output}")


def _serve(arguments: argparse.Namespace, create_app: Callable[[], "Dash"]) -> None:
    import waitress

    host, is_ipv6 = arguments.host, ":" in arguments.host
    try:
        listener = socket.create_server((host, arguments.port), family=socket.AF_INET6 if is_ipv6 else socket.AF_INET)
    except (OSError, OverflowError) as error:
        problem = f"Cannot listen on {host}, port {arguments.port}: {error}. Try another --port or --host."
        raise InputError({"port": problem}) from None
    app = create_app()
    # Dash's handlers deadlock when a signal comes twice, as it does under make.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    name = "127.0.0.1" if host == "0.0.0.0" else f"[{host}]" if is_ipv6 else host
    address = f"http://{name}:{listener.getsockname()[1]}{app.config.requests_pathname_prefix}"
    print(f"beamcap {VERSION} is running at {address} (Ctrl+C stops it)", flush=True)
    # With no display, Python would pick a text browser and take over this terminal.
    has_display = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if has_display and not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    waitress.create_server(app.server, sockets=[listener], threads=8, **_WAITRESS).run()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="beamcap",
        description="CDMA uplink capacity of a LEO multibeam antenna. With no command, serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"beamcap {VERSION}")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free one (default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(title="commands", dest="command")

    def command(name: str, run: Callable[[argparse.Namespace], int | None], summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=summary, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        added.set_defaults(run=run)
        return added

    evaluating = command("evaluate", _evaluate, "print each design's capacity")
    per_channel = command("sinr", _sinr, "print each design's C/I and SINR with one user per channel")
    channel.add_options(per_channel)
    validating = command("validate", _validate, "compare with the paper's Table 1, or with 3GPP's calibration")
    validating.add_argument(
        "--3gpp", dest="against_3gpp", action="store_true", help="the eight cases of TR 38.821, in place of Table 1"
    )
    reporting = command("report", _report, "write a self-contained HTML report")
    fields = [
        f"  {name:<29}{spec.allowed} (default: {as_text(getattr(Scenario(), name)) or 'empty'})"
        for name, spec in Scenario.specs().items()
        if name != "candidates"  # only a file can hold them
    ]
    fields.append(f"  {ELEVATION:<29}{MIN_ELEVATION.allowed}, in place of {HALF_ANGLE}")
    sizing = command("size", _size, "print the scenario file, resized to a number of beams")
    sizing.add_argument("--beams", required=True, metavar="N", help="3 to 127")
    designing = command("design", _design, "print the scenario file of the best design found for some requirements")
    design.add_options(designing)
    for each in (evaluating, per_channel, reporting, designing, sizing):
        each.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a scenario file")
        each.add_argument(
            "--set", action="append", default=[], metavar="name=value", help="change a field; may be repeated"
        )
        real = ", ".join(f"{name}={as_text(value)}" for name, value in REAL_SYSTEM.items())
        each.add_argument("--real", action="store_true", help=f"the real system: {real}")
        each.epilog = "fields:\n" + "\n".join(fields)
    for each in (evaluating, per_channel, reporting):
        patterns.add_import_options(each)
    inspecting = command("inspect", patterns.inspect, "show what is understood of a pattern file")
    patterns.add_inspect_options(inspecting)
    for each in (evaluating, per_channel, validating, inspecting):
        each.add_argument("--json", action="store_true", help="print JSON")
    validating.add_argument("--reading", choices=list(READINGS), default="inferred", help="default: %(default)s")
    reporting.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default: %(default)s")
    reporting.add_argument("--short", action="store_true", help="leave out the trade-offs and the paper")
    return parser


def run(argv: Sequence[str] | None, create_app: Callable[[], "Dash"]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows pipe may have no λ
    arguments = _parser().parse_args(argv)
    threadpool_limits(1)  # the matrices are small, and results then equal the server's
    try:
        if getattr(arguments, "pattern", None):
            with store.without_keeping():  # a command leaves nothing in the data folder
                arguments.run(arguments)
        elif arguments.command:
            return int(arguments.run(arguments) or 0)
        else:
            _serve(arguments, create_app)
    except InputError as error:
        print(f"beamcap: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has seen enough
    except OSError as error:
        print(f"beamcap: {error.filename}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
