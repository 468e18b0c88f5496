"""Cards and tables are HTML inside dcc.Markdown, which could read users' text as JSX, mathematics or Markdown."""

from urllib.parse import urlencode

from playwright.sync_api import expect

NAMES = ["{1+1} $x$ $$y$$", "*a* `b` [c](d) <i>e</i> &amp; \\(z\\)"]


def test_names_are_shown_as_typed_wherever_markdown_holds_them(visit):
    keys = {"c1": NAMES[0], "c1.design": "tapered", "c2": NAMES[1], "c2.design": "tapered"}
    visitor = visit(f"?v=3&designs=tapered&{urlencode(keys)}&c2.aperture_wavelengths=4&<b>x=1")
    visitor.sees("#notices", "Unknown name '<b>x'")  # and the rest of the link loads
    for name in NAMES:
        for panel in ("#cards", "#exports"):
            visitor.sees(panel, name)
    expect(visitor.page.locator(".markup :is(mjx-container, .math, a[href=d])")).to_have_count(0)
