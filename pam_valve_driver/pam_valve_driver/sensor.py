"""The envelope sensor on the valve board's A0, as blocks of samples."""

import numpy as np

from emg_driver.devices.intake import Intake, Piece
from emg_runtime.samples import ENVELOPE, Block, Stream
from pam_valve_driver import wire

STREAM = Stream(float(wire.RATE), 1, "V", ENVELOPE)
_VOLTS_PER_COUNT = wire.FULL_SCALE / 1000 / wire.SENSOR_FULL_SCALE


class Sensor:
    def __init__(self) -> None:
        self.intake = Intake(STREAM, "the valve board's sensor")
        self._counter: int | None = None

    def take(self, now: float, reports: list[wire.Report]) -> list[tuple[Block, float]]:
        """Each block, and the time at which its sample was taken."""
        pieces = []
        for report in reports:
            lost = 0 if self._counter is None else (report.counter - self._counter - 1) % 0x10000
            self._counter = report.counter
            pieces.append(
                Piece(np.full((1, 1), report.sensor * _VOLTS_PER_COUNT, np.float32), lost)
            )
        return self.intake.take(now, pieces)
