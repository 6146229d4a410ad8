"""Hashes of JSON values that come out the same from either database."""

import hashlib
import json
from typing import Any


def _number(text: str) -> float:
    return float(text) + 0.0  # PostgreSQL gives 1e16 back as an integer, and −0 as 0


def digest_of(value: Any) -> str:
    """Hash a JSON value. Stored digests were made this way, so it can never change."""
    alike = json.loads(json.dumps(value), parse_int=_number, parse_float=_number)
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()
