"""Where users are: the built-in estimate of the world's people, and the demands that users import."""

from .atlas import borders_deg, nearest_town, outline_deg
from .choosing import DEMAND_FIELDS, demand_of
from .places import Demand
from .sphere import Window

__all__ = ["DEMAND_FIELDS", "Demand", "Window", "borders_deg", "demand_of", "nearest_town", "outline_deg"]
