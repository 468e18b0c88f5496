"""Numbers and lists as plain text, shared by the page, the exports and the command line."""

from collections.abc import Iterable

from engine.antennas.coverage import LOWEST_MARGIN_DB
from engine.antennas.designs import KINDS


def number(value: float, digits: int = 1, sign: bool = False) -> str:
    """Writes a number with its thousands marked, a true minus sign, and no negative zero."""
    return f"{value:{'+' if sign else ''}z,.{digits}f}".replace("-", "−")


def change(difference: float, digits: int = 0) -> str:
    return number(difference, digits, sign=True) if difference else "±0"


def margin(margin_db: float) -> str:
    return f"{'below ' if margin_db <= LOWEST_MARGIN_DB else ''}{number(margin_db, sign=abs(margin_db) >= 0.05)} dB"


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def outage(share: float) -> str:
    """Writes an outage to about two figures.

    It is never rounded onto a half, all or nothing, which each mean something.
    """
    if share > 0.9995:
        return "over 99.9%"
    if share < 0.001:
        return "under 0.1%"
    return f"{share:.1%}" if share < 0.0995 or share > 0.99 or 0.495 <= share <= 0.505 else f"{share:.0%}"


def times(ratio: float) -> str:
    return "under 0.01×" if ratio < 0.01 else f"{ratio:,.{2 if ratio < 1.5 else 1}f}×"


def agreeing(count: int, plural: str) -> str:
    """Makes the noun that opens `plural` agree with `count`: “users in total”, but “user in total” for one."""
    noun, space, rest = plural.partition(" ")
    return f"{noun.removesuffix('s')}{space}{rest}" if count == 1 else plural


def counted(count: int, plural: str) -> str:
    return f"{count:,} {agreeing(count, plural)}"


def lowered(label: str) -> str:
    """Lowers a label's first letter for the middle of a sentence. An abbreviation keeps its capitals."""
    return label if label[1].isupper() else label[0].lower() + label[1:]


def listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def in_a_sentence(design: str) -> str:
    kind = KINDS[design]
    return kind.label if kind.is_proper_name else lowered(kind.label)


def duration(seconds: float) -> str:
    """Writes a time roughly, since it is a forecast."""
    if seconds > 100:
        return f"{seconds / 60:.0f} min"
    return f"{max(round(seconds), 1) if seconds < 12 else 5 * round(seconds / 5)} s"
