"""Runs an emulator in a terminal, and passes on what the user types."""

import inspect
import os
import select
import shlex
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from emg_driver.emulators import Emulator, Wears, make_emulator
from emg_processing.learning.training import train
from emg_runtime.errors import UserError


def run_emulator(device: str, port: str, settings: Mapping[str, str], duration: float) -> None:
    ending = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: ending.set())
    # In the background, reading the terminal should fail rather than suspend the emulator.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    with tempfile.TemporaryDirectory(prefix="myoros-") as scratch:
        made = make_emulator(device, port or f"{scratch}/{device}", settings)
        profile = _profile_flag(made, Path(scratch)) if isinstance(made, Wears) else ""
        with made as emulator:
            print(f"Emulating {device}. What it sends counts as simulated. Give `myoros run RIG`:")
            print(f"  {emulator.usage}{profile}")
            print(f"Type one of: {', '.join(emulator.commands)}. Ctrl-C ends.", flush=True)
            for line in _typed_lines(ending, duration):
                if words := line.split():
                    print(obey(emulator, *words), flush=True)


def obey(emulator: Emulator, name: str, *words: str) -> str:
    """Carry out one typed command, and return the answer."""
    if not (command := emulator.commands.get(name)):
        return f"There is no command {name!r}. Type one of: {', '.join(emulator.commands)}."
    signature = inspect.signature(command)
    try:
        signature.bind(*words)
    except TypeError:
        return f"Write: {' '.join([name, *(it.upper() for it in signature.parameters)])}"
    try:
        command(*words)
    except UserError as error:
        return str(error)
    return "Done."


def _profile_flag(emulator: Wears, folder: Path) -> str:
    """A profile for the emulated wearer, so that a rehearsal needs no calibration."""
    path = folder / "emulated.profile"
    try:
        train([emulator.calibration()], emulator.method).save(path)
    except UserError as error:
        print(
            f"Note: bring a profile of your own, as none can be trained: {error}", file=sys.stderr
        )
        return ""
    return f" --profile {shlex.quote(str(path))}"


def _typed_lines(ending: threading.Event, duration: float) -> Iterator[str]:
    """Goes on after the end of the input, so that it can run in the background."""
    deadline, typed = time.monotonic() + (duration or float("inf")), b""
    inputs = [sys.stdin.fileno()] if sys.stdin else []
    while not ending.is_set() and time.monotonic() < deadline:
        if select.select(inputs, [], [], 0.1)[0]:
            try:
                more = os.read(inputs[0], 4096)
            except OSError:
                more = b""
            inputs = inputs if more else []
            *lines, typed = (typed[-4096:] + (more or b"\n")).split(b"\n")
            yield from (line.decode(errors="replace") for line in lines)
