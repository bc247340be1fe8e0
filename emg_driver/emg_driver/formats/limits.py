"""How much a file may ask of the memory, and what a library's failure on one means."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emg_runtime.errors import UserError

MAX_LINE = 1 << 20  # Characters.
MAX_COLUMNS = 4096
MAX_NESTING = 32
MAX_VARIABLES = 20_000
MAX_CLASSES = 1000
MAX_UNPACKED = 4 << 30  # Bytes.
MAX_BAG_RECORD = 256 << 20  # Bytes in one chunk or message.
# A signal is noise and packs badly, so a large file that packs this well holds none.
_MAX_PACKING, _ALWAYS_UNPACKED = 100, 128 << 20


def check_unpacked(path: Path, size: int) -> None:
    """Call it with the size that a file claims, before unpacking."""
    allowed = min(MAX_UNPACKED, max(_ALWAYS_UNPACKED, _MAX_PACKING * path.stat().st_size))
    if size > allowed:
        raise UserError(
            f"{path} unpacks to more than {allowed >> 20} MiB, the limit for a file of its size. "
            "Export only the signal, or a shorter part of it."
        )


def check_nesting(path: Path, depth: int) -> None:
    if depth > MAX_NESTING:
        raise UserError(
            f"{path} nests deeper than the limit of {MAX_NESTING} levels. Export the signal alone."
        )


def check_columns(path: Path, count: int) -> None:
    if count > MAX_COLUMNS:
        raise UserError(
            f"{path} has {count} columns or channels, and the limit is {MAX_COLUMNS}. "
            "Export fewer, with one row for each sample."
        )


def damaged(path: Path, kind: str, error: Exception) -> UserError:
    reason = " ".join(str(error).split())[:120] or type(error).__name__
    return UserError(f"{path} is damaged, or is no {kind} ({reason}). Copy or export it again.")


@contextmanager
def library_reading(path: Path, kind: str) -> Iterator[list[str]]:
    """Libraries fail on a damaged file in every way there is. Turn all into one message.

    Afterwards the list holds a note if the library has warned that the file ends early.
    """
    notes: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield notes
    except (UserError, PermissionError):
        raise
    except Exception as error:
        raise damaged(path, kind, error) from error
    if any(
        re.search("EOF|Incomplete data record|but file contains", str(it.message)) for it in caught
    ):
        notes.append("The file is not as long as its header says. What it holds was read.")
