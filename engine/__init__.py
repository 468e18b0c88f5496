"""beamcap's physics, as a plain library. What this module exports is the public API."""

from .capacity.evaluation import Beam, DesignResult, Evaluation, evaluate, outage_curve
from .inputs.fields import InputError
from .inputs.scenario import Scenario
from .patterns.importing import import_pattern
from .patterns.model import PatternError
from .studies.sweeps import aperture_sweep, best_aperture, frontier, highest_allowed, improvements, link_map, link_sweep

__all__ = [
    "Beam",
    "DesignResult",
    "Evaluation",
    "InputError",
    "PatternError",
    "Scenario",
    "aperture_sweep",
    "best_aperture",
    "evaluate",
    "frontier",
    "highest_allowed",
    "import_pattern",
    "improvements",
    "link_map",
    "link_sweep",
    "outage_curve",
]
