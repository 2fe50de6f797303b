"""Checking that a large text is UTF-8, several times as fast as decoding it does."""

import numpy as np

from ..support.jit import kernel
from ..support.types import Array


def is_utf8(data: bytes) -> bool:
    """Tell whether `data.decode()` would succeed."""
    # Each byte is judged by the three before it, and the end as a space after it.
    windows = (b"   " + data[:3], data, data[-3:].rjust(3) + b" ")
    return not any(_has_fault(np.frombuffer(window, np.uint8)) for window in windows)


@kernel
def _has_fault(text: Array) -> bool:
    """Judge all bytes but the first three, without a branch, so that many are done at once."""
    has_fault = False
    for place in range(len(text) - 3):
        before, byte = text[place + 2], text[place + 3]
        is_awaited = (before >= 0xC0) | (text[place + 1] >= 0xE0) | (text[place] >= 0xF0)
        has_fault |= is_awaited != ((byte >= 0x80) & (byte < 0xC0))
        # Longer forms than a letter needs, surrogates, and numbers beyond Unicode.
        has_fault |= (byte == 0xC0) | (byte == 0xC1) | (byte > 0xF4)
        has_fault |= ((before == 0xE0) & (byte < 0xA0)) | ((before == 0xF0) & (byte < 0x90))
        has_fault |= ((before == 0xED) & (byte > 0x9F)) | ((before == 0xF4) & (byte > 0x8F))
    return bool(has_fault)
