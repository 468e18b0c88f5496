"""One file that holds a whole study: a ZIP archive of its scenario file, and of the imports that the scenario names.

Its entries are `scenario.json`, `<name>.pattern` with its description `<name>.json`, and `<name>.demand`. Each name is
the hash of the import, as in the store, so the scenario needs no change to find it on another machine.
"""

import io
import re
import zlib
from contextlib import suppress
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

import numpy as np

from .demand import stored
from .inputs import scenario_file
from .inputs.fields import InputError
from .patterns.grids import AXES
from .patterns.model import MOST_BEAMS
from .patterns.store import DEMAND, IDENTITY, PATTERN, decode, identity_of, store

MOST_STUDY_BYTES = 120_000_000
_MOST_UNPACKED_BYTES = 300_000_000
_MOST_DESCRIPTION_BYTES = 1_000_000
_MOST_ENTRIES = 200
_SCENARIO = "scenario.json"


def _names_in(text: str) -> list[str]:
    # In a link, a name may follow an escape such as %22.
    return list(dict.fromkeys(re.findall(IDENTITY, re.sub("%[0-9A-Fa-f]{2}", " ", text))))


def imports_in(text: str) -> list[str]:
    """Returns the names of the stored patterns and demands that a scenario file or a link uses."""
    return [name for name in _names_in(text) if store.has(name, PATTERN) or store.has(name, DEMAND)]


def pack_study(scenario_text: str) -> bytes:
    """Returns the study file of a scenario file's text. An import that is missing or damaged here is left out."""
    entries = {_SCENARIO: scenario_text.encode()}
    for name in imports_in(scenario_text):
        for kind in (PATTERN, DEMAND):
            with suppress(InputError):
                entries[f"{name}.{kind.noun}"] = store.read(name, kind)
        if description := store.description(name):
            entries[f"{name}.json"] = description.encode()
    archive = io.BytesIO()
    with ZipFile(archive, "w") as packing:
        for entry, data in entries.items():
            packing.writestr(ZipInfo(entry), data, ZIP_DEFLATED)  # undated, so that equal studies give equal files
    if archive.tell() > MOST_STUDY_BYTES or sum(map(len, entries.values())) > _MOST_UNPACKED_BYTES:
        raise InputError({"file": "The study's imports are too large for one file. Import coarser patterns."})
    return archive.getvalue()


def _refuse(reason: str) -> InputError:
    return InputError({"file": f"Not a study file: {reason}."})


def check_size(size_bytes: int) -> None:
    if size_bytes > MOST_STUDY_BYTES:
        raise _refuse(f"it is over {MOST_STUDY_BYTES // 10**6} MB")


def _is_sound_pattern(data: bytes) -> bool:
    """Tests for all that importing guarantees of a pattern. Its hash proves nothing, since its author chose both."""
    try:
        pattern = decode(data)
        aim_deg = np.array(pattern.aim_deg)
        is_sound = aim_deg.shape == (2,) and np.all(np.abs(aim_deg) <= 360) and 1 <= len(pattern.grids) <= MOST_BEAMS
        return bool(is_sound) and all(
            grid.axes in AXES
            and grid.gain_db.size > 0
            and np.all(np.abs(grid.gain_db) < 1000)
            and all(np.all(np.abs(axis) <= 720) and np.all(np.diff(axis) > 0) for axis in (grid.x, grid.y))
            for grid in pattern.grids
        )
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return False


def _entries(data: bytes) -> dict[str, bytes]:
    """Returns the archive's files by name. No name is ever used as a path."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            listed = archive.infolist()
            if _SCENARIO not in archive.namelist():
                raise _refuse(f"this archive has no {_SCENARIO}")
            if len(listed) > _MOST_ENTRIES or sum(entry.file_size for entry in listed) > _MOST_UNPACKED_BYTES:
                raise _refuse(f"it unpacks to over {_MOST_UNPACKED_BYTES // 10**6} MB or {_MOST_ENTRIES} files")
            if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in listed):
                raise _refuse("it was packed again, by a method other than Deflate")
            # Asking for the stated size bounds what is inflated, even if the statement is false.
            return {entry.filename: archive.open(entry).read(entry.file_size + 1) for entry in listed}
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError):
        raise _refuse("it is damaged or cut short") from None


def unpack_study(data: bytes) -> bytes:
    """Stores the imports of a study file, and returns its scenario file. Any other data is returned as it is.

    Nothing is stored unless all of it is sound.
    """
    if not data.startswith(b"PK\x03\x04"):
        return data
    check_size(len(data))
    entries = _entries(data)
    scenario_file.read_scenario_file(entries[_SCENARIO])
    imports = [
        (name, kind, entries[entry])
        for name in _names_in(entries[_SCENARIO].decode(errors="replace"))
        for kind in (PATTERN, DEMAND)
        if (entry := f"{name}.{kind.noun}") in entries
    ]
    for name, kind, content in imports:
        if identity_of(content) != name or (kind is PATTERN and not _is_sound_pattern(content)):
            raise _refuse(f"its {kind.noun} {name[:8]}… is damaged")
        if kind is DEMAND:
            stored.decode(content)
    for name, kind, content in imports:
        store.write(content, kind)
        description = entries.get(f"{name}.json", b"")
        if 0 < len(description) <= _MOST_DESCRIPTION_BYTES and not store.description(name):
            store.describe(name, description.decode(errors="replace"))  # it is checked whenever it is read
    return entries[_SCENARIO]
