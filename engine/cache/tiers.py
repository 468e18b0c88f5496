"""Where this process keeps its results."""

from .backends import BytesCache
from .memory import MemoryCache
from .shared import Shared

_ANSWERS_BYTES = 8_000_000  # some hundreds of searches


class _Tiers:
    def __init__(self) -> None:
        self.configure()

    def configure(self, shared: BytesCache | None = None, memory_bytes: int = 64_000_000) -> None:
        """Starts afresh. Costly results also go to `shared`, for other processes."""
        self.memory = MemoryCache(memory_bytes)
        # A search takes minutes and its answer is small, so a few maps and markets must not push it out.
        self.answers = MemoryCache(_ANSWERS_BYTES)
        self.shared = Shared(shared)


tiers = _Tiers()
configure = tiers.configure
