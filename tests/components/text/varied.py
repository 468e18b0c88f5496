"""Seeded studies of every kind: with zeros, ties, holes, dead spots, hexagons and up to six designs."""

import random

from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import Scenario
from engine.inputs.scenario import REAL_SYSTEM

_LAYOUTS = (
    *({"rings": rings} for rings in ("1,6,9", "1,6,9", "1,6", "3,9,15", "1,15", "1", "12")),
    *({"cell_shape": "hexagons", "hexagons": count, "reuse": reuse} for count, reuse in ((7, 1), (19, 3), (19, 4))),
)
_APERTURES = (1, 2.5, 3.5, 3.5, 3.51, 4.5, 6.5, 9, 14)
_CHANGES = {
    "terminal_eirp_dbm": (0, 15, 19, 20.5, 23, 40),
    "sinr_req_db": (-2, 8, 11.5, 12),
    "pce_shadowed_db": (0, 4, 6),
    "shadow_probability": (0, 1),
    "outage_target": (0.001, 0.3),
    "bit_rate_bps": (9600, 100_000),
    "environment": ("rural", "dense_urban"),
    "outside_load": (0, 2),
    "traffic": ("even", "hot_spot"),
    "serving": ("strongest",),
    "ring_gain": ("isoflux", "aperture"),
    "carriers": (4, 7),
}


def varied_study(seed):
    draw = random.Random(seed)
    values = (REAL_SYSTEM if draw.random() < 0.6 else {}) | {"aperture_wavelengths": draw.choice(_APERTURES)}
    values |= {name: draw.choice(_CHANGES[name]) for name in draw.sample(list(_CHANGES), draw.randint(0, 4))}
    # Arrays keep the paper's cells, since each other layout would cost a synthesis.
    values |= {"designs": "shaped,tapered"} if draw.random() < 0.35 else {"designs": "tapered", **draw.choice(_LAYOUTS)}
    scenario = Scenario.parse(values)
    for name in "ABCDE"[: min(draw.choice((0, 0, 1, 1, 2, 5)), 6 - len(scenario.designs))]:
        own = {"aperture_wavelengths": draw.choice(_APERTURES)} if draw.random() < 0.8 else {}
        if draw.random() < 0.25:
            own |= {"cell_shape": "sectors", "reuse": 1} | draw.choice(_LAYOUTS)
        scenario = scenario.keeping("tapered", name, **own)
    return Study(Document(scenario))
