"""The lines of a text file, in any common encoding, in bounded memory."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from charset_normalizer import from_bytes

from emg_driver.formats.limits import MAX_LINE
from emg_runtime.errors import UserError

# What labs' programs write. Any bytes are Latin-1, as a serial log with some garbage must be.
# So is UTF-16 with no mark, once its zeros are gone.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
_ANY_MESS = 100.0  # A table of numbers looks like no language.
_FILLERS = dict.fromkeys(map(ord, "\0\x1a\ufeff"))  # A power cut, DOS and Excel leave these.


def encoding_of(path: Path) -> str:
    with path.open("rb") as file:
        parts = iter(lambda: file.read(MAX_LINE) + file.readline(MAX_LINE), b"")
        telling = next((part for part in parts if not part.isascii()), b"")
    telling += bytes(-len(telling) % 4)  # A cut must not split a character of UTF-16.
    fits = [it.encoding for it in from_bytes(telling, cp_isolation=_ENCODINGS, threshold=_ANY_MESS)]
    # Bytes are not valid UTF-8 by chance, however little they look like a language.
    return min(fits, key=lambda it: it != "utf_8", default=_ENCODINGS[-1])


def read_lines(path: Path, encoding: str) -> Iterator[str]:
    """Without their ends. The last is empty if the file ends with a line end."""
    return chain.from_iterable(_batches(path, encoding))


def _batches(path: Path, encoding: str) -> Iterator[list[str]]:
    rest, count = "", 0
    with path.open(encoding=encoding, errors="replace") as file:
        while text := file.read(MAX_LINE // 4):
            *lines, rest = (rest + text.translate(_FILLERS)).split("\n")
            if len(rest) > MAX_LINE or (lines and len(lines[0]) > MAX_LINE):
                raise UserError(
                    f"{path}, line {count + 1}, is longer than the limit of {MAX_LINE} "
                    "characters. Export a table with one row for each sample."
                )
            count += len(lines)
            yield lines
    yield [rest]
