"""The valve board and a simulated wearer on its sensor, behind an emulated serial port."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from emg_driver.emulators.port import EmulatedPort
from emg_driver.sim.bursts import SimulatedBursts
from emg_runtime.recording import Recording
from emg_runtime.settings import make_settings, setting
from pam_valve_driver import wire


class EmulatedBoard:
    """What firmware/pam_valves does, one report at a time."""

    def __init__(self) -> None:
        self.state, self.outputs = wire.IDLE, np.zeros(wire.VALVES)
        self._reader = wire.CommandReader()
        self._command: wire.Command | None = None
        self._counter = self._silent = 0

    def tick(self, received: bytes, sensor_volts: float) -> bytes:
        self._silent += 1
        if commands := self._reader.read(received):
            self._command, self.state, self._silent = commands[-1], wire.FOLLOWING, 0
        if command := self._command:
            if self._silent > wire.TIMEOUT * wire.RATE:
                self.state = wire.TIMED_OUT
            goals = command.goals if self.state == wire.FOLLOWING else command.safe
            way = np.minimum(goals, min(command.ceiling, wire.FULL_SCALE)) - self.outputs
            self.outputs = self.outputs + way.clip(*np.array([-1, 1]) * command.slew / wire.RATE)
        self._counter = (self._counter + 1) % 0x10000
        share = min(max(1000 * sensor_volts / wire.FULL_SCALE, 0), 1023 / 1024)
        return wire.Report(
            self._counter,
            self.state,
            True,
            self._reader.refused % 256,
            round(share * wire.SENSOR_FULL_SCALE),
            tuple(round(it) for it in self.outputs.tolist()),
        ).frame()


@dataclass(frozen=True)
class EmulatorSettings:
    script: str = setting("bursts", "The protocol that the simulated wearer repeats.")


class ValveEmulator:
    method = "bursts"

    def __init__(self, port: str | Path, script: str = "bursts") -> None:
        self.port, self.board = EmulatedPort(port), EmulatedBoard()
        self.wearer = SimulatedBursts(f"script={script}")
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, name="valve emulator", daemon=True)

    def __enter__(self) -> Self:
        self.port.plug()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.set()
        self._thread.join()
        self.port.unplug()

    @property
    def volts(self) -> list[float]:
        return (self.board.outputs / 1000).round(3).tolist()

    @property
    def usage(self) -> str:
        return (
            f"--source valves --set valves={self.port.path} --set safe_pressure=0 "
            "--set regulator_scale=1"
        )

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        return {
            "volts": lambda: print(*(f"{it:.2f}" for it in self.volts), flush=True),
            "burst": lambda gesture: self.wearer.steer(gesture, 0.0, 0.0),
            "reset": self.reset,
            "unplug": self.port.unplug,
            "plug": self.port.plug,
        }

    def calibration(self) -> Recording:
        """As the board would send it: at rest, its converter gives a constant."""
        recording, step = (
            SimulatedBursts().perform("mbes"),
            wire.FULL_SCALE / wire.SENSOR_FULL_SCALE,
        )
        return replace(recording, samples=np.round(1000 * recording.samples / step) * step / 1000)

    def reset(self) -> None:
        self.board = EmulatedBoard()

    def _run(self) -> None:
        due = time.monotonic()
        while not self._ending.wait(max((due := due + 1 / wire.RATE) - time.monotonic(), 0)):
            received, understood = self.port.read(), self.port.baud == wire.BAUD
            report = self.board.tick(received * understood, self.wearer.read().samples.item())
            self.port.write(report * understood)


def emulate(port: str, settings: Mapping[str, str]) -> ValveEmulator:
    return ValveEmulator(port, make_settings(EmulatorSettings, "valves", settings).script)
