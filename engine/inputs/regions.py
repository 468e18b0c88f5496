"""The field that names a market's countries and continents."""

from dataclasses import dataclass

from .fields import Spec


@dataclass(frozen=True, kw_only=True)
class Regions(Spec):
    """A list of countries and continents, or the world."""

    @property
    def allowed(self) -> str:
        return "empty, world, or countries and continents like India,Nepal"

    def parse(self, raw: object) -> tuple[str, ...]:
        items = raw.split(",") if isinstance(raw, str) else raw
        if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
            raise ValueError
        return tuple(dict.fromkeys(item.strip() for item in items if item.strip()))

    def show(self, value: tuple[str, ...]) -> str:
        return ", ".join(value) or "none"
