"""Programs that speak a device's bytes, for tests and for rehearsing a rig."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Protocol, runtime_checkable

from emg_runtime.plugins import load_plugin
from emg_runtime.recording import Recording

EMULATORS = {
    "serial": "emg_driver.emulators.sensor:emulate",
    "myo": "emg_driver.emulators.myo:emulate",
    "trigno": "emg_driver.emulators.trigno:emulate",
    "lsl": "emg_driver.emulators.lsl:emulate",
    "dynamixel": "synergy_controller.servos.emulator:emulate",
    "ability": "synergy_controller.ability.emulator:emulate",
    "valves": "pam_valve_driver.emulator:emulate",
}


class Emulator(Protocol):
    """What `myoros emulate` needs of a running emulator."""

    @property
    def usage(self) -> str:
        """The arguments that point a rig at it."""

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        """What the user may type. Each is called with the words that follow its name."""


@runtime_checkable
class Wears(Protocol):
    """An emulator with a wearer, for whom `method` can train a profile."""

    method: str

    def calibration(self) -> Recording: ...


def make_emulator(
    device: str, port: str, settings: Mapping[str, str]
) -> AbstractContextManager[Emulator]:
    """The emulator runs in a thread of its own while its context is entered."""
    return load_plugin("emulator", device, EMULATORS)(port, settings)
