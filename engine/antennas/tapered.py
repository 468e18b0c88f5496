"""Beams from a circular aperture with a parabolic taper on a pedestal: equations (1) and (2)."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j0, j1

from ..arrays import FloatArray, IntArray, from_db, to_db
from ..cache import stage
from ..footprint.cells import beam_axes, layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.moves import Move
from ..inputs.fields import as_text
from ..inputs.kinds import DESIGN_FIELDS
from ..inputs.scenario import Scenario, clipped, range_for
from .base import Antenna
from .kind import SUITS_WITHIN, Kind, SuitedSize, metres

_FIELDS = DESIGN_FIELDS["tapered"]
# As a multiple of the aperture that suits the cells. Larger ones pay until holes appear, or beyond under a limit.
_LARGEST_APERTURE = {"unlimited": 1.7, "limited": 2.4}
_STEPS_PER_U = 256
_TABLE_GROWTH_U = 256  # the far field's table grows by this much at a time, so that apertures can share one
_SERIES_BELOW_U = 0.5  # the upward recurrence cancels for small arguments


def _taper_depth(edge_taper_db: float) -> float:
    """Returns T in (1). What the paper calls "T = 20 dB" is the edge taper."""
    return float(1 - 10 ** (-edge_taper_db / 20))


def _lambda_series(order: int, u: FloatArray) -> FloatArray:
    """Returns Λ_n(u) from the first terms of its power series, which suffice for small u."""
    terms = [math.factorial(order) / (math.factorial(k) * math.factorial(order + k)) for k in range(6)]
    return np.asarray(np.polyval(terms[::-1], -(u**2) / 4))


def _far_field(u: ArrayLike, edge_taper_db: float, order: int) -> FloatArray:
    """Returns the bracket of (1), written with Λ_n(u) = n! (2/u)^n J_n(u)."""
    u = np.atleast_1d(np.asarray(u, dtype=float))
    safe = np.maximum(u, _SERIES_BELOW_U)
    # J0, J1 and a recurrence are some twenty times quicker than scipy's jv.
    uniform = 2 * j1(safe) / safe
    below, tapered, scale = j0(safe), uniform, 4 / safe**2
    for n in range(1, order + 1):
        below, tapered = tapered, n * (n + 1) * scale * (tapered - below)
    small = u < _SERIES_BELOW_U
    uniform[small], tapered[small] = _lambda_series(1, u[small]), _lambda_series(order + 1, u[small])
    depth = _taper_depth(edge_taper_db)
    pedestal, bump = 1 - depth, depth / (order + 1)
    return np.asarray((pedestal * uniform + bump * tapered) / (pedestal + bump))


def taper_shape(u: ArrayLike, edge_taper_db: float, order: int) -> FloatArray:
    """Returns the gain relative to the peak, G/G_m of (1)."""
    return _far_field(u, edge_taper_db, order) ** 2


@lru_cache(maxsize=8)
def _far_field_table(edge_taper_db: float, order: int, largest_u: int) -> tuple[FloatArray, FloatArray]:
    """Returns the far field at even steps of u, and its differences.

    Interpolating these is several times quicker than Bessel functions, and within 1e-6 of them.
    """
    values = _far_field(np.arange(largest_u * _STEPS_PER_U + 2) / _STEPS_PER_U, edge_taper_db, order)
    return values, np.diff(values)


def taper_efficiency(edge_taper_db: float, order: int) -> float:
    """Returns the aperture efficiency: the peak gain over that of a uniform aperture of the same size."""
    depth = _taper_depth(edge_taper_db)
    pedestal, bump = 1 - depth, depth / (order + 1)
    return (pedestal + bump) ** 2 / (pedestal**2 + 2 * pedestal * bump + depth**2 / (2 * order + 1))


@dataclass(frozen=True)
class TaperedAntenna(Antenna):
    """One aperture for each beam, pointed along its axis. `axes` is (beam, xyz), and `peak_gains` is (beam,)."""

    axes: FloatArray
    peak_gains: FloatArray
    aperture_wavelengths: float
    edge_taper_db: float
    order: int

    def keeps(self, move: Move) -> bool:
        return True

    @property
    def beam_count(self) -> int:
        return len(self.axes)

    @property
    def size_wavelengths(self) -> float:
        return self.aperture_wavelengths

    @property
    def extent_wavelengths(self) -> float:
        return self.aperture_wavelengths

    def scaled(self, factor: float) -> "TaperedAntenna":
        """Returns the antenna with its axes and any trimming held, so the peak gains go with the aperture's area."""
        aperture_wavelengths = factor * self.aperture_wavelengths
        return replace(self, aperture_wavelengths=aperture_wavelengths, peak_gains=factor**2 * self.peak_gains)

    def _shape_at(self, sine: FloatArray) -> FloatArray:
        # u = πD·sine, and the sine reaches 2 in a beam that is steered to one horizon and seen from the other.
        largest_u = _TABLE_GROWTH_U * math.ceil(2 * math.pi * self.aperture_wavelengths / _TABLE_GROWTH_U)
        values, steps = _far_field_table(self.edge_taper_db, self.order, largest_u)
        places = np.pi * self.aperture_wavelengths * _STEPS_PER_U * sine
        below = places.astype(np.intp)
        return np.asarray((values.take(below) + steps.take(below) * (places - below)) ** 2)

    def _shape(self, cos_off_axis: FloatArray) -> FloatArray:
        return self._shape_at(np.sqrt(1 - np.clip(cos_off_axis, 0, 1) ** 2))  # behind the aperture, as at 90°

    def gains(self, directions: FloatArray) -> FloatArray:
        return self.peak_gains[:, None] * self._shape(self.axes @ directions.T)

    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        return self.peak_gains[beams] * self._shape(np.einsum("nk,nk->n", self.axes[beams], directions))


