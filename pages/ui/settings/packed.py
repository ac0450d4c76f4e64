"""Several settings packed into one value that a reader cannot read at a glance.

This is not security: anyone who has this code can unpack it.
"""

import base64
import zlib
from collections.abc import Mapping
from urllib.parse import parse_qsl, urlencode

import core

_MOST_BYTES = 20_000
_DAMAGED = "This link is incomplete or damaged. Copy the whole link again, or ask for a new one."


def pack(values: Mapping[str, str]) -> str:
    compressed = zlib.compress(urlencode(sorted(values.items())).encode())
    return base64.b32encode(compressed).decode().rstrip("=").lower()


def unpack(packed: str) -> dict[str, str]:
    reader = zlib.decompressobj()
    try:
        compressed = base64.b32decode(packed.upper() + "=" * (-len(packed) % 8))
        text = reader.decompress(compressed, _MOST_BYTES).decode()
    except (ValueError, zlib.error):
        raise core.InputError(_DAMAGED) from None
    if not reader.eof:
        raise core.InputError(_DAMAGED)
    return dict(parse_qsl(text))
