import numpy as np
import pytest

from engine import Scenario, cache, evaluate, resized
from engine.cache.tiers import tiers
from engine.capacity import tolerance

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("cold_cache")]
MANY_BEAMS = resized(Scenario(designs="shaped"), 48).real_system().replace(array_elements=37)


def test_a_link_slider_draws_no_errors_again_with_the_memory_that_a_design_may_have(monkeypatch):
    cache.configure(memory_bytes=tiers.memory.limit_bytes // 3)  # for two of the page's six designs
    scenario = MANY_BEAMS.keeping("shaped", "Other", seed=2)
    before = evaluate(scenario).designs["shaped"].users_with_errors
    monkeypatch.setattr(tolerance, "tables_for", lambda *_, **__: pytest.fail("The errors were drawn again."))
    assert 0 < evaluate(scenario.replace(sinr_req_db=5)).designs["shaped"].users_with_errors < before


def test_the_beams_that_are_kept_give_the_capacity_of_all_beams(monkeypatch):
    random = np.random.default_rng(1)
    ranges = {"sinr_req_db": (1, 7), "shadow_probability": (0, 0.7), "terminal_eirp_dbm": (22, 40)}
    links = [MANY_BEAMS.replace(**{name: random.uniform(*ends) for name, ends in ranges.items()}) for _ in range(20)]
    kept = [tolerance.users_with_errors(each, "shaped") for each in links]
    cache.configure()
    monkeypatch.setattr(tolerance, "MOST_BEAMS_KEPT", MANY_BEAMS.cell_count)
    assert kept == pytest.approx([tolerance.users_with_errors(each, "shaped") for each in links], rel=1e-4)
    assert np.count_nonzero(kept) > 10
