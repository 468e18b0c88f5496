"""Twenty people on loopback, for thirty seconds, against one person alone."""

import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from engine import Scenario, evaluate
from tests import servers
from tests.benchmarks.timing import duration, show, timed

LARGEST = "?rings=1,126&array_elements=217&element_spacing_wavelengths=1&designs=shaped,optimised"
MOVES, PERIOD_S = 60, 0.5
LINK_RANGES = {"sinr_req_db": (2, 7), "pce_shadowed_db": (1, 3.5), "shadow_probability": (0.1, 0.7)}


def person(server, seed):
    """Each move's time, the fields set so far, and the reply. Values never repeat, so no cache has them."""
    draw, fields, moves = random.Random(seed), {}, []
    reply = server.finished()
    due_s = time.perf_counter() + draw.uniform(0, PERIOD_S)
    aperture_turn = draw.randrange(5)
    for move in range(MOVES):
        time.sleep(max(due_s + move * PERIOD_S - time.perf_counter(), 0))
        name = "aperture_wavelengths" if move % 5 == aperture_turn else draw.choice(list(LINK_RANGES))
        edit = {name: draw.uniform(*LINK_RANGES.get(name, (2, 5.5)))}
        seconds, reply = timed(lambda edit=edit, last=reply: server.ask(last.address, edits=edit, after=last))
        fields = fields | edit
        moves.append((seconds, fields, reply))
    return moves


def is_crossed(fields, reply):
    if any(float(reply.store("frame")["controls"][f"{name}-box"]) != value for name, value in fields.items()):
        return True
    expected = {name: each.users_per_cell for name, each in evaluate(Scenario(**fields)).designs.items()}
    return "cards.children" in reply.parts and reply.users != expected


def beside_the_largest(server):
    """One person's moves while another keeps the largest valid scenario computing."""
    with ThreadPoolExecutor(1) as other:
        moves = other.submit(person, server, 21)
        while not moves.done():
            assert server.ask(LARGEST).is_waiting
            time.sleep(0.2)
    return moves.result()


def run():
    with tempfile.TemporaryDirectory() as folder, servers.gunicorn(Path(folder)) as server:
        alone = person(server, 0)
        with ThreadPoolExecutor(20) as people:  # any failed request raises here
            crowd = [move for moves in people.map(lambda seed: person(server, seed), range(1, 21)) for move in moves]
        beside = beside_the_largest(server)
    crossed = sum(is_crossed(fields, reply) for _, fields, reply in crowd)
    alone_s, crowd_s, beside_s = (
        np.percentile([seconds for seconds, *_ in moves], 95) for moves in (alone, crowd, beside)
    )
    show("20 people, two workers", f"{len(crowd)} requests, no error, {crossed} crossed", "none crossed", not crossed)
    figure = f"{crowd_s / alone_s:.1f}× ({duration(crowd_s)} against {duration(alone_s)})"
    show("  p95 against one person alone", figure, "≤ 2×", crowd_s <= 2 * alone_s)
    show("one person beside the largest synthesis, p95", f"{beside_s / alone_s:.1f}× ({duration(beside_s)})")
