"""The keys of cached results. They depend on the engine's source, so no other version's result is ever used."""

import hashlib
from pathlib import Path

import numpy as np


def _engine_fingerprint() -> str:
    """Returns a hash that changes with the engine's code or data, and with NumPy, whose random streams may change."""
    digest = hashlib.sha256(np.__version__.encode())
    for path in sorted(Path(__file__).parents[1].rglob("*")):
        if path.suffix in (".py", ".csv", ".npz"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


ENGINE_FINGERPRINT = _engine_fingerprint()


def key_of(name: str, identity: object) -> str:
    """Returns the key of a result. `identity` is made of plain values, whose `repr` tells them apart."""
    return f"{name}-{hashlib.sha256(repr((ENGINE_FINGERPRINT, identity)).encode()).hexdigest()[:32]}"
