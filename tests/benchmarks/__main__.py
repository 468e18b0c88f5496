"""`make bench`, or `make bench ARGS=rivals` for one part. Each line gives the figure and its target."""

import platform
import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

# Each is a module with a `run`. `imports` is first, since a child process inherits its parent's peak of memory.
PARTS = (
    *("imports", "stages", "hexagons", "orbits", "constellations", "markets", "searches", "systems"),
    *("rivals", "memory", "browser", "load", "drags", "queues"),
)

threadpool_limits(1)
print(f"{platform.machine()}, Python {platform.python_version()}, one thread each")
for name in sys.argv[1:] or PARTS:
    if name not in PARTS:
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    print(f"\n{name}")
    import_module(f"tests.benchmarks.{name}").run()
