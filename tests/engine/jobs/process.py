"""Stand-ins for a server's process and for a page's poll."""

from engine import Scenario, cache, jobs
from engine.cache.backends import FolderCache
from engine.jobs import attempt, in_background
from engine.jobs.patience import WANTED_S


def new_process(folder=None, slots=2, **sizes):
    """Makes this process forget all but the shared folder. Its earlier jobs go on, as another process's would."""
    cache.configure(FolderCache(folder, 10**6) if folder else None, **sizes)
    jobs.configure(slots)


def poll(function, seed=0, wanted_s=WANTED_S):
    """Returns the stage's result or its `Pending`, without waiting."""
    with in_background(0, wanted_s):
        return attempt(function, Scenario(seed=seed))