class FlatAperture(TaperedAntenna):
    """One aperture that faces nadir and is steered, so its beams broaden and weaken as they scan."""

    def _steered(self, axes: FloatArray, directions: FloatArray) -> FloatArray:
        apart = np.sqrt((directions[..., 0] - axes[..., 0]) ** 2 + (directions[..., 1] - axes[..., 1]) ** 2)
        return np.maximum(directions[..., 2], 0) * self._shape_at(apart)

    def gains(self, directions: FloatArray) -> FloatArray:
        return self.peak_gains[:, None] * self._steered(self.axes[:, None], directions)

    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        return self.peak_gains[beams] * self._steered(self.axes[beams], directions)


def untrimmed_beams(scenario: Scenario, axes: FloatArray, aperture_wavelengths: float) -> TaperedAntenna:
    """Returns beams along `axes` (beam, xyz), with the scenario's taper and mount and the aperture's full gain."""
    limit = taper_efficiency(scenario.edge_taper_db, scenario.taper_order) * (np.pi * aperture_wavelengths) ** 2
    mounted = FlatAperture if scenario.aperture_mount == "flat" else TaperedAntenna
    return mounted(axes, np.full(len(axes), limit), aperture_wavelengths, scenario.edge_taper_db, scenario.taper_order)


def tapered_beams(scenario: Scenario, aperture_wavelengths: float) -> TaperedAntenna:
    """Returns the scenario's beams at this aperture, with each ring trimmed to the gain target if it asks for that."""
    layout, untrimmed = layout_of(scenario), untrimmed_beams(scenario, beam_axes(scenario), aperture_wavelengths)
    if scenario.ring_gain == "aperture":
        return untrimmed
    first_of_ring = np.unique(layout.ring, return_index=True)[1]
    directions, weights = layout.quadrature(24, first_of_ring)
    gain_dbi = to_db(untrimmed.serving_gain("cell", first_of_ring[:, None], directions))
    trim_db = np.sum(weights * (target_dbi(scenario, directions[..., 2]) - gain_dbi), axis=1)
    return replace(untrimmed, peak_gains=untrimmed.peak_gains * from_db(np.minimum(trim_db, 0))[layout.ring])


@stage(_FIELDS)
def tapered_antenna(scenario: Scenario) -> TaperedAntenna:
    return tapered_beams(scenario, scenario.aperture_wavelengths)


def first_hole_wavelengths(scenario: Scenario) -> float:
    """Returns roughly the aperture at which a cell's corner falls 30 dB under its beam's peak."""
    u = np.linspace(0, 12, 241)
    hole_u = u[np.argmax(taper_shape(u, scenario.edge_taper_db, scenario.taper_order) < 1e-3)]
    landmarks, axes = layout_of(scenario).landmarks, beam_axes(scenario)[:, None]
    reach = np.sqrt(1 - max(np.sum(landmarks * axes, axis=-1).min(), 0) ** 2)
    if scenario.aperture_mount == "flat":
        reach = np.linalg.norm((landmarks - axes)[..., :2], axis=-1).max()
    return float(hole_u / (np.pi * reach))


