"""The page round the open tab, and the callback that keeps it in step with the controls."""

from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update

from ..importing import dialog as importing
from ..importing import status as pattern_status
from ..kit.figures.style import Json
from ..kit.state.document import PIN, Document
from ..kit.state.request import Outcome, Request
from ..kit.state.study import Study
from ..kit.text import naming, notices
from ..kit.text.field_help import field_help
from ..kit.text.markup import edit_button, join, tag
from ..kit.widgets.controls import Controls, browser_button, control_values, step_button
from ..kit.widgets.drawing import Changes, outputs_of
from ..kit.widgets.panels import Html, Panel, as_markdown, markup_slot
from ..kit.widgets.wiring import in_browser, listen_to
from ..tabs import SCREENS
from . import candidates, header, sidebar

_SAFE_LINK_CHARACTERS = 2000  # some mail and office programs stop near here, and most proxies at 8,000


def _baseline(study: Study) -> str:
    if not study.baseline:
        return ""
    changes = "; ".join(naming.baseline_changes(study)) or "nothing yet. Move a slider to compare"
    return join(
        [
            tag("span", tag("b", "Changed from the pinned baseline: "), changes, "."),
            edit_button("Unpin", "Drop the baseline", **{PIN: False}),
        ]
    )


def _long_link(study: Study) -> str:
    if (length := len(study.document.address)) <= _SAFE_LINK_CHARACTERS:
        return ""
    save = tag("button.link", "Save the scenario file", type="button", data_download="scenario.json")
    warning = f"This link has {length:,} characters, and mail, chat or a proxy may cut or refuse it. "
    return join([warning, save, ": it holds everything but the view."])


def _crowding(study: Study) -> str:
    """Returns the words by which the style sheet makes room for four designs, or for more."""
    if len(study.listed) > 4:
        return "many packed"
    return "many" if len(study.listed) == 4 else ""


BASELINE = Html("baseline", _baseline)
LONG_LINK = Html("long-link", _long_link)
PANELS = [
    BASELINE,
    LONG_LINK,
    Panel("page", lambda study: study.view.screen, "data-tab"),
    Panel("page", lambda study: study.view.projection, "data-projection"),
    Panel("page", lambda study: str(len(study.listed)), "data-designs"),
    Panel("page", lambda study: str(len(study.listed) > 2 or study.view.projection == "3d"), "data-wide"),
    Panel("page", lambda study: study.model.name, "data-model"),
    Panel("page", _crowding, "data-crowd"),
    *header.PANELS,
    *sidebar.PANELS,
]
_MOUNTS = ("screen", "notices", "pattern-status", "power-row", "candidates", *sidebar.GROUP_IDS.values())
OUTPUTS = outputs_of("frame", PANELS) | {name: Output(name, "children") for name in _MOUNTS}
OUTPUTS |= {
    "errors": Output({"error": ALL}, "children"),
    "helps": Output({"help": ALL}, "children"),
    "help-styles": Output({"help": ALL}, "className"),
}


def live_fields(study: Study) -> set[str]:
    """Returns the fields whose controls are not greyed: all that move what the open tab shows."""
    return SCREENS[study.view.tab_screen].reads(study) - study.model.fixed.keys()


def _layout() -> html.Div:
    controls = Controls(Outcome(Document(), {}, set()), live_fields(Study(Document())))
    main = [
        html.Div(
            [html.P(id="notices", role="alert"), step_button("Dismiss", {"dismiss": True}, style="link")],
            className="notices",
        ),
        markup_slot("pattern-status", "caution"),
        LONG_LINK.slot("caution"),
        BASELINE.slot("banner"),
        html.Div(id="screen"),
    ]
    silence = "The server is not answering, or is very busy. Your changes are kept; trying again…"
    toasts = [
        html.Div(silence, id="silence", className="toast", role="status", hidden=True),
        html.Div(
            [html.Span(id="download"), browser_button("Cancel", action="stopDownload")], className="toast download"
        ),
        html.Div(id="toast", className="toast", role="status"),
    ]
    return html.Div(
        [
            *toasts,
            header.layout(controls),
            sidebar.layout(controls),
            html.Main(main),
            *importing.dialogs(),
            dcc.Location(id="address", refresh=False),
            dcc.Store(id="request"),
            dcc.Store(id="frame-request"),
            dcc.Store(id="frame-reply"),
        ],
        id="page",
    )


