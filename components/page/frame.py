"""The page round the open tab, and the callback that keeps it in step with the controls."""

from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update

from ..figures.style import Json
from ..state.document import PIN, Document
from ..state.request import Outcome, Request
from ..state.study import Study, usable
from ..tabs import SCREENS
from ..text import words
from ..text.markup import edit_button, join, tag
from ..widgets.controls import Controls, browser_button, control_values, step_button
from ..widgets.drawing import Changes, outputs_of
from ..widgets.panels import Html, Panel, as_markdown, markup_slot
from ..widgets.wiring import in_browser
from . import header, importing, pattern_status, sidebar


def _baseline(study: Study) -> str:
    if not study.baseline:
        return ""
    changes = "; ".join(words.baseline_changes(study)) or "nothing yet. Move a slider to compare"
    return join(
        [
            tag("span", tag("b", "Changed from the pinned baseline: "), changes, "."),
            edit_button("Unpin", "Drop the baseline", **{PIN: False}),
        ]
    )


BASELINE = Html("baseline", _baseline)
PANELS = [
    BASELINE,
    Panel("page", lambda study: study.view.screen, "data-tab"),
    Panel("page", lambda study: str(len(study.scenario.designs)), "data-designs"),
    Panel("page", lambda study: str(len(study.scenario.designs) > 2 or study.view.projection == "3d"), "data-wide"),
    *header.PANELS,
    *sidebar.PANELS,
]
OUTPUTS = outputs_of("frame", PANELS) | {"errors": Output({"error": ALL}, "children")}
OUTPUTS |= {
    name: Output(name, "children") for name in ("screen", "notices", "pattern-status", *sidebar.GROUP_IDS.values())
}


def _layout() -> html.Div:
    controls = Controls(Outcome(Document(), {}, set()))
    main = [
        html.Div(
            [html.P(id="notices", role="alert"), step_button("Dismiss", {"dismiss": True}, style="link")],
            className="notices",
        ),
        markup_slot("pattern-status", "caution"),
        BASELINE.slot("banner"),
        html.Div(id="screen"),
    ]
    silence = "The server is not answering. Your changes are kept; trying again…"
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


def _refreshed(request: Request, last_reply: Json | None, error_slots: list[str]) -> Json:
    outcome, changes = request.outcome(), Changes(OUTPUTS, last_reply)
    document, controls = outcome.document, Controls(outcome)
    found = usable(document)
    for panel in PANELS:
        changes.offer(panel, found.study)
    changes.put("pattern-status", as_markdown(pattern_status.status(found)))
    changes.put("notices", "\n".join(outcome.notices))
    changes.values["errors"] = [no_update] * len(error_slots)
    if changes.is_new("errors", outcome.errors):
        changes.values["errors"] = [outcome.errors.get(name) for name in error_slots]
    # Only the open tab and the open groups are mounted: each component slows every callback.
    if changes.is_new("screen", document.view.screen):
        changes.values["screen"] = SCREENS[document.view.screen].layout(controls)
    for group, element_id in sidebar.GROUP_IDS.items():
        if changes.is_new(element_id, is_open := group in outcome.groups):
            changes.values[element_id] = sidebar.group_layout(controls, group, is_open)
    kept = {"refused": outcome.refused, "groups": sorted(outcome.groups), "notices": outcome.notices}
    return changes.with_reply(
        number=request.number,
        kept=kept | {"address": document.address},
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
        error_slots = [output["id"]["error"] for output in ctx.outputs_grouping["errors"]]
        return _refreshed(Request.model_validate(request), last_reply, error_slots)

    in_browser(app, "onAddress", Input("address", "search"), at_start=True)
    in_browser(app, "onButton", Input({"step": MATCH, "label": MATCH}, "n_clicks"))
    for name in ("frame", *SCREENS):
        in_browser(app, "onReply", Input(f"{name}-reply", "data"))
    for part in (header, sidebar, importing, *SCREENS.values()):
        part.connect(app)
