"""An MCAP file that is whole after every flush, so that any reader opens it after a kill."""

import os
import struct
import threading
from contextlib import suppress
from pathlib import Path

MAGIC = b"\x89MCAP0\r\n"
# The records DataEnd and Footer, for a file with no index.
_SEAL = struct.pack("<BQIBQQQI", 0x0F, 4, 0, 0x02, 20, 0, 0, 0) + MAGIC


class SealedFile:
    """Each flush writes over the previous end of the file, and ends it again."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("xb", buffering=0)
        self._pending = bytearray()
        self._written = 0
        self._syncing: threading.Thread | None = None

    @property
    def pending(self) -> int:
        return len(self._pending)

    def write(self, data: bytes) -> None:
        self._pending += data

    def tell(self) -> int:
        return self._written + len(self._pending)

    def flush(self) -> None:
        if self._pending:
            self._append(_SEAL)
            if not (self._syncing and self._syncing.is_alive()):
                self._start_sync()

    def finish(self) -> None:
        """What is pending ends the file properly, with its index."""
        self._append(b"")
        self._start_sync()

    def close(self) -> None:
        self._file.close()

    def wait_for_disk(self) -> None:
        if self._syncing:
            self._syncing.join()

    def _append(self, end: bytes) -> None:
        data, self._pending = self._pending, bytearray()
        try:
            self._write_at_end(data + end)
        except OSError:
            with suppress(OSError):  # The old seal's room is still ours, even on a full disk.
                self._file.truncate(self._written + len(_SEAL) if self._written else 0)
                self._write_at_end(_SEAL if self._written else b"")
            raise
        self._written += len(data)

    def _write_at_end(self, data: bytes | bytearray) -> None:
        done = 0
        while done < len(data):
            done += os.pwrite(self._file.fileno(), memoryview(data)[done:], self._written + done)

    def _start_sync(self) -> None:
        """A slow disk must not hold up the messages. The process waits for it when it ends."""
        self._syncing = threading.Thread(target=_sync, args=(os.dup(self._file.fileno()),))
        self._syncing.start()


def _sync(descriptor: int) -> None:
    with suppress(OSError):  # The next write meets the same fault, and reports it.
        os.fsync(descriptor)
    os.close(descriptor)
