"""The `nidaq:CHANNELS` source: the analogue inputs of a National Instruments card."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emg_driver.devices.base import Device, Offer
from emg_driver.devices.intake import Piece
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address
from emg_runtime.errors import UserError, require
from emg_runtime.settings import setting

_USUAL_RATE = 1000.0
_BUFFER_SECONDS = 10


@dataclass(frozen=True)
class NiDaqSettings:
    range: float = setting(5.0, "The inputs span plus and minus this many volts.", (0.01, 60))
    terminal: str = setting(
        "default", "How the inputs are wired.", choices=["default", "rse", "nrse", "diff"]
    )


class NiDaq(Device):
    def __init__(self, address: str, options: ReadOptions) -> None:
        items = [item.strip() for item in address.split(",")]
        self._inputs = ",".join(item for item in items if item and "=" not in item)
        rest = ",".join(item for item in items if "=" in item)
        _, self._settings = parse_address("nidaq", rest, NiDaqSettings)
        if not self._inputs:
            raise UserError("The source `nidaq` needs inputs, such as --source nidaq:Dev1/ai0:7")
        super().__init__(f"the NI inputs {self._inputs}", options)
        # --rate is a wish here: the card rounds it to what its clock can do.
        self._wanted_rate, self.options = options.rate or _USUAL_RATE, replace(options, rate=None)
        self._ni = require("nidaqmx", "The source `nidaq`", "myoros[nidaq]")
        self._readers = require("nidaqmx.stream_readers", "The source `nidaq`", "myoros[nidaq]")
        self.errors = (OSError, self._ni.errors.Error)
        self._task: Any = None

    def connect(self) -> Offer:
        ni, volts = self._ni, self._settings.range
        try:
            self._task = task = ni.Task()
        except ni.errors.DaqNotFoundError as error:
            raise UserError(
                "NI's driver is not installed; the Python package only calls it. "
                "Run `python -m nidaqmx installdriver`, then restart the machine."
            ) from error
        wiring = ni.constants.TerminalConfiguration[self._settings.terminal.upper()]
        task.ai_channels.add_ai_voltage_chan(
            self._inputs, terminal_config=wiring, min_val=-volts, max_val=volts
        )
        task.timing.cfg_samp_clk_timing(
            self._wanted_rate,
            sample_mode=ni.constants.AcquisitionType.CONTINUOUS,
            samps_per_chan=round(_BUFFER_SECONDS * self._wanted_rate),
        )
        self._reader = self._readers.AnalogMultiChannelReader(task.in_stream)
        self._names = list(task.channel_names)
        task.start()
        return Offer(self._names, task.timing.samp_clk_rate, "V")

    def receive(self) -> list[Piece]:
        """An overrun raises, so the task is started anew and the loss is counted."""
        if not (count := self._task.in_stream.avail_samp_per_chan):
            return []
        samples = np.empty((len(self._names), count))
        count = self._reader.read_many_sample(samples, count, timeout=1.0)
        return [Piece(samples[:, :count].T)]

    def disconnect(self) -> None:
        task, self._task = self._task, None
        if task:
            task.close()
