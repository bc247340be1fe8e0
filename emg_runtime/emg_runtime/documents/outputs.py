"""Keeps a command's output from destroying its input, or leaving anything half written."""

import errno
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from emg_runtime.errors import UserError

_OF_A_BAG = (".mcap", ".db3", ".zstd")
_RESULTS = (".profile", ".html")  # No reader takes these for a part of a recording.


def check_apart(output: Path, inputs: Iterable[Path | None]) -> None:
    """Refuse an output that is an input, holds one, or is a part of one. --force changes nothing.

    Parameters
    ----------
    output : Path
        The file or bag to be written.
    inputs : iterable of Path or None
        The recordings and profiles that the command reads.
    """
    target = output.expanduser().resolve()
    for given in filter(None, inputs):
        source = given.expanduser().resolve()
        if not source.exists():
            continue
        if target in source.parents or (target.exists() and target.samefile(source)):
            what = "profile" if source.suffix == ".profile" else "recording"
            raise UserError(
                f"{output} is the {what} itself, or holds it, so not even --force replaces it. "
                "Choose another name."
            )
        if _is_part(target, source):
            raise UserError(f"{output} is a part of the recording {given}. Choose another place.")


def check_writable(output: Path) -> None:
    """Refuse before the work is done, not after it."""
    if not os.access(folder := output.absolute().parent, os.W_OK | os.X_OK):
        raise UserError(f"Cannot write {output}: the folder {folder} is read-only. Choose another.")


def cannot_write(output: Path, error: OSError) -> UserError:
    """The error to raise when writing failed. It names the output, never its hidden draft."""
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        cause = f"the folder {output.absolute().parent} is read-only. Choose another"
    elif error.errno == errno.EISDIR:
        cause = "it is a folder. Choose another name"
    else:  # numpy reports a short write with no number.
        reason = error.strerror or "the disk took only a part of it, and is probably full"
        cause = f"{reason}. Free some space or choose another place"
    return UserError(f"Cannot write {output}: {cause}.")


@contextmanager
def unwinding() -> Iterator[None]:
    """Within it, SIGTERM and SIGHUP end the program as Ctrl-C does, so drafts are removed."""

    def leave(number: int, _: object) -> None:
        for each in fatal:  # A closing terminal sends two, and the second must not cut in.
            signal.signal(each, signal.SIG_IGN)
        sys.exit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGTERM, signal.SIGHUP) if is_main else ()
    fatal = [it for it in numbers if signal.getsignal(it) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in fatal:
            if signal.getsignal(number) is leave:
                signal.signal(number, signal.SIG_DFL)


def leave_if_hung_up(error: BaseException) -> None:
    """End quietly if `error` only says that the terminal has been closed."""
    if not isinstance(error, OSError) or error.errno != errno.EIO or error.filename:
        return
    for descriptor in (1, 2):
        try:
            os.write(descriptor, b"")
        except OSError:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, 1)  # Python flushes both as it ends, and would complain.
            os.dup2(nowhere, 2)
            sys.exit(128 + signal.SIGHUP)


def _is_part(target: Path, source: Path) -> bool:
    def is_of_a_bag(path: Path) -> bool:
        return path.suffix.lower() in _OF_A_BAG or path.name == "metadata.yaml"

    if source.is_dir():
        is_read = is_of_a_bag(target) or (target.exists() and target.suffix not in _RESULTS)
        return source in target.parents and is_read
    if target.parent != source.parent:
        return False
    if is_of_a_bag(source) and (source.parent / "metadata.yaml").exists():
        return is_of_a_bag(target)
    return target.stem == source.stem and {target.suffix, source.suffix} == {".hea", ".dat"}
