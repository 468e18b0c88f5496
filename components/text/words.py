"""Numbers and lists as plain text, shared by the page, the exports and the command line."""

from collections.abc import Iterable

from engine.antennas.coverage import LOWEST_MARGIN_DB
from engine.inputs.scenario import DESIGN_LABELS


def number(value: float, digits: int = 1, sign: bool = False) -> str:
    """With thousands marked, a true minus sign, and no negative zero."""
    return f"{value:{'+' if sign else ''}z,.{digits}f}".replace("-", "−")


def change(difference: float, digits: int = 0) -> str:
    return number(difference, digits, sign=True) if difference else "±0"


def margin(margin_db: float) -> str:
    return f"{'below ' if margin_db <= LOWEST_MARGIN_DB else ''}{number(margin_db, sign=abs(margin_db) >= 0.05)} dB"


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 1.5 else 1}f}×"


def listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def in_a_sentence(design: str) -> str:
    label = DESIGN_LABELS[design]
    return label if label[1].isupper() else label.lower()


def duration(seconds: float) -> str:
    """Roughly, since it is a forecast."""
    if seconds > 100:
        return f"{seconds / 60:.0f} min"
    return f"{max(round(seconds), 1) if seconds < 12 else 5 * round(seconds / 5)} s"
