"""`beamcap orbit`."""

import argparse
import json
import re
import textwrap
from pathlib import Path

from engine import InputError, beam_contours, evaluate_orbit
from engine.inputs.fields import quoted
from engine.orbit.contours import Position
from engine.orbit.zone import served_zone

from ..kit.state.study import Study
from ..kit.text import words
from ..orbit import search_words
from ..orbit import sentences as text
from ..orbit.contour_files import as_geojson, as_kml, labelled
from ..orbit.state import InOrbit
from . import options, patterns
from .outputs import check_writable
from .terminal import aligned, say_standing, with_progress

SUMMARY = "print the coverage of a constellation, and each design's capacity in it"
_WIDTH = 100


def add_options(parser: argparse.ArgumentParser) -> None:
    options.add_scenario_options(parser)
    patterns.add_import_options(parser)
    options.add_json_option(parser)
    parser.add_argument("--geojson", type=Path, metavar="OUT", help="write the first design's beam contours")
    parser.add_argument("--kml", type=Path, metavar="OUT", help="write them as KML")
    parser.add_argument("--at", metavar="LAT,LON", help="where the satellite is for those; it heads north")


def _position(arguments: argparse.Namespace) -> Position | None:
    if not (arguments.geojson or arguments.kml):
        if arguments.at is not None:
            raise InputError({"at": "--at places the contours, so it needs --geojson OUT or --kml OUT."})
        return None
    parts = re.split(r"\s*[,;]\s*|\s+", (arguments.at or "").strip())
    if len(parts) != 2:
        raise InputError(
            {"at": f"The contours need --at LAT,LON in degrees, like 48.1,11.6; got {quoted(arguments.at)}."}
        )
    return Position.parse({"latitude_deg": parts[0], "longitude_deg": parts[1]})


def _bands_table(orbit: InOrbit) -> str:
    parts = []
    for column in orbit.columns:
        rows = [[column.name, "Users per satellite", "Per 1,000 km²", "Served share", "Peak outage"]]
        for band in orbit.results[column.key].bands:
            figures = f"{band.users_per_satellite:,}", text.density(band.users_per_1000_km2), f"{band.served_share:.0%}"
            rows.append([text.band_words(band), *figures, words.outage(band.worst_place_outage)])
        parts.append(aligned(rows))
    return "\n\n".join(parts)


def _summary(orbit: InOrbit) -> str:
    scenario = orbit.scenario
    designs = [
        ["", *text.RESULT_HEADINGS],
        *([each.name, *text.result_cells(orbit.results[each.key])] for each in orbit.columns),
    ]
    opening = [
        f"{text.headline(orbit)} {text.explanation(orbit)}",
        f"{text.origin(scenario)} {text.coverage_words(scenario)}",
    ]
    if saving := search_words.saving(scenario, served_zone(scenario)):
        opening.append(f"{saving} See `beamcap constellation`.")
    paragraphs = [textwrap.fill(each, _WIDTH) for each in (*opening, *text.warnings(orbit))]
    return "\n\n".join(filter(None, [orbit.study.title, *paragraphs, aligned(designs), _bands_table(orbit)]))


def run(arguments: argparse.Namespace) -> None:
    for path in (arguments.geojson, arguments.kml):
        check_writable(path)
    document, at = options.read_document(arguments), _position(arguments)
    scenario, study = document.scenario, Study(document, most_columns=None)
    found = with_progress(lambda: evaluate_orbit(scenario))
    if found.scenario != scenario:
        options.say(text.conditions(scenario))
    say_standing(study)
    if at:
        contours = with_progress(lambda: beam_contours(scenario, at.latitude_deg, at.longitude_deg))
        if (reached_deg := contours["satellite"]["latitude_deg"]) != at.latitude_deg:
            options.say(f"{text.reach_words(reached_deg)} The contours are for a satellite there.")
        for path, written in ((arguments.geojson, as_geojson), (arguments.kml, as_kml)):
            if path:
                path.write_bytes(written(labelled(contours, study.listed[0].name, scenario)))
    if not arguments.json:
        print(_summary(InOrbit(study)))
        return
    options.say(*text.warnings(InOrbit(study)))
    print(json.dumps(found.to_dict()))
