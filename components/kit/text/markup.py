"""HTML fragments for the page and the report. Every string is escaped unless it is already `Markup`."""

import html
import json
from collections.abc import Iterable, Sequence

from markupsafe import Markup


def _escaped(part: object) -> str:
    # markupsafe.escape, less the wrapping of every piece: a table has hundreds, and a slider waits for it.
    return part if isinstance(part, Markup) else html.escape(str(part))


def join(parts: Iterable[object]) -> Markup:
    return Markup("".join([_escaped(part) for part in parts if part is not None]))


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """Returns an HTML element with its children escaped.

    `name` may carry classes, as in "td.number". Underscores in attribute names become hyphens.
    """
    element, _, classes = name.partition(".")
    opening = f'{element} class="{classes.replace(".", " ")}"' if classes else element
    for key, value in attributes.items():
        opening += f' {key.replace("_", "-")}="{html.escape(str(value))}"'
    content = "".join([_escaped(child) for child in children if child is not None])
    return str.__new__(Markup, f"<{opening}>{content}</{element}>")


def edit_button(label: object, hint: str, **edits: object) -> Markup:
    """Returns a button that looks like a link, and sets fields on the page."""
    return tag("button.link", label, type="button", data_edits=json.dumps(edits), **{"title": hint} if hint else {})


def row(header: object, *cells: object, style: str = "") -> Markup:
    return tag(f"tr{style}", tag("th", header, scope="row"), *(tag("td", cell) for cell in cells))


def header_row(*cells: object) -> Markup:
    return tag("tr", *(tag("th", cell, scope="col") for cell in cells))


def table(head: Sequence[Markup], rows: Iterable[Markup], style: str = "") -> Markup:
    return tag("div.scrolls", tag(f"table{style}", tag("thead", *head), tag("tbody", *rows)))
