"""Twenty people on loopback who drag as the page does, for thirty seconds, against one person alone.

As in assets/00-gate.js, each keeps one request in flight. While the slider moves, tables and warnings wait. The
frame joins in twice a second and at the rest, and unfinished work is asked for until it is done.
"""

import json
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from tests import servers
from tests.benchmarks.load import LINK_RANGES
from tests.benchmarks.timing import duration, show, timed
from tests.page_client import callback_body

DRAGS, PERIOD_S, DRAG_S = 6, 5.0, 1.0
PAINT_S = 0.09  # what a browser takes between a reply and the next request
FRAME_EVERY_S, POLL_S = 0.5, 0.2
RANGES = LINK_RANGES | {"aperture_wavelengths": (2, 5.5)}


class Page:
    def __init__(self, server, second_connection):
        self.server, self.second_connection = server, second_connection
        self.address, self.steps, self.stores = "", [], {}
        self.settle()

    def call(self, name, is_quick):
        request = {"address": self.address, "steps": self.steps, "is_quick": is_quick}
        body = callback_body(self.server.dependencies, name, self.stores.get(name), **request)
        self.stores[name] = self.server.post(json.dumps(body))["response"][f"{name}-reply"]["data"]

    def ask(self, is_quick, has_frame):
        """Until the tab has all its results, so that a quick "not yet" does not count as a picture."""
        frame = self.second_connection.submit(self.call, "frame", is_quick) if has_frame else None
        self.call("compare", is_quick)
        if frame:
            frame.result()
            self.address, self.steps = self.stores["frame"]["kept"]["address"], []
        if self.stores["compare"]["is_waiting"]:
            time.sleep(POLL_S)
            self.ask(is_quick, has_frame)

    def settle(self):
        self.ask(is_quick=False, has_frame=True)

    def drag(self, name, start, end):
        """The time of each picture on the way, and that of the full one at rest."""
        began_s, pictures_s = time.perf_counter(), []
        frame_due_s = began_s + FRAME_EVERY_S
        while (now_s := time.perf_counter()) < began_s + DRAG_S:
            self.steps.append({name: start + (end - start) * (now_s - began_s) / DRAG_S})
            if has_frame := now_s >= frame_due_s:
                frame_due_s = now_s + FRAME_EVERY_S
            pictures_s.append(timed(partial(self.ask, is_quick=True, has_frame=has_frame))[0])
            time.sleep(PAINT_S)
        self.steps.append({name: end})
        at_rest_s = timed(self.settle)[0]
        assert float(self.stores["frame"]["controls"][f"{name}-box"]) == end
        return pictures_s, at_rest_s


def person(server, seed):
    draw, drags = random.Random(seed), []
    with ThreadPoolExecutor(1) as second_connection:
        page, due_s = Page(server, second_connection), time.perf_counter() + draw.uniform(0, PERIOD_S)
        for index in range(DRAGS):
            time.sleep(max(due_s + index * PERIOD_S - time.perf_counter(), 0))
            name = "aperture_wavelengths" if (index + seed) % 6 == 0 else draw.choice(list(LINK_RANGES))
            drags.append(page.drag(name, draw.uniform(*RANGES[name]), draw.uniform(*RANGES[name])))
    return drags


def percentiles_s(drags):
    """The 95th, of the pictures in a drag and of those at rest."""
    moving_s = [seconds for pictures_s, _ in drags for seconds in pictures_s]
    return np.percentile(moving_s, 95), np.percentile([at_rest_s for _, at_rest_s in drags], 95)


def run():
    with tempfile.TemporaryDirectory() as folder, servers.gunicorn(Path(folder)) as server:
        alone = person(server, 0)
        with ThreadPoolExecutor(20) as people:  # any failed request raises here
            crowd = [drag for drags in people.map(lambda seed: person(server, seed), range(1, 21)) for drag in drags]
    show("20 people dragging, two workers", f"{sum(len(pictures_s) for pictures_s, _ in crowd)} pictures, no error")
    for when, crowd_s, alone_s in zip(("moving", "at rest"), percentiles_s(crowd), percentiles_s(alone), strict=True):
        figure = f"{crowd_s / alone_s:.1f}× ({duration(crowd_s)} against {duration(alone_s)})"
        show(f"  p95 against one person alone, {when}", figure, "≤ 2×", crowd_s <= 2 * alone_s)
