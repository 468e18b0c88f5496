"""What the readers of demand files share: their result, their questions, and the checks of places and weights."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import BoolArray, FloatArray
from ...inputs.fields import Fields, one_line, quoted
from ...patterns.model import DemandError
from ..places import Demand
from ..sphere import cell_area_km2, cell_numbers, wrapped_deg

FINEST_CELL_DEG = 0.25  # finer data is merged into such cells, which are still far smaller than any beam
MOST_POINTS = 100_000  # that are kept as they are
REPROJECT = "convert it to latitude and longitude in degrees (WGS 84, EPSG:4326)"
_LARGEST_WEIGHT = 1e30
_WEIGHT_WORD = re.compile(
    r"weights?|people|persons|population|pop|inhabitants|users|subscribers|subs|customers|households|devices|terminals"
    r"|demand|traffic|erlangs?|calls|count|value|share|gewicht|einwohner|habitants|poblacion|poids|peso"
)


class Answers(Fields):
    """What a user can say where a demand file is unclear. An empty field leaves its question open."""

    sheet: Annotated[str, one_line("Sheet", 300)] = ""
    weight: Annotated[str, one_line("Weight", 300)] = ""  # the name of a column or property, or NO_WEIGHT


NO_WEIGHT = "none"


class Question(DemandError):
    """The file cannot be read until the field `answer` of `Answers` is one of `options`."""

    def __init__(self, answer: str, question: str, options: Sequence[str]) -> None:
        super().__init__(question)
        self.answer, self.options = answer, list(options)


class Reading(NamedTuple):
    demand: Demand
    summary: str  # what was found, in words
    notes: list[str]  # what was assumed or left out
    weight_options: tuple[str, ...] = ()  # what else `Answers.weight` could be
    weight: str = ""  # what it was taken to be


def words_of(name: str) -> list[str]:
    """Splits a column's name into lower-case words without accents: "popMax (2020)" gives pop, max and 2020."""
    plain = unicodedata.normalize("NFKD", name[:300]).encode("ascii", "ignore").decode()
    return [word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", plain)]


def names_a_weight(name: str) -> bool:
    return any(map(_WEIGHT_WORD.fullmatch, words_of(name)))


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:8])) + (", …" if len(names) > 8 else "")


def weight_among(names: Sequence[str], answers: Answers, notes: list[str]) -> str:
    """Returns which of the numeric columns or properties `names` holds the weights, or `NO_WEIGHT`."""
    options = [*names, NO_WEIGHT]
    if wanted := answers.weight.strip().casefold():
        for name in options:
            if name.casefold() == wanted:
                return name
        raise Question("weight", f"it has no numbers named {quoted(answers.weight)}, only {listed(options)}.", options)
    named = [*filter(names_a_weight, names)]
    others = [name for name in names if not {"id", "fid", "objectid", "index", "no", "code"} & set(words_of(name))]
    if len(named) == 1:
        return named[0]
    if len(likely := named or others) > 1:
        raise Question("weight", f"which of {listed(likely)} holds the weights?", options)
    if likely:
        notes.append(f"The weights are taken from {quoted(likely[0])}, though its name does not say what it is.")
    return likely[0] if likely else NO_WEIGHT


def check_degrees(latitudes_deg: FloatArray, longitudes_deg: FloatArray, where: Callable[[int], str]) -> None:
    """Refuses coordinates that are not degrees on the Earth. `where` names the line or feature of an index."""
    is_wrong = ~((np.abs(latitudes_deg) <= 90) & (np.abs(longitudes_deg) <= 360))
    if not is_wrong.any():
        return
    first = int(is_wrong.argmax())
    found = (
        f"{where(first)} has the latitude {latitudes_deg[first]:.10g} and the longitude {longitudes_deg[first]:.10g}"
    )
    if np.all(np.abs(longitudes_deg) <= 90) and np.all(np.abs(latitudes_deg) <= 360):
        raise DemandError(f"{found}, and a latitude is at most 90°; latitude and longitude seem to be swapped")
    if np.mean(np.maximum(np.abs(latitudes_deg), np.abs(longitudes_deg)) > 360) > 0.5:
        raise DemandError(f"{found}, so the coordinates seem to be projected, in metres; {REPROJECT}")
    raise DemandError(f"{found}; a latitude is from −90° to 90°, and a longitude from −180° to 360°")


