"""Where this process keeps its results."""

from .backends import BytesCache
from .memory import MemoryCache
from .shared import Shared


class _Tiers:
    def __init__(self) -> None:
        self.configure()

    def configure(self, shared: BytesCache | None = None, memory_bytes: int = 64_000_000) -> None:
        """Starts afresh. Costly results also go to `shared`, for other processes."""
        self.memory = MemoryCache(memory_bytes)
        self.shared = Shared(shared)


tiers = _Tiers()
configure = tiers.configure
