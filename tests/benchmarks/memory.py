"""A server's peak of resident memory, as one visitor fills its cache and then opens every tab."""

import tempfile
from pathlib import Path

import numpy as np
import psutil

from components.kit.state.view import QUESTION_LABELS
from engine.inputs.presets import PRESETS
from tests import servers
from tests.benchmarks.timing import show

VISITS = {  # by the screen's name
    **{f"tradeoffs-{question}": f"?tab=tradeoffs&question={question}" for question in QUESTION_LABELS},
    "paper": "?tab=paper&monte_carlo=on",
    "orbit": "?tab=orbit",
    "market": "?v=5&tab=market&market=India",
    "design": "?tab=design&search=answer&design_for=beams&design_beams=16",
}


def show_peak(what, server, limit_mb=300):
    status = Path(f"/proc/{server.process.pid}/status")
    now_mb = peak_mb = psutil.Process(server.process.pid).memory_info().rss / 1e6
    if status.exists():
        peak_mb = int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    show(what, f"{peak_mb:.0f} MB at the peak, {now_mb:.0f} MB now", f"< {limit_mb} MB", peak_mb < limit_mb)


def run():
    with tempfile.TemporaryDirectory() as folder, servers.beamcap(Path(folder)) as server:
        show_peak("at the start", server)
        for aperture in np.linspace(2, 5.5, 300):  # enough maps to fill the cache
            server.ask(edits={"aperture_wavelengths": aperture, "quantity": "interference"})
        show_peak("with a full cache", server)
        for screen, address in VISITS.items():
            server.finished(address, tab=screen)
            show_peak(f"then {screen}", server)
        server.finished(edits=PRESETS["beams48"].scenario.model_dump() | {"designs": "shaped,tapered,optimised"})
        show_peak("then 48 beams on 127 elements, three designs", server, 1000)
