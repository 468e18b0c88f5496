"""How much work a search may do. Work is counted, not timed, so that the same question gets the same answer.

The unit is one quick evaluation of 16 beams at one size. Larger designs and fuller evaluations count for more.
"""

import math
from contextlib import AbstractContextManager

from ..jobs import progress

EVALUATIONS = {"quick": 120.0, "normal": 700.0, "thorough": 6000.0}  # by effort


class Budget:
    """Once it is spent the search explores no further. It still confirms its best, which takes a few evaluations."""

    def __init__(self, effort: str, expected: float = math.inf) -> None:
        """Sets the limit from `effort`. `expected` is roughly what the question will take, for the progress bar."""
        self.effort, self.spent, self.ran_out = effort, 0.0, False
        self.limit = EVALUATIONS[effort]
        self._expected = min(expected, self.limit)

    def allows_more(self, evaluations: float = 0) -> bool:
        """Returns whether optional work of that cost may start. A refusal is remembered in `ran_out`."""
        is_refused = self.spent + evaluations >= self.limit
        self.ran_out = self.ran_out or is_refused
        return not is_refused

    @property
    def _thousandths_done(self) -> int:
        """A search cannot know its length, so its progress only nears the end."""
        return int(990 * (1 - math.exp(-2 * self.spent / self._expected)))

    def spending(self, evaluations: float) -> AbstractContextManager[None]:
        """Takes that much from the budget. Work inside the context can be cancelled, but does not move the progress."""
        context = progress.part(self._thousandths_done, 1000)
        self.spent += evaluations
        return context
