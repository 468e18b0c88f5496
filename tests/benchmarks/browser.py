"""From a slider's move to the repaint, in a real browser."""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests import servers
from tests.benchmarks.timing import duration, show

STEPS = 30
SLIDERS = {
    "sinr_req_db": (4, 0.1, ["outage"], 1.5),
    "aperture_wavelengths": (3.5, 0.05, ["maps", "gain-cut", "outage"], 1.3),
}
# One key press; then the time until the graphs and numbers have changed and the browser has painted a frame.
STEP = """async ([thumb, graphs]) => {
  const plots = graphs.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
  const plotted = plots.map((plot) => new Promise((resolve) => plot.once("plotly_afterplot", resolve)));
  const cards = document.getElementById("cards");
  const changes = { childList: true, characterData: true, subtree: true };
  if (cards) plotted.push(new Promise((resolve) => new MutationObserver(resolve).observe(cards, changes)));
  const started = performance.now();
  document.querySelector(thumb).dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
  await Promise.all(plotted);
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return [performance.now() - started, Array.from(plots.at(-1)._fullData[1].y)];
}"""


def opened(browser, url):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url)
    page.wait_for_selector("#outage .scatterlayer .trace")
    page.wait_for_timeout(1500)
    return page


def repaint(browser, folder, field):
    start, step, graphs, most = SLIDERS[field]
    with servers.beamcap(folder) as source:  # another process, so that the timed one stays cold
        replies = [source.ask(edits={field: round(start + step * k, 2)}).parts for k in range(STEPS + 1)]
    figures = [[parts[f"{name}.figure"] for name in graphs] for parts in replies]
    with servers.beamcap(folder) as server:
        ours = opened(browser, server.url)
        boxes = {name: ours.locator(f"#{name}").bounding_box() for name in graphs}
        sizes = {name: {key: box[key] for key in ("width", "height")} for name, box in boxes.items()}
        (folder / "figures.json").write_text(json.dumps({"figures": figures, "sizes": sizes}))
        port = servers.free_port()
        command = [sys.executable, Path(__file__).with_name("bare_app.py"), folder / "figures.json", port]
        with servers.running(command, port, folder) as bare_server:
            bare, times_ms = opened(browser, bare_server.url), ([], [])
            for _ in range(STEPS):
                curves = []
                for page, slider, record in zip((ours, bare), (field, "slider"), times_ms, strict=True):
                    elapsed_ms, curve = page.evaluate(STEP, [f"#{slider} [role=slider]", graphs])
                    record.append(elapsed_ms)
                    curves.append(curve)
                    time.sleep(0.5)  # until the tables below have followed, so that they do not slow the other page
                assert curves[0] == curves[1]
            bare.close()
        ours_s, bare_s = (statistics.median(each) / 1000 for each in times_ms)
        figure = f"{ours_s / bare_s:.2f}× ({duration(ours_s)} against {duration(bare_s)})"
        show(f"{field} to repaint; bare Dash", figure, f"≤ {most}×", ours_s <= most * bare_s)
        drag(ours, server, field)
        ours.close()


def drag(page, server, field):
    page.evaluate("""() => {
      window.repaints = 0;
      document.querySelector("#outage .js-plotly-plot").on("plotly_afterplot", () => (window.repaints += 1));
    }""")
    track, thumb = (page.locator(f"#{field} {part}").bounding_box() for part in (".track", "[role=slider]"))
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    started_s = time.perf_counter()
    while (share := (time.perf_counter() - started_s) / 2) < 1:
        page.mouse.move(x + share * (track["x"] + 0.1 * track["width"] - x), y)
    repaints = page.evaluate("repaints")
    page.mouse.up()
    page.wait_for_timeout(1500)
    last = page.locator(f"#{field} [role=slider]").get_attribute("aria-valuenow")
    is_last = int(page.inner_text("#users-tapered")) == server.ask(edits={field: last}).users["tapered"]
    figure = f"{repaints} repaints, {'ending' if is_last else 'NOT ending'} on the last value"
    show(f"{field}, a 2 s drag", figure, "≥ 8", repaints >= 8 and is_last)


def run():
    with tempfile.TemporaryDirectory() as folder, servers.chromium() as browser:
        for field in SLIDERS:
            repaint(browser, Path(folder), field)
        with servers.beamcap(Path(folder)) as server:
            reply = server.ask(edits={"sinr_req_db": 5}, after=server.ask())
        kilobytes, has_map = len(json.dumps(reply.parts)) / 1000, "maps.figure" in reply.parts
        figure = f"{kilobytes:.0f} kB uncompressed, {'a' if has_map else 'no'} map"
        show("a link slider's reply", figure, "< 40 kB, no map", kilobytes < 40 and not has_map)
