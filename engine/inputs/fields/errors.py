"""The error that bad input raises, and the wording that its messages share."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """Bad input. `problems` maps each offending name to a sentence that says what is allowed.

    Where a rule between fields is broken, `involved` maps that name to the rule's other fields.
    """

    def __init__(self, problems: Mapping[str, str], involved: Mapping[str, tuple[str, ...]] | None = None) -> None:
        super().__init__("\n".join(problems.values()))
        self.problems = dict(problems)
        self.involved = dict(involved or {})

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle would call the class with the message alone, which neither this constructor nor a subclass's takes.
        return _without_init, (type(self), str(self)), vars(self)


def _without_init(kind: type[InputError], message: str) -> InputError:
    return kind.__new__(kind, message)


def quoted(value: object) -> str:
    """Quotes a user's value, and shortens it to fit in a message."""
    if value is None or str(value).strip() in ("", "[]"):
        return "nothing"
    text = str(value)[:41].encode(errors="replace").decode()  # half a surrogate pair cannot be sent back
    return f"'{text[:37]}...'" if len(text) > 40 else f"'{text}'"


def unknown_name(name: str, known: Iterable[str], lists_all: bool = True) -> str:
    """Says that a name is unknown and suggests the closest known one. If none is close, `lists_all` lists them."""
    names = list(known)
    typed = name[:60].casefold()
    close = get_close_matches(typed, names, n=1) or [other for other in names if typed and typed in other]
    unknown = f"Unknown name {quoted(name)}."
    if close:
        return f"{unknown} Did you mean {close[0]}?"
    return f"{unknown} The names are {', '.join(names)}." if lists_all else unknown
