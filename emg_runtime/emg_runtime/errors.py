"""Errors that a user can act on, and how every program ends on one."""

import importlib
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType

FAULT, BAD_INPUT = 1, 2  # Exit codes.
_LIBRARIES = {"myo": "bleak", "lsl": "pylsl", "nidaq": "nidaqmx"}  # Of the extras for devices.
_IN_RECIPE = ("formats", "twin", "custom")  # Extras that requirements-ros.txt has.


class UserError(Exception):
    """Bad input. The message says what was found, what was expected and what to do next."""


def require(module: str, purpose: str, package: str | None = None) -> ModuleType:
    """Import an optional library, or say how to install `package` (or "myoros[extra]")."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = install_advice(package or module)
        raise UserError(f"{purpose} needs {module}, which is missing. {advice}") from error


def install_advice(package: str) -> str:
    """How to add a package, or "myoros[extra]", to the installation at hand."""
    from importlib import metadata

    extra = package.removeprefix("myoros[").removesuffix("]") if "[" in package else ""
    if any(metadata.distributions(name="myoros")):  # pip's. colcon installs each package apart.
        return (
            f"Run pip install '.[{extra}]' in the myoros folder"
            if extra
            else f"Run pip install {package}"
        )
    # Here the extra would bring a second ROS, and a newer numpy would break the system's scipy.
    names = _LIBRARIES.get(extra, extra) or package
    pins = [
        f"{it.name}=={it.version}"
        for name in ("numpy", "scipy")
        for it in list(metadata.distributions(name=name))[:1]
    ]
    command = " ".join(["pip install", names, *(it for it in pins if not it.startswith(names))])
    if extra in _IN_RECIPE:
        command = "pip install -r src/myoros/requirements-ros.txt in your workspace"
    if sys.prefix != sys.base_prefix:
        return f"Run {sys.executable} -m {command}"
    return (
        "Build myoros in a virtual environment, as docs/install.md shows: Ubuntu lets pip add "
        f"nothing to its own Python. There, run {command}"
    )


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
