"""beamcap's physics, as a plain library. What this module exports is the public API."""

from .evaluation import Beam, DesignResult, Evaluation, evaluate, outage_curve
from .fields import InputError
from .scenario import Scenario

__all__ = ["Beam", "DesignResult", "Evaluation", "InputError", "Scenario", "evaluate", "outage_curve"]
