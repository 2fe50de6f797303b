"""Giving a large text Unix line ends, several times as fast as `bytes.replace` does."""

from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, pairwise

import numpy as np

from ..support.buffers import new_buffer
from ..support.jit import kernel
from ..support.threads import THREADS, pool_size
from ..support.types import Array

_RETURN, _LINE_END = np.uint8(ord("\r")), np.uint8(ord("\n"))


def without_returns(data: bytes) -> bytes:
    """Return a text with LF in place of each CR LF, and of each other CR."""
    starts = (len(data) * part // THREADS for part in range(1, THREADS))
    cuts = [0, *(data.find(b"\n", start) + 1 or len(data) for start in starts), len(data)]
    parts = [np.frombuffer(data, np.uint8)[a:b] for a, b in pairwise(cuts) if a < b]
    with ThreadPoolExecutor(pool_size()) as pool:
        places = [0, *accumulate(pool.map(_size_without_returns, parts))]
        content = new_buffer(places[-1])

        def fill(part: Array, start: int, end: int) -> None:
            _copy_without_returns(part, np.frombuffer(content.getbuffer(), np.uint8)[start:end])

        list(pool.map(fill, parts, places, places[1:]))
    return content.getvalue()


@kernel
def _size_without_returns(text: Array) -> int:
    pairs = 0
    for place in range(len(text) - 1):
        pairs += int((text[place] == _RETURN) & (text[place + 1] == _LINE_END))
    return len(text) - pairs


@kernel
def _copy_without_returns(text: Array, copy: Array) -> None:
    size = np.uint64(0)
    for place in range(len(text) - 1):
        byte = text[place]
        copy[size] = _LINE_END if byte == _RETURN else byte
        size += np.uint64((byte != _RETURN) | (text[place + 1] != _LINE_END))
    copy[size] = _LINE_END if text[-1] == _RETURN else text[-1]
