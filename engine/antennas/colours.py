"""Which beams hear which users."""

from .. import earth
from ..arrays import BoolArray, IntArray
from ..footprint.layout import Layout
from .base import Antenna


def beam_colours(layout: Layout, antenna: Antenna) -> IntArray:
    """Returns each beam's colour: that of its cell or, in an imported set, of the cell that holds its peak."""
    peaks = antenna.free_peaks
    return layout.colours if peaks is None else layout.colours[layout.cell_at(*earth.angles_rad(peaks))]


def hears(colours: IntArray, serving_beams: IntArray) -> BoolArray:
    """Returns whether each beam shares the carriers of the users whom `serving_beams` serve, as (beam, ...)."""
    same: BoolArray = colours[:, None] == colours
    return same[:, serving_beams]
