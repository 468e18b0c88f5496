"""A pattern file, whatever its format, as what was understood of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .formats import FORMATS
from .lines import Lines
from .model import MOST_BYTES, Level, PatternError, PatternSet


@dataclass(frozen=True)
class PatternFile:
    name: str
    format: str
    sets: list[PatternSet]
    level: Level
    normalisation: str

    @property
    def format_label(self) -> str:
        return str(FORMATS[self.format].LABEL)

    @property
    def assumptions(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.sets for text in each.assumptions))

    def to_dict(self) -> dict[str, Any]:
        """What `beamcap inspect --json` prints."""
        sets = [
            {
                "peak_dbi": None if self.level == "relative" else each.peak.level_db,
                "theta_deg": each.peak.theta_deg,
                "phi_deg": each.peak.phi_deg,
                "frequency_hz": each.frequency_hz,
            }
            for each in self.sets
        ]
        return {"format": self.format, "sets": sets, "level": self.level, "assumptions": self.assumptions}


def check_size(total_bytes: int) -> None:
    if total_bytes > MOST_BYTES:
        raise PatternError(
            f"An import may be up to {MOST_BYTES // 10**6} MB; export a coarser grid or fewer frequencies."
        )


def read_pattern_file(name: str, data: bytes) -> PatternFile:
    """The format is told from the content; `name` is only for messages."""
    check_size(len(data))
    try:
        # A damaged number may overflow on its way to the checks that refuse it.
        with np.errstate(all="ignore"):
            lines = Lines(data)
            key = next(key for key, module in FORMATS.items() if module.recognises(lines))
            return PatternFile(name, key, *FORMATS[key].read(lines))
    except PatternError as error:
        raise PatternError(f"{name}: {error}.") from None
