"""What the trade-offs vary, written out apart from the engine's own lists, for the tests of their charts and sheets."""

from dataclasses import replace
from typing import NamedTuple

from tests.components.line_ups import ALIKE, MIXED

# A sweep solves many links at once, and only for the beams that may limit them.
CLOSE = {"rel": 1e-3, "abs": 1e-3, "nan_ok": True}
MAP_FIELDS = {
    "sinr-pce": ("sinr_req_db", "pce_shadowed_db"),
    "sinr-shadow": ("sinr_req_db", "shadow_probability"),
    "pce-shadow": ("pce_shadowed_db", "shadow_probability"),
}
IMPROVED = {  # the name on the chart, and the step
    "sinr_req_db": ("Coding", -1),
    "pce_shadowed_db": ("Power control", -1),
    "shadow_probability": ("Less shadowing", -0.1),
    "ebn0_db": ("Eb/N0", 1),
    "terminal_eirp_dbm": ("Terminal EIRP", 1),
}
TRIALS = {  # of the ranking: a field that the designs share, and one that each has for itself
    "ebn0_db": ("Thermal Eb/N0", lambda now: (now - 3, now + 3)),
    "aperture_wavelengths": ("Aperture diameter", lambda now: (round(0.8 * now, 2), round(1.2 * now, 2))),
}
# Two tapered designs, since every trial would shape an array anew. In the first pair the candidate leads.
PAIRS = {
    "alike": replace(ALIKE, live=ALIKE.live.replace(designs="tapered", aperture_wavelengths=1.4)),
    "mixed": replace(
        MIXED, live=MIXED.live.replace(designs="tapered"), kept=MIXED.kept | {"aperture_wavelengths": 3.4}
    ),
}


class Step(NamedTuple):
    label: str  # on the chart
    setting: str  # in the sheet
    edits: dict


def effect_steps():
    """From the paper's model to the real system, as docs/real-system.md has them."""
    edits = {"ring_gain": "isoflux", "aperture_mount": "pointed", "terminal_power": "unlimited", "outside_load": 0}
    yield Step("Paper's model", "none", edits)
    for label, field, value in (
        ("+ untrimmed gain", "ring_gain", "aperture"),
        ("+ flat aperture", "aperture_mount", "flat"),
        ("+ EIRP limit", "terminal_power", "limited"),
        ("+ adjacent satellites", "outside_load", 1),
    ):
        edits = edits | {field: value}
        yield Step(label, f"{field}={value}", edits)


def improved(entry, field):
    return {field: round(getattr(entry.scenario, field) + IMPROVED[field][1], 6)}


def needed(line_up):
    """Users per beam per carrier that every design carries now, and none at the end of a range."""
    return min(each.result().users_per_cell for each in line_up.entries)


def leaders(line_up):
    return sorted(line_up.entries, key=lambda each: -each.result().users_per_cell * each.scale)[:2]


def tried(pair, field):
    """The pair in each trial of one of `TRIALS`."""
    moved = (
        [
            replace(each, scenario=each.scenario.replace(**{field: value}))
            for value in TRIALS[field][1](getattr(each.scenario, field))
        ]
        for each in pair
    )
    return list(zip(*moved, strict=True))
