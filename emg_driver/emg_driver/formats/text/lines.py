"""The lines of a text file, in any common encoding, in bounded memory."""

import codecs
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from emg_driver.formats.limits import MAX_LINE
from emg_runtime.errors import UserError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = bytes([*range(9), *range(14, 27), *range(28, 32)])


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("myoros-windows", _as_windows_text)


def encoding_of(head: bytes) -> str | None:
    """None if the bytes are no text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    head = head.rstrip(b"\0") or head  # A power cut leaves zeros at the end.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    control = len(head) - len(head.translate(None, _CONTROL))
    return "utf-8-sig" if control <= 4 + 0.03 * len(head) else None


def read_lines(path: Path, encoding: str) -> Iterator[str]:
    """Without their ends. The last is empty if the file ends with a line end."""
    return chain.from_iterable(_batches(path, encoding))


def _batches(path: Path, encoding: str) -> Iterator[list[str]]:
    errors = "myoros-windows" if encoding == "utf-8-sig" else "ignore"
    rest, count = "", 0
    with path.open(encoding=encoding, errors=errors) as file:
        while text := file.read(MAX_LINE // 4):
            *lines, rest = (rest + text.replace("\0", "").replace("\x1a", "")).split("\n")
            if len(rest) > MAX_LINE or (lines and len(lines[0]) > MAX_LINE):
                raise UserError(
                    f"{path}, line {count + 1}, is longer than the limit of {MAX_LINE} "
                    "characters. Export a table with one row for each sample."
                )
            count += len(lines)
            yield lines
    yield [rest]
