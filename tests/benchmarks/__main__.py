"""`make bench`, or `make bench ARGS=rivals` for one part. Each line gives the figure and its target."""

import platform
import sys

from threadpoolctl import threadpool_limits

from tests.benchmarks import browser, drags, hexagons, imports, load, memory, orbits, queues, rivals, searches, stages

PARTS = {
    "imports": imports.run,  # first, since a child process inherits its parent's peak of memory
    "stages": stages.run,
    "memory": memory.run,
    "hexagons": hexagons.run,
    "searches": searches.run,
    "orbits": orbits.run,
    "rivals": rivals.run,
    "browser": browser.run,
    "load": load.run,
    "queue": queues.run,
    "drags": drags.run,
}

threadpool_limits(1)
print(f"{platform.machine()}, Python {platform.python_version()}, one thread each")
for name in sys.argv[1:] or PARTS:
    print(f"\n{name}")
    PARTS[name]()
