"""Where users are: the built-in estimate of the world's people, and the demands that users import."""

from ..inputs.field_lists import DEMAND_FIELDS
from .atlas import borders_deg, nearest_town, outline_deg
from .choosing import demand_of
from .importing import import_demand
from .places import Demand
from .sphere import Window

__all__ = [
    "DEMAND_FIELDS",
    "Demand",
    "Window",
    "borders_deg",
    "demand_of",
    "import_demand",
    "nearest_town",
    "outline_deg",
]
