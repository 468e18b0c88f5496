"""The engine's errors in the page's words. Keys are for links, files and commands; a control has only its label."""

import re

from engine.inputs.fields import Choice

from .document import SPECS

_KEYS = "|".join(SPECS)
_KEY_AFTER_LABEL = re.compile(rf" \((?:{_KEYS}|--pattern, in a command)\)")
_BARE_KEY = re.compile(r"\b(?:{})\b".format("|".join(name for name in SPECS if "_" in name)))
_KEY_AND_VALUE = re.compile(rf"({_BARE_KEY.pattern})(,| of) ([\d.]*\d)")
_QUOTED = re.compile(r"((?<= )'.*?'(?=\W|$)|“[^”]*”)")


def _label(key: str) -> str:
    label = SPECS[key].label
    return label[0].lower() + label[1:]


def _with_unit(match: re.Match[str]) -> str:
    article = "the " if match[2] == "," else ""
    return f"{article}{_label(match[1])}{match[2]} {SPECS[match[1]].show(float(match[3]))}"


def in_labels(message: str, name: str = "") -> str:
    """Returns one of the engine's messages with each key replaced by its control's label.

    `name` is the field that was refused, whose choices are then named as its control names them.
    """

    def relabelled(text: str) -> str:
        text = _KEY_AND_VALUE.sub(_with_unit, _KEY_AFTER_LABEL.sub("", text))
        if isinstance(spec := SPECS.get(name), Choice):
            text = text.replace(", ".join(map(str, spec.options)), ", ".join(spec.options.values()))
        return _BARE_KEY.sub(lambda match: _label(match[0]), text)

    # The odd parts are what the user typed.
    return "".join(part if index % 2 else relabelled(part) for index, part in enumerate(_QUOTED.split(message)))
