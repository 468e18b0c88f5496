"""beamcap's physics, as a plain library. What this module exports is the public API."""

from .capacity.budget import Budget
from .capacity.evaluation import Beam, DesignResult, Evaluation, evaluate, outage_curve
from .capacity.worst_place import Place
from .demand import import_demand
from .design.results import Design, DesignSearch
from .design.search import find_design
from .design.sizing import Size, beams_sweep, fewest_beams
from .inputs.fields import InputError
from .inputs.scenario import Scenario
from .inputs.walker import with_constellation
from .market.evaluation import MarketEvaluation, MarketResult, evaluate_market
from .orbit.contours import beam_contours
from .orbit.evaluation import BandResult, OrbitEvaluation, OrbitResult, evaluate_orbit
from .orbit.smallest import ConstellationSearch, find_constellation
from .patterns.importing import import_pattern
from .patterns.model import PatternError
from .studies.aperture import ApertureSweep, aperture_sweep, best_aperture
from .studies.channel import ChannelEvaluation, ChannelResult, Percentiles, sinr
from .studies.datasheet import Datasheet, datasheet
from .studies.frontier import frontier
from .studies.link_sweeps import Improvement, LinkMap, highest_allowed, improvements, link_map, link_sweep
from .studies.places import Budgets, link_budgets, place_budget
from .studies.real_system import Effect, real_system_steps
from .studies.resizing import resized
from .studies.sweeps import TradePoint

__all__ = [
    "ApertureSweep",
    "BandResult",
    "Beam",
    "Budget",
    "Budgets",
    "ChannelEvaluation",
    "ChannelResult",
    "ConstellationSearch",
    "Datasheet",
    "Design",
    "DesignResult",
    "DesignSearch",
    "Effect",
    "Evaluation",
    "Improvement",
    "InputError",
    "LinkMap",
    "MarketEvaluation",
    "MarketResult",
    "OrbitEvaluation",
    "OrbitResult",
    "PatternError",
    "Percentiles",
    "Place",
    "Scenario",
    "Size",
    "TradePoint",
    "aperture_sweep",
    "beam_contours",
    "beams_sweep",
    "best_aperture",
    "datasheet",
    "evaluate",
    "evaluate_market",
    "evaluate_orbit",
    "fewest_beams",
    "find_constellation",
    "find_design",
    "frontier",
    "highest_allowed",
    "import_demand",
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
