"""An imported demand as the store holds it: a version line, a JSON line, and its places as four rows of <f8."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from ..patterns.model import DemandError
from .places import Demand

_VERSION_LINE = b"beamcap-demand 1"
_MOST_PLACES = 1_200_000  # the whole Earth in the finest cells, and the points beside them


class Description(BaseModel):
    """What was understood of a file, so that it can be shown again."""

    name: Annotated[str, Field(pattern=r"^[^\x00-\x1f\x7f]{1,80}$")]
    summary: Annotated[str, Field(max_length=500)]
    notes: Annotated[list[Annotated[str, Field(max_length=500)]], Field(max_length=20)]
    cell_deg: Annotated[float, Field(ge=0, le=360)]


class Imported(NamedTuple):
    demand: Demand
    description: Description


def encode(demand: Demand, description: Description) -> bytes:
    places = np.array([demand.latitudes_deg, demand.longitudes_deg, demand.people, demand.areas_km2], "<f8")
    return b"\n".join([_VERSION_LINE, description.model_dump_json().encode(), places.tobytes()])


def decode(data: bytes) -> Imported:
    """Reads what `encode` wrote. All of it is checked, since it may have come in somebody's study file."""
    version, _, rest = data.partition(b"\n")
    if version != _VERSION_LINE:
        raise DemandError("This demand was stored by a newer beamcap. Update beamcap to open it.")
    header, _, body = rest.partition(b"\n")
    try:
        description, places = Description.model_validate_json(header), np.frombuffer(body, "<f8").reshape(4, -1)
    except (ValidationError, ValueError):
        raise DemandError("The stored demand is damaged.") from None
    lowest, highest = np.array([[-90, -180, 1e-150, 0], [90, 180, 1e40, 1e40]])[..., None]
    if not (0 < places.shape[1] <= _MOST_PLACES and np.all((places >= lowest) & (places <= highest))):
        raise DemandError("The stored demand is damaged.")
    latitudes_deg, longitudes_deg, people, areas_km2 = places
    source = f"Demand is from the file {description.name}."
    demand = Demand(
        latitudes_deg, longitudes_deg, people, areas_km2, description.name, source, cell_deg=description.cell_deg
    )
    return Imported(demand, description)
