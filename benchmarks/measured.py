"""Runs a `myoros` command, and follows the time and memory of all its processes."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil


class Measured:
    def __init__(self, process: psutil.Popen) -> None:
        self.process = process
        self._seconds: dict[int, float] = {}

    def wait_until_running(self) -> None:
        if not any(line.startswith("Running") for line in self.process.stdout):
            sys.exit("The rig did not start.")

    def processes(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]

    def sample(self) -> tuple[float, float]:
        """Processor seconds so far, and resident MB now."""
        resident = 0
        with suppress(psutil.NoSuchProcess):
            for process in self.processes():
                self._seconds[process.pid] = sum(process.cpu_times()[:2])
                resident += process.memory_info().rss
        return sum(self._seconds.values()), resident / 1e6

    def follow(self) -> list[tuple[float, float]]:
        """Samples until the command ends."""
        samples = []
        threading.Thread(target=self.process.stdout.read, daemon=True).start()
        while self.process.poll() is None:
            samples.append(self.sample())
            time.sleep(0.05)
        if self.process.returncode:
            sys.exit(f"The command ended with code {self.process.returncode}.")
        return samples


@contextmanager
def myoros(*arguments: Any) -> Iterator[Measured]:
    command = [Path(sys.executable).parent / "myoros", *map(str, arguments)]
    with psutil.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield Measured(process)
        finally:
            if process.poll() is None:
                process.send_signal(signal.SIGINT)
            process.wait()
