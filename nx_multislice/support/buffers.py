"""Large `bytes` that threads fill in place."""

import ctypes
import io
import mmap
from contextlib import suppress


def new_buffer(size: int) -> io.BytesIO:
    """Return zeros to overwrite through `getbuffer`. Then `getvalue` needs no copy.

    On Linux it asks for huge pages, as NumPy does, which are several times quicker to fill.
    """
    buffer = io.BytesIO(bytes(size))
    with suppress(AttributeError, OSError, ValueError), buffer.getbuffer() as view:
        advice = mmap.MADV_HUGEPAGE
        address = ctypes.addressof(ctypes.c_char.from_buffer(view))
        gap = -address % mmap.PAGESIZE
        whole_pages = ctypes.c_void_p(address + gap), ctypes.c_size_t(max(size - gap, 0))
        ctypes.CDLL(None).madvise(*whole_pages, advice)
    return buffer
