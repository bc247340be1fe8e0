"""Finding the installed data files, and writing a user's files safely."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from emg_runtime.documents.outputs import cannot_write, check_apart, check_writable, unwinding
from emg_runtime.errors import UserError

_SPREADSHEET_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def robot_file(name: str, suffix: str) -> Path:
    """Resolve a path, or the bare name of a file that is shipped in urdf/."""
    if Path(name).suffix or Path(name).name != name:
        return Path(name).expanduser()
    prefixes = [*os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep), sys.prefix]
    folders = [Path(__file__).resolve().parents[3] / "urdf"]  # A source tree.
    folders += [Path(prefix, "share", "robot_bringup", "urdf") for prefix in prefixes if prefix]
    for folder in folders:
        if (folder / f"{name}{suffix}").is_file():
            return folder / f"{name}{suffix}"
    shipped = sorted({path.stem for folder in folders for path in folder.glob(f"*{suffix}")})
    raise UserError(
        f"There is no robot called {name!r}. Name one of {', '.join(shipped)}, "
        f"or give the path of a {suffix} file."
    )


def check_output(path: Path, force: bool, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse an output that would replace something, or that has no folder to go to."""
    check_apart(path, inputs)
    if path.exists() and not force:
        raise UserError(f"{path} exists already. Choose another name, or pass --force.")
    if not path.absolute().parent.is_dir():
        raise UserError(f"The folder {path.parent} does not exist. Create it first.")
    check_writable(path)


@contextmanager
def write_atomically(path: Path, mode: str = "wb") -> Iterator[IO[Any]]:
    """Yield a file that replaces `path` only once it is whole and on disk."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    text: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
    try:
        with unwinding(), draft.open(mode, **text) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def spreadsheet_text(text: str) -> str:
    """Keep a CSV cell from being run as a formula."""
    return f"'{text}" if text.startswith(_SPREADSHEET_FORMULA) else text
