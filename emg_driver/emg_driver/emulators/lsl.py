"""An LSL outlet. It is found only on this machine, but LSL listens on every interface."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from emg_driver.devices.base import EMULATOR
from emg_driver.devices.lsl import load_lsl
from emg_driver.emulators.performer import Performer, SignalSettings
from emg_driver.emulators.streaming import FAULTS, StreamingEmulator
from emg_runtime.errors import UserError
from emg_runtime.settings import make_settings, setting


@dataclass(frozen=True)
class OutletSettings(SignalSettings):
    name: str = setting("myoros-emulator", "The stream's name.")


class LslEmulator(StreamingEmulator):
    faults = tuple(name for name in FAULTS if name not in ("garbage", "damage"))  # It is TCP.

    def __init__(self, **settings: object) -> None:
        chosen = make_settings(OutletSettings, "lsl", settings)
        if not chosen.name:
            raise UserError("An LSL stream needs a name. Pass --set name=NAME.")
        self._lsl, self._name = load_lsl(), chosen.name
        super().__init__(Performer(chosen, 1000, 8, None))
        self._outlet: Any = None
        self.source = f"lsl:{chosen.name}"
        self.usage = f"--source {shlex.quote(self.source)}"

    def _attach(self) -> None:
        stream = self.performer.stream
        info = self._lsl.StreamInfo(
            self._name, "EMG", stream.channels, stream.rate, "float32", self._name
        )
        info.set_channel_units("volts")
        info.desc().append_child("acquisition").append_child_value("manufacturer", EMULATOR)
        self._outlet = self._outlet or self._lsl.StreamOutlet(info)

    def _detach(self) -> None:
        self._outlet = None

    def _serve(self) -> bool:
        return self._outlet is not None

    def _encode(self, samples: np.ndarray) -> list[bytes]:
        return [samples.astype(np.float32).tobytes()]

    def _send(self, data: bytes) -> int:
        if data:
            rows = np.frombuffer(data, np.float32).reshape(-1, self.performer.stream.channels)
            self._outlet.push_chunk(rows.copy())
        return len(data)


def emulate(port: str, settings: Mapping[str, str]) -> LslEmulator:
    return LslEmulator(**settings)
