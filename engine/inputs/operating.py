"""The scenario as a satellite in service meets it, which the design search and the study of the orbit both use."""

from functools import lru_cache

from .scenario import EVEN_TRAFFIC, Scenario

# Every panel of a page asks for the same few scenarios, and each is slow to check.
_REMEMBERED = 32


@lru_cache(maxsize=_REMEMBERED)
def prepared(scenario: Scenario) -> Scenario:
    """Returns the scenario in the real system, with even traffic and the strongest beam serving.

    Where the power is already limited, the mount and the outside load stay the user's own.
    """
    real = scenario.replace(ring_gain="aperture") if scenario.is_limited else scenario.real_system()
    return real.replace(**EVEN_TRAFFIC)


@lru_cache(maxsize=_REMEMBERED)
def prepared_line_up(scenario: Scenario) -> Scenario:
    """Returns the scenario prepared, with the same change made to each candidate's own settings."""
    candidates = []
    for candidate in scenario.candidates:
        alone = prepared(scenario.alone(candidate))
        candidates.append(candidate.to_dict() | {name: getattr(alone, name) for name, _ in candidate.settings})
    return prepared(scenario).replace(candidates=candidates)