def useful_apertures_wavelengths(scenario: Scenario) -> tuple[float, float]:
    """Returns the apertures from beams far broader than their cells to a little past the first coverage hole."""
    hole = first_hole_wavelengths(scenario)
    past = 1.3 if scenario.is_limited else 1.05  # a hole then costs only the users in it
    bounds = range_for(scenario, "aperture_wavelengths")
    low = min(2 * bounds.high / 3, max(bounds.low, math.floor(0.6 * hole) / 2))
    return float(low), float(min(bounds.high, max(2, math.ceil(2 * past * hole) / 2)))


def _half_power_u(scenario: Scenario) -> float:
    """Returns the argument of (1) at half power. A beam's width goes as this over its aperture."""
    u = np.linspace(0, 3, 301)
    return float(u[np.argmax(taper_shape(u, scenario.edge_taper_db, scenario.taper_order) < 0.5)])


class TaperedKind(Kind):
    name = "tapered"
    is_closed_form = True
    mount_fields = ("ring_gain", "aperture_mount")
    size_field = "aperture_wavelengths"
    to_narrow_beams = "a larger aperture"

    def antenna(self, scenario: Scenario) -> TaperedAntenna:
        return tapered_antenna(scenario)

    def size_words(self, scenario: Scenario) -> str:
        return f"{scenario.aperture_wavelengths:g} λ"

    def description(self, scenario: Scenario) -> str:
        size = f"{self.size_words(scenario)} ({metres(scenario, scenario.aperture_wavelengths)}) across"
        if scenario.aperture_mount == "flat":
            return f"One flat tapered aperture {size}"
        return f"A tapered aperture for each beam, {size}"

    def sized_label(self, scenario: Scenario) -> str:
        return f"{self.label} {as_text(scenario.aperture_wavelengths)} λ"  # every digit, as it was typed

    def construction(self, scenario: Scenario) -> str:
        return "flat aperture" if scenario.aperture_mount == "flat" else "aperture per beam"

    def noun(self, scenario: Scenario) -> str:
        return "aperture"

    def resized(self, scenario: Scenario, ratio: float) -> float:
        """Returns the diameter at which the aperture has `ratio` times the area."""
        return clipped("aperture_wavelengths", scenario.aperture_wavelengths * math.sqrt(ratio), scenario)

    def suited_size(self, scenario: Scenario, suited: Scenario) -> SuitedSize:
        # The size that suits is known for the default taper. A lighter one makes as narrow a beam from less aperture.
        widening = _half_power_u(scenario) / _half_power_u(Scenario())
        equivalent = clipped("aperture_wavelengths", scenario.aperture_wavelengths / widening, scenario)
        ratio = equivalent / suited.aperture_wavelengths
        is_far = not 1 / SUITS_WITHIN < ratio < _LARGEST_APERTURE[scenario.terminal_power]
        aperture = clipped("aperture_wavelengths", suited.aperture_wavelengths * widening, scenario)
        about = float(f"{aperture:.2g}")  # two figures, which are then written without an exponent
        return SuitedSize("aperture_wavelengths", aperture, "aperture", f"about {about:g} λ", is_far)

    def follows_gain_target(self, scenario: Scenario) -> bool:
        return scenario.ring_gain == "isoflux"

    def untrimmed(self, scenario: Scenario) -> Scenario | None:
        full = scenario.trusting(ring_gain="aperture")
        is_trimmed = tapered_antenna(scenario).peak_gains.min() < 0.95 * tapered_antenna(full).peak_gains.min()
        return full if is_trimmed else None

    def mount_words(self, scenario: Scenario) -> str:
        gain = "trimmed" if scenario.ring_gain == "isoflux" else "untrimmed"
        return f"{gain} and {'flat' if scenario.aperture_mount == 'flat' else 'pointed, with no scan loss'}"

    def steady_peak_dbi(self, scenario: Scenario) -> float:
        if self.follows_gain_target(scenario):
            return max(scenario.nadir_gain_dbi, scenario.edge_gain_dbi) + 5
        return 20 * math.log10(math.pi * first_hole_wavelengths(scenario)) - 3  # about the slider's end


TAPERED = TaperedKind()
