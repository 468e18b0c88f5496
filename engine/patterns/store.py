"""Imported patterns and demands on disk. They are the users' data: nothing here lists them or evicts them."""

import hashlib
import json
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from platformdirs import user_data_path

from ..inputs.fields import InputError
from .grids import Grid
from .model import DemandError, PatternError

IDENTITY = "[0-9a-f]{32}"
_MAGIC, _VERSION = b"beamcap-pattern", 1
_ABANDONED_AFTER_S = 3600


@dataclass(frozen=True)
class Pattern:
    grids: tuple[Grid, ...]  # one is a shape to reuse; more are a whole set in the satellite's frame
    aim_deg: tuple[float, float]  # θ and φ of a lone beam's peak

    @property
    def is_set(self) -> bool:
        return len(self.grids) > 1


class MissingPattern(PatternError):
    pass


class MissingDemand(DemandError):
    pass


class Kind(NamedTuple):
    """A sort of import. Its noun also names its folder, its files' suffix and its field in a scenario."""

    noun: str
    error: Callable[[str], InputError]
    missing: Callable[[str], InputError]


PATTERN, DEMAND = Kind("pattern", PatternError, MissingPattern), Kind("demand", DemandError, MissingDemand)


def encode(pattern: Pattern) -> bytes:
    """Returns a pattern file's bytes.

    They are a version line, a JSON line, and then for each beam x and y as <f8 and the gains (y, x) as <f4.
    """
    shapes = [{"axes": grid.axes, "x": len(grid.x), "y": len(grid.y)} for grid in pattern.grids]
    header = json.dumps({"aim_deg": list(map(float, pattern.aim_deg)), "beams": shapes})
    arrays = [
        array.astype(kind).tobytes()
        for grid in pattern.grids
        for array, kind in ((grid.x, "<f8"), (grid.y, "<f8"), (grid.gain_db, "<f4"))
    ]
    return b"%s %d\n%s\n%s" % (_MAGIC, _VERSION, header.encode(), b"".join(arrays))


def decode(data: bytes) -> Pattern:
    version, header, body = data.split(b"\n", 2)
    if version != b"%s %d" % (_MAGIC, _VERSION):
        raise PatternError("This pattern was stored by a newer beamcap. Update beamcap to open it.")
    description, grids, offset = json.loads(header), [], 0
    for beam in description["beams"]:
        x = np.frombuffer(body, "<f8", beam["x"], offset)
        y = np.frombuffer(body, "<f8", beam["y"], offset + x.nbytes)
        gain_db = np.frombuffer(body, "<f4", x.size * y.size, offset + x.nbytes + y.nbytes)
        grids.append(Grid(beam["axes"], x.copy(), y.copy(), gain_db.reshape(y.size, x.size)))
        offset += x.nbytes + y.nbytes + gain_db.nbytes
    theta_deg, phi_deg = description["aim_deg"]
    return Pattern(tuple(grids), (theta_deg, phi_deg))


def identity_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


@contextmanager
def drafted(path: Path) -> Iterator[IO[bytes]]:
    """Yields a stream whose contents become `path` in one step, and only if no error is raised."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(dir=path.parent, suffix=".draft")
    try:
        with os.fdopen(handle, "wb") as draft:
            yield draft
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def _used_bytes(folder: Path) -> int:
    """Returns the size of a folder's files, and deletes abandoned drafts on the way."""
    used = 0
    for path in folder.glob("*"):
        with suppress(FileNotFoundError):
            status = path.stat()
            if path.suffix == ".draft" and status.st_mtime < time.time() - _ABANDONED_AFTER_S:
                path.unlink()
            else:
                used += status.st_size
    return used


