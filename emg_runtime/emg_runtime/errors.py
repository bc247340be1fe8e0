"""Errors that a user can act on, and how every program ends on one."""

import importlib
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType

FAULT, BAD_INPUT = 1, 2  # Exit codes.


class UserError(Exception):
    """Bad input. The message says what was found, what was expected and what to do next."""


def require(module: str, purpose: str, package: str | None = None) -> ModuleType:
    """Import an optional library, or say how to install `package` (or "myoros[extra]")."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        wanted = package or module
        command = f"pip install {wanted}"
        if wanted.startswith("myoros["):
            command = f"pip install '.{wanted.removeprefix('myoros')}' in the myoros folder"
        raise UserError(f"{purpose} needs {module}, which is missing. Run {command}") from error


def explain(error: BaseException) -> str:
    """One paragraph about any error. MYOROS_DEBUG=1 also prints its traceback."""
    if os.environ.get("MYOROS_DEBUG"):
        traceback.print_exception(error)
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Check the path, its permissions and the disk."
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return (
        f"Internal fault{place}: {type(error).__name__}: {error}. "
        "Run again with MYOROS_DEBUG=1 and report what it prints."
    )


def complain(error: BaseException) -> int:
    """Print the error on stderr and return the exit code for it."""
    print(f"myoros: {explain(error)}", file=sys.stderr, flush=True)
    about_a_file = isinstance(error, OSError) and error.filename
    return BAD_INPUT if isinstance(error, UserError) or about_a_file else FAULT
