"""Moving one field, and reading what a slide then shows."""

import json
from contextlib import suppress

from components.kit.figures.style import Look
from engine import InputError, Scenario
from engine.inputs.fields import Choice

OTHER_VALUES = {"rings": ["1,5"], "ring_aims_deg": ["0,30"], "coverage_half_angle_deg": [50], "reuse": [4]}
OTHER_VALUES |= {"satellites": [48], "planes": [5], "plane_spacing_deg": [30]}
OTHER_VALUES |= {"blocked_below_deg": [25], "edge_gain_dbi": [10]}  # whole users move only with a large step
OTHER_VALUES |= {"market": ["Nepal", "Bhutan"], "most_people_per_km2": [30], "demand": []}


def perturbed(scenario, name):
    """The scenario with the field at another value, or None if the other fields allow it no other."""
    spec, value = Scenario.specs()[name], getattr(scenario, name)
    if name in OTHER_VALUES:
        others = OTHER_VALUES[name]
    elif isinstance(spec, Choice):
        others = [each for each in spec.options if each != value]
    else:
        others = [1.2 * value if isinstance(value, float) and value else 0.4, (value or 0) + 1]
    for other in others:
        with suppress(InputError):
            return scenario.replace(**{name: other})
    return None


def numbers_on(slide):
    """The results in its sentences and its table, its sizes in metres, and all that its exhibits plot."""
    figures = (each.figure(Look(13, size_px=(500, 300))) for stack in slide.stacks for each in stack.exhibits)
    plotted = [[trace.get(axis) for axis in "xyz"] for figure in figures for trace in figure["data"]]
    sizes = [each.cells for each in slide.table.differences if each.heading == "Size"] if slide.table else []
    return json.dumps([slide.headline, slide.subhead, slide.table and slide.table.results, sizes, plotted])


def fields_on(slide):
    parts = [*slide.inputs, *(slide.table.differences if slide.table else ())]
    return {name for each in parts for name in each.fields}