class Store:
    def __init__(self) -> None:
        self.configure()

    def configure(self, data_folder: Path | None = None, quota_bytes: int = 10**9) -> None:
        default = os.environ.get("BEAMCAP_DATA_DIR") or user_data_path("beamcap", appauthor=False)
        self.folder = Path(data_folder or default) / "patterns"
        self.descriptions = self.folder.with_name("descriptions")
        self.quota_bytes = quota_bytes
        self._also_read: Path | None = None

    @contextmanager
    def without_keeping(self) -> Iterator[None]:
        """Sends new imports to a temporary folder for the duration. Those already stored can still be read."""
        own = self.folder.parent
        with tempfile.TemporaryDirectory() as folder:
            self.configure(Path(folder), self.quota_bytes)
            self._also_read = own
            try:
                yield
            finally:
                self.configure(own, self.quota_bytes)

    def problem(self) -> str | None:
        """Tries to write to the data folder, leaving nothing behind. Returns why that failed, or None."""
        nearest = next(path for path in (self.folder, *self.folder.absolute().parents) if os.path.lexists(path))
        try:
            with tempfile.TemporaryFile(dir=nearest):
                return None
        except OSError as error:
            return f"The data folder {self.folder.parent} cannot be written: {error.strerror}."

    def _folder(self, kind: Kind) -> Path:
        return self.folder.with_name(f"{kind.noun}s")

    def _path(self, identity: str, kind: Kind = PATTERN) -> Path:
        if not re.fullmatch(IDENTITY, identity):
            raise kind.missing(f"That is not the name of an imported {kind.noun}.")
        path = self._folder(kind) / f"{identity}.{kind.noun}"
        with suppress(OSError):
            if self._also_read and (kept := self._also_read / path.parent.name / path.name).is_file():
                return kept
        return path

    def _description_path(self, identity: str) -> Path:
        return self._path(identity).parent.with_name(self.descriptions.name) / f"{identity}.json"

    def write(self, data: bytes, kind: Kind) -> str:
        """Stores an import and returns its name. That is a hash of its content, so it is the same on every server."""
        path = self._path(identity := identity_of(data), kind)
        try:
            if path.exists() and path.read_bytes() == data:
                return identity
            with drafted(path) as draft:
                draft.write(data)
                draft.flush()
                os.fsync(draft.fileno())
                # Counted with the draft in place, so that two uploads at once cannot both squeeze in.
                if sum(_used_bytes(self._folder(each)) for each in (PATTERN, DEMAND)) > self.quota_bytes:
                    raise kind.error(
                        f"The {kind.noun} store is full: this import needs {len(data) / 1e6:.2f} MB and the quota is "
                        f"{self.quota_bytes / 1e6:g} MB. Delete a {kind.noun}, or raise BEAMCAP_DATA_MB."
                    )
        except OSError as error:
            raise kind.error(
                f"The {kind.noun} could not be stored: {error.strerror}. Check BEAMCAP_DATA_DIR."
            ) from None
        return identity

    def describe(self, identity: str, description: str) -> None:
        """Keeps a text beside a stored pattern, if there is room: the pattern works without it."""
        with suppress(OSError):
            self.descriptions.mkdir(mode=0o700, exist_ok=True)
            if _used_bytes(self.descriptions) + len(data := description.encode()) <= max(self.quota_bytes // 10, 10**5):
                with drafted(self._description_path(identity)) as draft:
                    draft.write(data)

    def description(self, identity: str) -> str | None:
        with suppress(OSError, UnicodeError):
            return self._description_path(identity).read_text(encoding="utf-8")
        return None

    def has(self, identity: str, kind: Kind) -> bool:
        with suppress(OSError):
            return self._path(identity, kind).is_file()
        return False

    def require(self, identity: str, kind: Kind = PATTERN) -> None:
        if not self.has(identity, kind):
            raise kind.missing(f"The imported {kind.noun} {identity[:8]}… is not stored here. Import its file again.")

    def read(self, identity: str, kind: Kind) -> bytes:
        self.require(identity, kind)
        with suppress(OSError):
            if identity_of(data := self._path(identity, kind).read_bytes()) == identity:
                return data
        raise kind.missing(f"The stored {kind.noun} {identity[:8]}… is damaged or unreadable. Import its file again.")

    def remove(self, identity: str, kind: Kind = PATTERN) -> None:
        try:
            self._description_path(identity).unlink(missing_ok=True)
            self._path(identity, kind).unlink(missing_ok=True)
        except OSError as error:
            raise kind.error(f"The {kind.noun} could not be deleted: {error.strerror}.") from None

    def load(self, identity: str) -> Pattern:
        return decode(self.read(identity, PATTERN))


store = Store()
