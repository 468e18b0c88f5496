import os

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from engine import cache
from engine.cache.tiers import tiers
from engine.patterns.store import store

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
threadpool_limits(1)


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own patterns or settings."""
    for name in list(os.environ):
        if name.startswith("BEAMCAP_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("BEAMCAP_DATA_DIR", str(tmp_path / "data"))
    store.configure()
    return tmp_path / "data"


@pytest.fixture
def cold_cache():
    """Gives the test an empty cache, then puts back the warm one, whose results the other tests share."""
    warm = dict(vars(tiers))
    cache.configure()
    yield
    vars(tiers).update(warm)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in ("browser", "deployment"):
            item.add_marker(pytest.mark.slow)


def pytest_xdist_auto_num_workers(config):
    """The full run has many tests that wait for a browser or a server, so one more worker keeps the cores busy."""
    return (os.cpu_count() or 1) + (0 if config.option.markexpr else 1)
