"""Scenario files, and the format version that they share with links."""

import json
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NamedTuple

from .fields import Fields, InputError, as_text, one_line, quoted
from .scenario import Scenario
from .text import NotText, decode

# 2 adds candidates. 3 adds fields, and states the baseline, now also in files, as its differences from the scenario.
# 4 adds the constellation's fields, and the question that a design answers.
# 5 adds the market's fields. Its links ask the Design tab for subscribers, with a reserve, unless they say otherwise.
FORMAT_VERSION = 5
MOST_BYTES = 1_000_000

# What a missing field means in each version. This is the format, not the defaults: when a default
# changes, these stay. A field that a version lacks must default to the behaviour from before it existed.
_OMITTED: dict[int, dict[str, Any]] = {
    1: {
        "sinr_req_db": 4, "pce_shadowed_db": 2, "shadow_probability": 0.3, "aperture_wavelengths": 3.5,
        "pce_clear_db": 1, "ebn0_db": 13, "pce_convention": "power", "voice_activity": 0.375,
        "bit_rate_bps": 2400, "carrier_bandwidth_hz": 1.25e6, "carriers": 8, "outage_target": 0.05,
        "altitude_km": 800, "coverage_half_angle_deg": 53, "frequency_ghz": 1.6, "rings": (1, 6, 9),
        "cell_sizing": "solid_angle", "serving": "cell", "nadir_gain_dbi": 11, "edge_gain_dbi": 16,
        "min_margin_db": -3, "edge_taper_db": 20, "taper_order": 2, "ring_gain": "isoflux",
        "array_elements": 37, "element_spacing_wavelengths": 0.55, "element_exponent": 1, "seed": 0,
        "designs": ("shaped", "tapered"), "pattern": "",
        "terminal_power": "unlimited", "terminal_eirp_dbm": 26, "system_temperature_k": 500, "link_loss_db": 1,
        "environment": "uniform", "shadow_loss_db": 6, "shadow_spread_db": 2, "outside_load": 0,
        "blocked_below_deg": 5, "aperture_mount": "pointed",
    }
}  # fmt: skip
_OMITTED[3] = _OMITTED[2] = _OMITTED[1]
_OMITTED[4] = _OMITTED[1] | {"served_latitude_deg": 90, "diversity": "off", "pointing_error_deg": 0}
_OMITTED[5] = _OMITTED[4] | {
    "service": "calls", "erlangs_per_subscriber": 0.02, "messages_per_day": 24, "message_bits": 200,
    "price_per_satellite": 1, "price_per_m2": 1, "price_per_beam": 0.02,
}  # fmt: skip
_BASES = {version: Scenario.parse(values) for version, values in _OMITTED.items()}


class Heading(Fields):
    title: Annotated[str, one_line("Title", 200)] = ""


class ScenarioFile(NamedTuple):
    """What a file holds. The values are not yet checked, so that a caller can put others on top."""

    base: Scenario
    values: dict[str, object]
    title: object
    baseline: object = None  # its differences from the scenario, under the keys that they have in a link
    question: object = None  # what was asked of the design, and what the search found


def format_version(version: object) -> int:
    """Returns the version that a file or link names, or raises `InputError` if this release cannot read it."""
    text = as_text(version).strip().removesuffix(".0")
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) > 0):
        raise InputError({"version": f"The version must be a whole number from 1; got {quoted(version)}."})
    if int(text) > FORMAT_VERSION:
        problem = f"This is format version {text}, from a newer beamcap; this one reads up to {FORMAT_VERSION}."
        raise InputError({"version": f"{problem} Update beamcap to open it."})
    return int(text)


def base_scenario(version: object) -> Scenario:
    """Returns the scenario that a file or link of this version states its changes from."""
    return _BASES[format_version(version)]


def _refuse(reason: str) -> InputError:
    return InputError({"file": f"Not a scenario file: {reason}."})


def _by_name(pairs: Iterable[tuple[str, object]]) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, value in pairs:
        if repr(values.setdefault(key.strip().casefold(), value)) != repr(value):  # NaN is not equal to itself
            raise _refuse(f"{quoted(key)} is given twice, with different values")
    return values


def read_scenario_file(data: bytes) -> ScenarioFile:
    if len(data) > MOST_BYTES:
        raise _refuse("it is over 1 MB")
    try:
        # Whole numbers stay text, which the fields parse: Python refuses to convert very long ones.
        values = json.loads(decode(data), object_pairs_hook=_by_name, parse_int=str)
    except NotText as error:
        raise _refuse(str(error)) from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _refuse(f"its JSON has a syntax error at {where} ({error.msg})") from None
    except RecursionError:
        raise _refuse("its brackets are nested too deeply") from None
    if not isinstance(values, dict):
        raise _refuse('it must hold one JSON object, like {"version": 1, "sinr_req_db": 5}')
    base, title = base_scenario(values.pop("version", 1)), values.pop("title", None)
    baseline, question = values.pop("baseline", None), values.pop("question", None)
    return ScenarioFile(base, values, "" if title is None else title, baseline, question)


def write_scenario_file(
    scenario: Scenario,
    title: str,
    is_ascii: bool = False,
    baseline: Mapping[str, object] | None = None,
    question: Mapping[str, object] | None = None,
) -> str:
    """Returns the text of a scenario file, with every field on a line of its own so that it documents itself.

    `is_ascii` escapes all other characters, so that the text survives any pipe.
    """
    values: dict[str, Any] = {"version": FORMAT_VERSION, "title": title} | scenario.model_dump()
    if baseline is not None:
        values["baseline"] = baseline
    if question is not None:
        values["question"] = question
    texts = {name: json.dumps(value, ensure_ascii=is_ascii) for name, value in values.items()}
    if scenario.candidates:
        rows = (f"    {json.dumps(each, ensure_ascii=is_ascii)}" for each in values["candidates"])
        texts["candidates"] = "[\n" + ",\n".join(rows) + "\n  ]"
    lines = (f'  "{name}": {text}' for name, text in texts.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
