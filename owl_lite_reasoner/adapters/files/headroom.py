"""pyoxigraph aborts the process when it is refused memory, so we run out a little before it would."""

import mmap

_HEADROOM = 32 << 20  # bytes


def ensure_headroom() -> None:
    """The pages are never touched, so this takes microseconds."""
    try:
        mmap.mmap(-1, _HEADROOM, access=mmap.ACCESS_COPY).close()
    except OSError:
        raise MemoryError from None
