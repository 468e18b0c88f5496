"""What an operator can set, from BEAMCAP_* environment variables. docs/deployment.md lists them."""

import logging
import os
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Self

from engine.inputs.fields import Fields, Number, Text

_PREFIX = "BEAMCAP_"
_log = logging.getLogger(__name__)
# No part of a path starts with a dot, and it holds nothing that means something in HTML.
SUB_PATH = r"(/(?!\.)([\w.~@:+=,-]|%[0-9A-Fa-f]{2})+)*/?"
SUB_PATH_IN_WORDS = "a path like /beamcap/"
_ORIGIN = r"(self|https?://(\*\.)?[A-Za-z0-9.-]+(:[0-9]+)?/?)"
_ORIGINS = rf"({_ORIGIN}([ ,]+{_ORIGIN})*)?"
_ORIGINS_IN_WORDS = "a list of origins like https://wiki.example.org, https://*.example.org or self"


def _text(label: str, pattern: str = ".*", described: str = "one line of text") -> Text:
    return Text(label=label, pattern=pattern, described=described)


def _megabytes(label: str) -> Number:
    return Number(label=label, low=1, high=10**7, whole=True)


class Settings(Fields):
    password: Annotated[str, _text("Password")] = ""
    url_prefix: Annotated[str, _text("Sub-path", SUB_PATH, SUB_PATH_IN_WORDS)] = ""
    frame_origins: Annotated[str, _text("Origins that may frame the page", _ORIGINS, _ORIGINS_IN_WORDS)] = ""
    redis_url: Annotated[str, _text("Redis address", "((rediss?|unix)://.+)?", "a URL like redis://host:6379/0")] = ""
    cache_dir: Annotated[str, _text("Cache folder")] = ""
    cache_mb: Annotated[int, _megabytes("Cache folder's size")] = 256
    memory_cache_mb: Annotated[int, _megabytes("Memory cache's size")] = 64
    data_dir: Annotated[str, _text("Data folder")] = ""
    data_mb: Annotated[int, _megabytes("Data folder's quota")] = 1000
    max_syntheses: Annotated[int, Number(label="Syntheses at once", low=1, high=64, whole=True)] = 2

    @classmethod
    def problem(cls, name: str, allowed: str, got: object) -> str:
        return f"{_PREFIX}{name.upper()} must be {allowed}."  # without the value: it may be a secret

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        values = {name: environment.get(_PREFIX + name.upper()) for name in cls.specs()}
        # Only a warning: Kubernetes sets BEAMCAP_PORT and the like for a service of this name.
        for variable in environment:
            name = variable.removeprefix(_PREFIX).lower()
            if (
                variable.startswith(_PREFIX)
                and name not in values
                and (meant := get_close_matches(name, values, 1, 0.75))
            ):
                _log.warning(
                    "%s is not a setting, and is ignored. Did you mean %s?", variable, _PREFIX + meant[0].upper()
                )
        return cls.parse({name: value for name, value in values.items() if value})

    @property
    def framing_sources(self) -> list[str]:
        """Lists `frame_origins` as a content security policy writes them."""
        origins = self.frame_origins.replace(",", " ").split()
        return ["'self'" if origin == "self" else origin.rstrip("/") for origin in origins]
