"""How a parameter is declared, parsed and refused.

`specs` has the kinds of field, `model` the class that holds a set of them, `parsers` the conversions to and from
text, and `errors` what bad input raises.
"""

from .errors import InputError, quoted, unknown_name
from .model import Fields, as_meant
from .parsers import as_text
from .specs import SWITCH, Angles, Choice, Choices, Idle, Number, Requirement, Rings, Share, Spec, Text, one_line

__all__ = [
    "SWITCH",
    "Angles",
    "Choice",
    "Choices",
    "Fields",
    "Idle",
    "InputError",
    "Number",
    "Requirement",
    "Rings",
    "Share",
    "Spec",
    "Text",
    "as_meant",
    "as_text",
    "one_line",
    "quoted",
    "unknown_name",
]
