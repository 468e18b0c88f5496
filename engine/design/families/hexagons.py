"""The search among tapered beams on hexagons."""

from ..aperture_search import best_aperture_near, search_apertures
from ..evaluated import Evaluated
from ..goal import SIZINGS, Goal, filling_wavelengths
from .base import Family, conventional_layout


class Hexagons(Family):
    """Tapered beams on hexagons, which are the only cells that can have colours."""

    def search(self, goal: Goal, beams: int, is_quick: bool = False) -> None:
        hexagons = goal.scenario.replace(cell_shape="hexagons", hexagons=beams)
        search_apertures(self.history, goal, [hexagons.replace(cell_sizing=each) for each in SIZINGS], is_quick)

    def conventional(self, goal: Goal, beams: int) -> Evaluated:
        aperture = goal.allowed_aperture(filling_wavelengths(goal.scenario, beams))
        start = conventional_layout(goal, beams).replace(aperture_wavelengths=aperture)
        return best_aperture_near(self.history, goal, start, first_step=0.1, last_step=0.01)