def is_no_data(weights: FloatArray) -> BoolArray:
    """Finds NaN, and the values that programs write for a missing number: −999, −9999 and so on, or a type's limit."""
    markers = [-(2.0**15), -(2.0**31), *(1 - 10.0**digits for digits in range(3, 10))]
    return np.asarray(np.isnan(weights) | np.isin(weights, markers) | (np.abs(weights) > _LARGEST_WEIGHT))


def check_not_negative(weights: FloatArray, where: Callable[[int], str]) -> None:
    if (weights < 0).any():
        first = int((weights < 0).argmax())
        raise DemandError(f"{where(first)} has the negative weight {weights[first]:.10g}; a weight must be 0 or more")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _lattice_step_deg(latitudes_deg: FloatArray, longitudes_deg: FloatArray) -> float:
    """Returns the spacing of points that are the cells of a square grid, or 0 if they are scattered."""
    steps_deg = [np.diff(np.unique(each.round(6))) for each in (latitudes_deg, longitudes_deg)]
    if min(map(len, steps_deg)) < 2 or len(latitudes_deg) < 2 * max(map(len, steps_deg)):
        return 0
    multiples = np.concatenate(steps_deg) / (step_deg := float(np.median(steps_deg[0])))
    is_square = abs(np.median(steps_deg[1]) / step_deg - 1) < 0.01
    return step_deg if is_square and np.mean(np.abs(multiples - 1) < 0.02) > 0.8 and multiples.min() > 0.9 else 0


def at_points(
    latitudes_deg: FloatArray, longitudes_deg: FloatArray, weights: FloatArray, areas_km2: FloatArray | None = None
) -> Demand:
    """Returns the demand of a list of points, which may be the cells of a grid.

    Without `areas_km2`, the points in one cell share its area by their weights. A limit on density then acts on the
    cell as a whole.
    """
    longitudes_deg = wrapped_deg(longitudes_deg)
    step_deg = _lattice_step_deg(latitudes_deg, longitudes_deg)
    if areas_km2 is None:
        cell_deg = step_deg or FINEST_CELL_DEG
        # On a grid, the cells are laid so that each point is in the middle of one.
        shift_deg = step_deg / 2 - latitudes_deg[0], step_deg / 2 - longitudes_deg[0]
        north_deg, east_deg = np.remainder(shift_deg, step_deg) if step_deg else (0, 0)
        numbers = cell_numbers(latitudes_deg + north_deg, longitudes_deg + east_deg, cell_deg)
        _, cell = np.unique(numbers, return_inverse=True)
        parts = np.maximum(weights, 1e-200)
        areas_km2 = cell_area_km2(latitudes_deg, cell_deg) * parts / np.bincount(cell, parts)[cell]
    demand = Demand(latitudes_deg, longitudes_deg, weights, areas_km2, cell_deg=step_deg)
    is_too_fine = 0 < step_deg < FINEST_CELL_DEG or len(weights) > MOST_POINTS
    return demand.merged(FINEST_CELL_DEG) if is_too_fine else demand


def joined(parts: Sequence[Demand]) -> Demand:
    names = ("latitudes_deg", "longitudes_deg", "people", "areas_km2")
    latitudes_deg, longitudes_deg, people, areas_km2 = (
        np.concatenate([getattr(part, name) for part in parts]) for name in names
    )
    return Demand(latitudes_deg, longitudes_deg, people, areas_km2, cell_deg=max(part.cell_deg for part in parts))
