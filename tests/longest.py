"""The longest valid document, built from the fields' own declarations."""

import math
from urllib.parse import urlencode

from components.kit.state.document import Document
from components.kit.state.links import to_keys
from components.kit.state.view import View
from engine import InputError, Scenario
from engine.inputs.candidates import MOST_CANDIDATES, MOST_NAME_CHARACTERS
from engine.inputs.field_lists import WALKER_FIELDS
from engine.inputs.fields import Choice, Choices, Number, Requirement, Rings, Text, as_text
from engine.inputs.kinds import OWN_FIELDS
from engine.inputs.regions import Regions
from engine.inputs.scenario_file import Heading, base_scenario

WIDE = "\U0001f6f0"  # four bytes in UTF-8, and so twelve characters in a link
_MOST_ITEMS = 300


def _attempts(spec, variant):
    """Values that may be allowed. Those of different variants differ, so that no key can be left out."""
    share = math.pi / 10 + variant / 997  # all seventeen digits
    if isinstance(spec, Number):
        return [spec.high - variant, spec.high] if spec.whole else [spec.low + share * (spec.high - spec.low)]
    if isinstance(spec, Requirement):
        return [spec.high - variant]
    if isinstance(spec, Choices):
        return [list(spec.options)[variant % 2 :]]
    if isinstance(spec, Choice):
        return list(spec.options)
    if isinstance(spec, Regions):
        return [["India", "Nepal"][variant % 2 :]]
    if isinstance(spec, Rings):
        return [[3 + variant] + [3] * count for count in range(spec.most_cells // 3)]
    if isinstance(spec, Text):
        return [f"{variant:032x}", *(WIDE * count for count in range(_MOST_ITEMS))]
    # Any other kind holds a list of numbers.
    return [[share * scale * (1 + n / 997) for n in range(count)] for count in range(50) for scale in (1, 30, 3000)]


def longest_values(spec, variant, unlike=None):
    """The allowed ones among the attempts, the longest first, and last whichever equals `unlike`."""
    found = []
    for raw in _attempts(spec, variant):
        try:
            found.append(spec.parse(raw))
        except ValueError:
            continue
    assert found, f"tests/longest.py cannot make a value for {spec.label}"
    return sorted(found, key=lambda value: (value == unlike, -len(as_text(value).encode())))


def _lengthened(fields, names, variant, unlike):
    """Each of `names` takes its longest value that the rules between fields allow.

    The order is reversed, so that `rings` comes before `ring_aims_deg`, which needs one aim for each ring.
    """
    for name in sorted(names, reverse=True):
        for value in longest_values(fields.specs()[name], variant, getattr(unlike, name)):
            try:
                fields = fields.replace(**{name: value})
                break
            except InputError:
                continue
    return fields


def _scenario(variant, unlike, design):
    share = math.pi / 10 + variant / 997
    planes = 2500 - variant  # the constellation's fields are valid only together
    typed = Scenario(**dict(zip(WALKER_FIELDS, (2 * planes, planes, share, share, share / 10), strict=True)))
    scenario = _lengthened(typed, Scenario.specs().keys() - {"candidates", *WALKER_FIELDS}, variant, unlike)
    for index in range(MOST_CANDIDATES):
        own = _lengthened(
            scenario.alone(design).replace(ring_aims_deg=()), OWN_FIELDS[design], 2 + 2 * index + variant, scenario
        )
        name = WIDE * (MOST_NAME_CHARACTERS - 1) + chr(ord(WIDE) - 2 * index - variant)
        scenario = scenario.keeping(design, name, hidden=True, **{key: getattr(own, key) for key in OWN_FIELDS[design]})
    return scenario


def longest_document():
    """No candidate of its baseline has the design of the scenario's, so each is stated in full."""
    base = base_scenario(1)
    by_design = {design: _scenario(0, base, design) for design in OWN_FIELDS}
    first, second, *_ = sorted(by_design, key=lambda design: -len(Document(by_design[design]).address))
    view = _lengthened(View(), [name for name in View.specs() if name not in ("tab", "present")], 0, View())
    heading = _lengthened(Heading(), Heading.specs(), 0, Heading())
    return Document(by_design[first], view, heading, _scenario(1, by_design[first], second))


def as_version_2(document):
    """The address that the format before this one gave, with the baseline stated in full."""
    pinned = {f"pin.{name}": as_text(value) for name, value in to_keys(document.baseline, base_scenario(2)).items()}
    unpinned = Document(document.scenario, document.view, document.heading).address.partition("&")[2]
    return f"?v=2&{unpinned}&pin=1&{urlencode(pinned, safe=',')}"
