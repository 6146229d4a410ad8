"""Making the server's threads share the memory that they have freed."""

import ctypes

_M_ARENA_MAX = -8  # from glibc's malloc.h


def share_one_heap() -> None:
    """Call before any thread starts. Other C libraries than glibc are left as they are.

    With a heap for each thread, each keeps what a long log once needed, and that adds up.
    Python runs one thread at a time, so they lose nothing by sharing.
    """
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)
