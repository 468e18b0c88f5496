import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from engine import cache

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
threadpool_limits(1)


@pytest.fixture
def cold_cache():
    cache.configure()
    yield
    cache.configure()
