import gc
import os

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from engine import cache, jobs
from engine.cache.backends import FolderCache
from engine.cache.tiers import tiers
from engine.patterns.store import store

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
threadpool_limits(1)
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of some fifty servers would compile the whole source


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own patterns or settings."""
    for name in list(os.environ):
        if name.startswith("BEAMCAP_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("BEAMCAP_DATA_DIR", str(tmp_path / "data"))
    store.configure()
    return tmp_path / "data"


@pytest.fixture(scope="session")
def cache_folder(tmp_path_factory):
    """The shared cache of this run. It starts empty, and all of pytest's processes and their servers use it."""
    own = tmp_path_factory.getbasetemp()
    return (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "cache"


@pytest.fixture(scope="session", autouse=True)
def warm_tiers(cache_folder):
    cache.configure(FolderCache(cache_folder, 2000 * 10**6), memory_bytes=400_000_000)
    return dict(vars(tiers))


@pytest.fixture(autouse=True)
def warm_cache(warm_tiers):
    """Every test has the run's cache, whatever another has configured, as building an application does."""
    vars(tiers).update(warm_tiers)
    jobs.configure()
    yield
    jobs.stop_all()
    vars(tiers).update(warm_tiers)
    jobs.configure()


@pytest.fixture
def cold_cache(warm_cache):
    """Gives the test an empty cache of its own."""
    cache.configure()
    jobs.configure()


def pytest_collection_modifyitems(items):
    for item in items:
        is_end_to_end = item.path.parent.name in ("browser", "deployment", "server", "cli")
        if is_end_to_end or {"client", "command"} & set(item.fixturenames) or item.get_closest_marker("exhaustive"):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # or the collector would walk all the modules and tests again and again


def pytest_xdist_auto_num_workers(config):
    """The full run has many tests that wait for a browser or a server, so one more worker keeps the cores busy."""
    return (os.cpu_count() or 1) + (1 if config.option.markexpr == "not exhaustive" else 0)