def _mount(changes: Changes, study: Study, outcome: Outcome, live: set[str]) -> None:
    """Mounts the open tab and the open groups, and no others, since each component slows every callback."""
    controls, scenario, screen = Controls(outcome, live), study.scenario, SCREENS[study.view.screen]
    if changes.is_new("screen", study.view.screen):
        changes.values["screen"] = screen.layout(controls)
    for group, element_id in sidebar.GROUP_IDS.items():
        # A control is mounted only once, so the sidebar gives up those that the screen has.
        names = (
            [name for name in sidebar.rows_of(group) if name not in screen.controls]
            if group in outcome.groups
            else None
        )
        if changes.is_new(element_id, names):
            changes.values[element_id] = sidebar.group_layout(controls, group, names)
    if changes.is_new("power-row", has_power := sidebar.POWER_SLIDER in live):
        changes.values["power-row"] = [controls.slider_row(sidebar.POWER_SLIDER)] if has_power else []
    listing = [(each.name, each.hidden) for each in scenario.candidates], [each.pen for each in study.listed]
    if changes.is_new("candidates", [listing, outcome.notices]):  # a refused name springs back with its notice
        changes.values["candidates"] = candidates.layout(study)


def _annotate(changes: Changes, study: Study, outcome: Outcome, live: set[str]) -> None:
    """Updates the errors and help lines of whichever controls are mounted."""
    slots = {kind: [each["id"][kind] for each in ctx.outputs_grouping[f"{kind}s"]] for kind in ("error", "help")}
    helps = {name: field_help(study, live, name) for name in slots["help"]}
    for output, values in (
        ("errors", [outcome.errors.get(name) for name in slots["error"]]),
        ("helps", [each.text for each in helps.values()]),
        ("help-styles", [each.style for each in helps.values()]),
    ):
        changes.values[output] = values if changes.is_new(output, values) else [no_update] * len(values)


def _refreshed(request: Request, last_reply: Json | None) -> Json:
    outcome, changes = request.outcome(), Changes(OUTPUTS, last_reply)
    document, study = outcome.document, Study(outcome.document)
    if outcome.resized and (said := notices.resizing(*outcome.resized, after=document.scenario)):
        outcome.notices = [said]
    if outcome.raised_from and (said := notices.new_altitude(outcome.raised_from, document.scenario)):
        outcome.notices = [said]
    for panel in PANELS:
        changes.offer(panel, study)
    changes.put("pattern-status", as_markdown(pattern_status.status(study)))
    changes.put("notices", "\n".join(outcome.notices))
    live = live_fields(study)
    _mount(changes, study, outcome, live)
    _annotate(changes, study, outcome, live)
    kept = {"refused": outcome.refused, "groups": sorted(outcome.groups), "notices": outcome.notices}
    return changes.with_reply(
        number=request.number,
        kept=kept | {"renamed": outcome.renamed, "address": document.address},
        controls=control_values(outcome),
        title=" · ".join(filter(None, [document.heading.title, "beamcap"])),
        revealed=outcome.revealed,
    )


def mount(app: Dash) -> None:
    app.layout = _layout()

    @app.callback(
        output=OUTPUTS,
        inputs=[Input("frame-request", "data"), State("request", "data"), State("frame-reply", "data")],
        prevent_initial_call=True,
    )
    def refresh(_: int, request: Json, last_reply: Json | None) -> Json:
        return _refreshed(Request.model_validate(request), last_reply)

    in_browser(app, "onAddress", Input("address", "search"), at_start=True)
    in_browser(app, "onButton", Input({"step": MATCH, "label": MATCH}, "n_clicks"))
    for name in ("frame", *SCREENS):
        in_browser(app, "onReply", Input(f"{name}-reply", "data"))
    for part in (header, candidates, importing):
        part.connect(app)
    on_screens = [name for screen in SCREENS.values() for name in screen.controls]
    listen_to(app, dict.fromkeys([*sidebar.CONTROLS, *on_screens]))
    for screen in SCREENS.values():
        screen.connect(app)
