"""The last word before the wire: limits, and what to do when orders stop. It reads no clock."""

import math

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.safety.guard import LATCH_AFTER, STALE_AFTER
from pam_valve_driver import wire
from pam_valve_driver.robot import MuscleRobot

BOARD_SILENT = "the valve board does not answer"
_NO_ORDERS = "the valve driver got no orders"
_BOARD_FAULTS = {
    wire.IDLE: "the valve board was reset, or does not hear the host",
    wire.TIMED_OUT: "the valve board did not hear the host for a second",
}
_LONGEST_STEP = 0.1  # Seconds. A stall earns no larger step.


class ValveDriver:
    """Sends nothing until it is engaged, and then starts from the board's present outputs."""

    def __init__(self, robot: MuscleRobot, safe: np.ndarray, bar_per_volt: float) -> None:
        if len(robot.muscles) > wire.VALVES:
            raise UserError(
                f"The robot has {len(robot.muscles)} muscles, and the board {wire.VALVES} outputs."
            )
        if 1000 * robot.max_pressure / bar_per_volt > wire.FULL_SCALE:
            raise UserError(
                f"At {bar_per_volt:g} bar per volt the board's 5 V cannot give the robot's "
                f"{robot.max_pressure:g} bar. Check regulator_scale, or lower max_pressure in the "
                "robot file."
            )
        self._robot, self.safe, self._scale = robot, safe, bar_per_volt
        self.fault = ""  # Sends the muscles to their safe pressure until the next `engage`.
        self.volts = self._pressures = np.zeros(len(safe))
        self._order: tuple[np.ndarray | None, float] = (None, 0.0)
        self._heard = self._stepped = -math.inf
        self._answer_due: float | None = None  # None until engaged.

    @property
    def pressures(self) -> np.ndarray:
        """What the board is asking of the regulators."""
        return self.volts * self._scale

    def doubt(self, now: float) -> str:
        return BOARD_SILENT if now - self._heard > STALE_AFTER + 1 / wire.RATE else ""

    def engage(self, now: float) -> None:
        self.fault, self._answer_due, self._order = "", now + wire.TIMEOUT, (None, now)
        self._stepped = now

    def order(self, goal: np.ndarray | None, until: float) -> None:
        """None freezes the pressures. So does any order once `until` has passed."""
        self._order = (goal, until)

    def hear(self, now: float, report: wire.Report) -> None:
        self._heard = now
        self.volts = np.array(report.outputs[: len(self.safe)]) / 1000
        if report.state != wire.FOLLOWING or self._answer_due is None:
            self._pressures = self.pressures.clip(0, self._robot.max_pressure)
        if self._answer_due is None:
            return
        if report.state == wire.FOLLOWING:
            self._answer_due = -math.inf
        elif now > self._answer_due:
            self.fault = self.fault or _BOARD_FAULTS.get(report.state, BOARD_SILENT)

    def step(self, now: float) -> wire.Command | None:
        pause, self._stepped = now - self._stepped, now
        if self._answer_due is None:
            return None
        if pause > wire.TIMEOUT:  # The board has set off without us. Do not call it back.
            self.fault = self.fault or _BOARD_FAULTS[wire.TIMED_OUT]
            self._pressures = self._robot.toward(self._pressures, self.safe, pause - wire.TIMEOUT)
        seconds = min(pause, _LONGEST_STEP)
        goal, until = self._order
        if now > until + LATCH_AFTER:
            self.fault = self.fault or _NO_ORDERS
        if now > self._heard + STALE_AFTER + LATCH_AFTER:
            self.fault = self.fault or BOARD_SILENT
        if self.fault:
            self._pressures = self._robot.toward(self._pressures, self.safe, seconds)
        elif goal is not None and now <= until and not self.doubt(now):
            self._pressures = self._robot.toward(self._pressures, goal, seconds)
        return self._command(self._pressures)

    def farewell(self) -> wire.Command | None:
        """The board makes this last ramp by itself."""
        return None if self._answer_due is None else self._command(self.safe)

    def _command(self, pressures: np.ndarray) -> wire.Command:
        def millivolts(bar: float) -> int:
            return round(1000 * bar / self._scale)

        unused = (0,) * (wire.VALVES - len(pressures))
        return wire.Command(
            (*map(millivolts, pressures.tolist()), *unused),
            (*map(millivolts, self.safe.tolist()), *unused),
            millivolts(self._robot.max_pressure),
            min(max(millivolts(self._robot.slew), 1), 0xFFFF),
        )
