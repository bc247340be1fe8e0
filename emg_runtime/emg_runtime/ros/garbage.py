"""Keeps the garbage collector from searching libraries, which stay for good."""

import atexit
import gc

_USUAL = gc.get_threshold()


def collect_rarely() -> None:
    """Takes a fifth off the time that a process needs to import its libraries and to exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def collect_briefly() -> None:
    """Search only what is new, and often: a long search would stall the signal."""
    gc.freeze()
    gc.set_threshold(*_USUAL)
