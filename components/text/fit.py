"""Where the rings, the antenna or the gain target do not suit the rest of the scenario."""

from collections.abc import Iterator

import numpy as np

from engine import Scenario
from engine.antennas.tapered import taper_shape
from engine.footprint.rings import roundest_rings, worst_aspect
from engine.inputs.fields import as_text
from engine.inputs.scenario import clipped
from engine.studies.resizing import BEAMS, path_loss_rise_db, suited, unsuited_fields

from ..state.columns import layout_key
from .offers import Caveat
from .words import counted, listed, number

_DEFAULT = Scenario()
_MOST_ASPECT = 3.0
_MOST_RISE_ERROR_DB = 2.0


def _long_cells(scenario: Scenario) -> Iterator[Caveat]:
    if scenario.has_hexagons or scenario.cell_count < BEAMS.low or worst_aspect(scenario) <= _MOST_ASPECT:
        return
    if (rounder := as_text(roundest_rings(scenario, scenario.cell_count))) != as_text(scenario.rings):
        thin = f"Some cells are {worst_aspect(scenario):.1f} times as long as they are wide."
        yield Caveat(thin, f"Use rings of {rounder}", {"rings": rounder})


def _half_power_u(scenario: Scenario) -> float:
    """A beam's width goes as this over its aperture."""
    u = np.linspace(0, 3, 301)
    return float(u[np.argmax(taper_shape(u, scenario.edge_taper_db, scenario.taper_order) < 0.5)])


def _unsuited_antennas(scenario: Scenario) -> Iterator[Caveat]:
    if layout_key(scenario) == layout_key(_DEFAULT):
        return  # the aperture slider is there to be moved
    # The sizes that suit are known for the default taper. A lighter one makes as narrow a beam from less aperture.
    widening = _half_power_u(scenario) / _half_power_u(_DEFAULT)
    as_wide = scenario.replace(
        aperture_wavelengths=clipped("aperture_wavelengths", scenario.aperture_wavelengths / widening)
    )
    fitting = suited(scenario)
    aperture = clipped("aperture_wavelengths", fitting.aperture_wavelengths * widening)
    sizes = {
        "aperture_wavelengths": ("aperture", f"about {aperture:.2g} λ"),
        "array_elements": ("array", f"{fitting.array_elements} elements"),
    }
    if unsuited := [sizes[name] for name in unsuited_fields(as_wide)]:
        parts, would = zip(*unsuited, strict=True)
        unfit = f"The {listed(parts)} {'do' if parts[1:] else 'does'} not suit {counted(scenario.cell_count, 'cells')}"
        step = fitting.replace(aperture_wavelengths=aperture).differences(scenario)
        yield Caveat(f"{unfit}: {listed(would)} would.", "Rescale", step)


def _wrong_rise(scenario: Scenario) -> Iterator[Caveat]:
    is_trimming = "tapered" in scenario.designs and scenario.ring_gain == "isoflux"
    if scenario.is_limited and not (is_trimming or {"shaped", "optimised"} & set(scenario.designs)):
        return  # no beam is fitted to the target, and no card shows a gain margin
    rise_db, true_db = scenario.edge_gain_dbi - scenario.nadir_gain_dbi, path_loss_rise_db(scenario)
    if abs(rise_db - true_db) > _MOST_RISE_ERROR_DB:
        edge_dbi = clipped("edge_gain_dbi", round(scenario.nadir_gain_dbi + true_db, 1))
        target = f"The gain target {'rises' if rise_db >= 0 else 'falls'} by {number(abs(rise_db))} dB to the edge"
        text = f"{target}, but the path loss {'rises ' * (rise_db < 0)}by {number(true_db)} dB."
        yield Caveat(text, "Match the path loss", {"edge_gain_dbi": edge_dbi})


def fit_caveats(scenario: Scenario) -> list[Caveat]:
    """Rules of thumb for the live designs.

    With limited power and the strongest beam serving they do not hold: cells then only aim the beams, the best
    designs break all three, and the worst place shows any harm.
    """
    if not scenario.designs or (scenario.is_limited and scenario.serving == "strongest"):
        return []
    return [*_long_cells(scenario), *_unsuited_antennas(scenario), *_wrong_rise(scenario)]
