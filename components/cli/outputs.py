"""The files that commands write."""

import os
from pathlib import Path

from engine import InputError


def check_writable(path: Path | None) -> None:
    """Raises `InputError` unless a file could be written there. A command asks before it starts its work."""
    if path is None:
        return
    if path.is_dir():
        raise InputError({"output": f"{path} is a folder. Name a file in it."})
    if not path.parent.is_dir():
        raise InputError({"output": f"There is no folder {path.parent} to write {path.name} in."})
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError({"output": f"You have no permission to write {path}."})
