"""Results as bytes, in a form that cannot run code and shows when it is damaged."""

import hashlib
import io
import json
from dataclasses import fields
from typing import Any

import numpy as np

_DIGEST_BYTES = 32


def _digest(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()


def encode(key: str, result: Any) -> bytes:
    """Writes a dataclass of arrays and JSON values as a digest, a JSON line, and one .npy block per array."""
    values = {field.name: getattr(result, field.name) for field in fields(result)}
    arrays = [name for name, value in values.items() if isinstance(value, np.ndarray)]
    plain = {name: value for name, value in values.items() if name not in arrays}
    body = io.BytesIO()
    body.write(json.dumps([plain, arrays]).encode() + b"\n")
    for name in arrays:
        np.save(body, values[name], allow_pickle=False)
    return _digest(key, body.getvalue()) + body.getvalue()


def decode(key: str, data: bytes, result_type: type) -> Any:
    """Returns the result, or None if `data` is not an intact entry for `key`."""
    if data[:_DIGEST_BYTES] != _digest(key, data[_DIGEST_BYTES:]):
        return None
    body = io.BytesIO(data[_DIGEST_BYTES:])
    try:
        plain, arrays = json.loads(body.readline())
        return result_type(**plain, **{name: np.load(body, allow_pickle=False) for name in arrays})
    except (ValueError, TypeError, EOFError):
        return None
