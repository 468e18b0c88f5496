"""Calls the page's callbacks over HTTP as Dash's renderer does, for tests and loads that need no browser."""

import html
import json
import re
from dataclasses import dataclass, field

from tests.waiting import eventually

UPDATE = "/_dash-update-component"
DEPENDENCIES = "/_dash-dependencies"


def callback_body(dependencies, name="frame", last_reply=None, **request):
    """The call of the callback that writes the store `<name>-reply`."""
    (callback,) = (each for each in dependencies if f"{name}-reply.data" in each["output"])
    pairs = [part.rsplit(".", 1) for part in callback["output"].strip(".").split("...")]

    def output(element_id, prop):
        """Of the slots that a wildcard matches, just those of one control."""
        if not element_id.startswith("{"):
            return {"id": element_id, "property": prop}
        return [{"id": dict.fromkeys(json.loads(element_id), "sinr_req_db"), "property": prop}]

    values = {"frame-request": 0, "request": {"address": ""} | request, f"{name}-reply": last_reply}
    return {
        "output": callback["output"],
        "outputs": [output(*pair) for pair in pairs],
        "inputs": [each | {"value": values[each["id"]]} for each in callback["inputs"]],
        "state": [each | {"value": values[each["id"]]} for each in callback["state"]],
        "changedPropIds": [],
    }


@dataclass
class Reply:
    """What the frame and the open tab answered, by "id.property"."""

    parts: dict = field(default_factory=dict)

    def store(self, name):
        return self.parts.get(f"{name}-reply.data")

    @property
    def address(self):
        return self.store("frame")["kept"]["address"]

    @property
    def is_waiting(self):
        return any(value.get("is_waiting") for name, value in self.parts.items() if name.endswith("-reply.data"))

    def text(self, element_id):
        return html.unescape(re.sub("<[^>]*>", " ", self.parts.get(f"{element_id}.children") or ""))

    @property
    def sinr_error(self):
        return self.parts['{"error":"sinr_req_db"}.children']

    @property
    def users(self):
        found = re.findall(r'id="users-([\w-]+)">([\d,]+)', self.parts["cards.children"])
        return {design: int(users.replace(",", "")) for design, users in found}


def exchange(post, dependencies, address="", edits=None, after=None, tab="compare"):
    """One request to both callbacks. `post` sends JSON and gives the answer's; `after` is the reply now shown."""
    reply = Reply()
    for name in ("frame", tab):
        body = callback_body(dependencies, name, after and after.store(name), address=address, steps=[edits or {}])
        for element_id, props in post(json.dumps(body))["response"].items():
            reply.parts |= {f"{element_id}.{prop}": value for prop, value in props.items()}
    return reply


def ask(client, **request):
    """The finished reply of a Flask test client."""

    def post(body):
        return client.post(UPDATE, data=body, content_type="application/json").json

    dependencies = client.get(DEPENDENCIES).json
    return eventually(lambda: not (reply := exchange(post, dependencies, **request)).is_waiting and reply)
