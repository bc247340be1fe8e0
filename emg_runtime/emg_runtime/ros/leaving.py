"""Ends a process that Fast DDS hangs, with the exit code that its run has earned.

Fast DDS 2.14 spins for ever if it deletes its participant while it takes note of a peer's coming or
going. It holds the GIL then, so no Python can run: a timer of the C library has to call `_exit`.
"""

import ctypes
import struct
from collections.abc import Iterator
from contextlib import contextmanager

_CLOCK_MONOTONIC, _SIGEV_THREAD = 1, 2
_SIGEVENT_BYTES = 64


@contextmanager
def exit_if_stuck(code: int, seconds: int) -> Iterator[None]:
    libc, timer = ctypes.CDLL("librt.so.1"), ctypes.c_void_p()
    leave = ctypes.cast(libc["_exit"], ctypes.c_void_p).value
    # struct sigevent: the function's argument, no signal, how to notify, and the function.
    event = struct.pack("PiiP", code, 0, _SIGEV_THREAD, leave).ljust(_SIGEVENT_BYTES, b"\0")
    if libc.timer_create(_CLOCK_MONOTONIC, event, ctypes.byref(timer)):
        yield  # The system has no timer to spare, and the hang is rare.
        return
    libc.timer_settime(timer, 0, struct.pack("4l", 0, 0, seconds, 0), None)  # Fires once.
    try:
        yield
    finally:
        libc.timer_delete(timer)
