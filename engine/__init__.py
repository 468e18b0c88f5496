"""beamcap's physics, as a plain library. What this module exports is the public API."""

from .capacity.evaluation import Beam, DesignResult, Evaluation, evaluate, outage_curve
from .design.results import Design, DesignSearch
from .design.search import find_design
from .inputs.fields import InputError
from .inputs.scenario import Scenario
from .inputs.walker import with_constellation
from .orbit.contours import beam_contours
from .orbit.evaluation import OrbitEvaluation, OrbitResult, evaluate_orbit
from .patterns.importing import import_pattern
from .patterns.model import PatternError
from .studies.aperture import aperture_sweep, best_aperture
from .studies.channel import ChannelEvaluation, ChannelResult, sinr
from .studies.datasheet import datasheet
from .studies.frontier import frontier
from .studies.link_sweeps import highest_allowed, improvements, link_map, link_sweep
from .studies.places import link_budgets, place_budget
from .studies.real_system import real_system_steps
from .studies.resizing import resized
from .studies.sizing import beams_sweep, fewest_beams

__all__ = [
    "Beam",
    "ChannelEvaluation",
    "ChannelResult",
    "Design",
    "DesignResult",
    "DesignSearch",
    "Evaluation",
    "InputError",
    "OrbitEvaluation",
    "OrbitResult",
    "PatternError",
    "Scenario",
    "aperture_sweep",
    "beam_contours",
    "beams_sweep",
    "best_aperture",
    "datasheet",
    "evaluate",
    "evaluate_orbit",
    "fewest_beams",
    "find_design",
    "frontier",
    "highest_allowed",
    "import_pattern",
    "improvements",
    "link_budgets",
    "link_map",
    "link_sweep",
    "outage_curve",
    "place_budget",
    "real_system_steps",
    "resized",
    "sinr",
    "with_constellation",
]
