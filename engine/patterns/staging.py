"""Parsed uploads that wait for their user's answers. They are in the data folder, so any worker can go on."""

import ctypes
import hashlib
import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from .grids import Grid
from .model import Column, Contents, Flaws, PatternError, PatternSet, Peak, Table
from .reading import Parsed
from .store import IDENTITY, drafted, store

T = TypeVar("T")

KEPT_S = 3600
MOST_STAGED_BYTES = 500_000_000  # the largest import fits; the oldest make way
_MOST_STAGED = 200
_TYPES = {each.__name__: each for each in (Parsed, Contents, Table, Column, PatternSet, Flaws, Peak, Grid)}
_turn = Lock()


class Busy(PatternError):
    pass


def _give_memory_back() -> None:
    """Returns freed memory to the system. Otherwise glibc keeps hundreds of MB for each thread after a large import."""
    with suppress(AttributeError, OSError, TypeError):  # other C libraries
        ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Lets only one import run at a time, which bounds a worker's memory. Raises `Busy` after waiting 15 s."""
    if not _turn.acquire(timeout=15):
        raise Busy("The server is busy with other imports. Try again in a moment.")
    try:
        yield
    finally:
        _give_memory_back()
        _turn.release()


def _folder() -> Path:
    return store.folder.with_name("staged")


def _as_json(value: Any, arrays: dict[str, Any]) -> Any:
    """Converts a value to JSON's types. Each array is moved into `arrays`, and its key takes its place."""
    if isinstance(value, np.ndarray):
        arrays[key := f"a{len(arrays)}"] = value
        return {"array": key}
    if type(value).__name__ in _TYPES:
        parts = vars(value).values() if is_dataclass(value) else value
        return {"type": type(value).__name__, "parts": [_as_json(part, arrays) for part in parts]}
    if isinstance(value, list | tuple):
        return {"list" if isinstance(value, list) else "tuple": [_as_json(part, arrays) for part in value]}
    return value


def _from_json(value: Any, arrays: Any) -> Any:
    match value:
        case {"array": key}:
            return arrays[key]
        case {"type": name, "parts": parts}:
            return _TYPES[name](*(_from_json(part, arrays) for part in parts))
        case {"list": parts}:
            return [_from_json(part, arrays) for part in parts]
        case {"tuple": parts}:
            return tuple(_from_json(part, arrays) for part in parts)
    return value


def _make_room(newest: Path) -> None:
    """Deletes the expired uploads, and the oldest beyond the limits on their number and size."""
    ages = {}
    for path in _folder().iterdir():
        with suppress(FileNotFoundError):
            ages[path] = path.stat()
    used = 0
    for count, (path, status) in enumerate(sorted(ages.items(), key=lambda item: -item[1].st_mtime)):
        used += status.st_size
        is_spare = path.suffix != ".draft" and (
            used > min(MOST_STAGED_BYTES, store.quota_bytes) or count >= _MOST_STAGED
        )
        if path != newest and (is_spare or status.st_mtime < time.time() - KEPT_S):
            path.unlink(missing_ok=True)


def stage(files: Sequence[Parsed | NDArray[np.uint8]]) -> str:
    """Stores parsed files, and returns the token that `staged` gets them back with: a hash of their content."""
    arrays: dict[str, Any] = {}
    layout = json.dumps(_as_json(list(files), arrays)).encode()
    digest = hashlib.sha256(layout)
    for array in arrays.values():
        digest.update(np.ascontiguousarray(array).data)
    path = _folder() / f"{digest.hexdigest()[:32]}.npz"
    try:
        with drafted(path) as draft:
            np.savez(draft, layout=np.frombuffer(layout, np.uint8), **arrays)
        _make_room(path)
    except OSError as error:
        raise PatternError(f"The upload could not be kept: {error.strerror}. Check BEAMCAP_DATA_DIR.") from None
    return path.stem


def staged(token: str, kind: type[T]) -> list[T]:
    """Returns what was staged, which must be of that kind: parsed patterns, or the bytes of a demand."""
    with suppress(OSError, BadZipFile, ValueError, KeyError, TypeError, EOFError):
        path = _folder() / f"{token}.npz"
        if re.fullmatch(IDENTITY, token) and path.stat().st_mtime > time.time() - KEPT_S:
            with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
                files = list(_from_json(json.loads(arrays["layout"].tobytes()), arrays))
            if all(isinstance(each, kind) for each in files):
                return files
    raise PatternError("The upload has expired. Choose the files again.")
