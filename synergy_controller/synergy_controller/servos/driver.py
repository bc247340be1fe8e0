"""Drives a hand's servos, one bus cycle at a time. The caller passes in the time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from emg_runtime.settings import setting
from synergy_controller.hand import Hand
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.models import NEW, OLD
from synergy_controller.servos.motor import Motor, find_motors
from synergy_controller.servos.reboot import reboot_overloaded
from synergy_controller.servos.wiring import Wiring

_RAMP_SECONDS = 0.5  # From a hold back to full speed.
_LONGEST_STEP = 0.03  # Seconds. A late cycle does not make up for lost time.
_STIFFNESS_SPEED = 4.0  # ξ per second.
_WATCHDOG = 25  # × 20 ms.
_ROUND_CYCLES = 5  # Reading every servo more often than this only burns time.


@dataclass(frozen=True)
class DriverSettings:
    rate: float = setting(100.0, "Bus cycles per second.", (10, 500))
    effort: float = setting(
        0.2, "Share of the stall torque. Above 0.2, a long grasp overheats a servo.", (0.01, 1)
    )
    softest: float = setting(8.0, "P gain at ξ = 0, where P = 1024 / compliance slope.", (1, 512))
    stiffest: float = setting(128.0, "P gain at ξ = 1. Too high oscillates.", (1, 512))


class Target(NamedTuple):
    motors: np.ndarray | None  # rad. None: where they are.
    xi: float
    arrive_at: float


class ServoDriver:
    """Writes nothing until `engage`, and never to EEPROM."""

    def __init__(self, bus: Bus, hand: Hand, wiring: Wiring, settings: DriverSettings) -> None:
        self.bus, self._settings = bus, settings
        self.motors = find_motors(bus, hand, wiring)
        self.engaged = False
        self.goal, self.xi = self.positions(), 0.0
        self._speeds = np.abs(hand.tendon_map) @ hand.speed
        self._lower, self._upper = np.array([(it.lower, it.upper) for it in self.motors]).T
        self._speed_values = [
            motor.servo.model.speed_value(speed)
            for motor, speed in zip(self.motors, self._speeds, strict=True)
        ]
        self._pace, self._cycled_at = 0.0, 0.0
        self._gains: list[int] = []
        self._turns = cycle(self.motors)
        self._silent: dict[int, Motor] = {}
        self._unread = 0  # After a silence, this many readings are due before trust returns.
        self._last_silent = ""
        self.fault = ""  # Only `engage` clears it.

    def positions(self) -> np.ndarray:
        return np.array([motor.radians(motor.reading.position) for motor in self.motors])

    @property
    def doubt(self) -> str:
        """Why the hand must not move just now."""
        names = list(map(str, self._silent.values()))
        if len(names) > 1:
            silent = ", ".join(names) if len(names) <= 3 else "the servos"
            return f"{silent} do not answer: check their power and the cable"
        silent = names[0] if names else self._last_silent
        return f"{silent} does not answer: check its cable" if names or self._unread else ""

    def is_silent(self, motor: Motor) -> bool:
        return motor.servo.id in self._silent

    def reconnect(self, bus: Bus) -> None:
        self.bus, self._unread = bus, len(self.motors)
        self._last_silent = "the bus"

    def held(self) -> tuple[np.ndarray, float]:
        """The goals and the ξ that `engage` would start from, by the newest readings."""
        goal, xi = self.goal.copy(), self.xi
        for index, motor in enumerate(self.motors):
            if not (self.engaged and self._in_order(motor)):
                # One that already grips keeps its goal: its position would let go.
                reading = motor.reading
                goal[index] = motor.radians(reading.goal if reading.grips else reading.position)
        if not self.engaged and (
            gains := [it.reading.gain for it in self.motors if it.reading.grips]
        ):
            xi = self._xi_of(max(gains))
        return goal, xi

    def engage(self) -> str:
        """Switch the torque on where the motors stand, or return why not."""
        for motor in self.motors:
            if not self._read(motor, attempts=5):
                return self.doubt
        if problem := reboot_overloaded(self.bus, self.motors):
            return problem
        fresh = [motor for motor in self.motors if not self._in_order(motor)]
        for motor in fresh:
            motor.find_turn()
        for motor in self.motors:
            if problem := motor.fault(restoring=True) or motor.misplaced():
                return problem
        self.goal, self.xi = self.held()
        self._prepare(fresh)
        self.engaged, self.fault, self._pace, self._unread = True, "", 0.0, 0
        for motor in self.motors:  # A sync write gets no reply, so look.
            if not self._read(motor, attempts=5):
                return self.doubt
            self._judge(motor)
        return self.fault

    def step(self, now: float, target: Target | None) -> None:
        """Write one cycle's goals: a step toward `target`, or the last ones again."""
        seconds, self._cycled_at = min(now - self._cycled_at, _LONGEST_STEP), now
        if target is None or self.doubt or self.fault or not self.engaged:
            self._pace = 0.0
        else:
            self._advance(target, seconds, max(target.arrive_at - now, 0) + seconds)
        if not self.engaged:
            return
        # A goal switches an old servo on, so one that may have restarted gets none.
        doubtful = bool(self.doubt or self.fault)
        self._write_goals(
            [it for it in self.motors if not (doubtful and it.servo.model.table is OLD)]
        )
        if not doubtful:
            self._write_gains()

    def poll(self, time_is_left: Callable[[], bool]) -> None:
        """Read one servo, and more while the cycle has time."""
        for _ in range(math.ceil(len(self.motors) / _ROUND_CYCLES)):
            motor = next(self._turns)
            if self._read(motor):
                self._judge(motor)
            if not time_is_left():
                return

    def leave(self) -> None:
        """Keep the grip after the last cycle: an expiring watchdog might ease it."""
        if self.engaged:
            self._write(
                "watchdog", [it for it in self.motors if it.servo.has_watchdog], lambda _: 0
            )

    def _advance(self, target: Target, seconds: float, remaining: float) -> None:
        self._pace = min(self._pace + seconds / _RAMP_SECONDS, 1.0)
        goal = self.goal if target.motors is None else target.motors.clip(self._lower, self._upper)
        way = goal - self.goal
        needed = (np.abs(way) / self._speeds).max() / max(self._pace, 1e-9)
        # All motors slow together, so that no tendon goes slack.
        self.goal = self.goal + way * (seconds / max(needed, remaining, 1e-9))
        most = _STIFFNESS_SPEED * seconds * self._pace
        self.xi += min(max(min(max(target.xi, 0.0), 1.0) - self.xi, -most), most)

    def _read(self, motor: Motor, attempts: int = 1) -> bool:
        reading = motor.servo.read(self.bus, attempts)
        if reading is None:
            self._silent[motor.servo.id], self._last_silent = motor, str(motor)
            self._unread = len(self.motors)
            return False
        motor.reading, self._unread = reading, max(self._unread - 1, 0)
        self._silent.pop(motor.servo.id, None)
        return True

    def _judge(self, motor: Motor) -> None:
        problem = motor.fault()
        if not problem and self.engaged and not self._in_order(motor):
            cause = "heard nothing for a while" if motor.reading.watchdog_expired else "restarted"
            problem = f"{motor} has {cause}: check its power and cable, then enable"
        self.fault = self.fault or problem

    def _in_order(self, motor: Motor) -> bool:
        reading = motor.reading
        limited = reading.effort == self._effort(motor)
        return reading.torque and limited and not reading.watchdog_expired

    def _effort(self, motor: Motor) -> int:
        return round(self._settings.effort * motor.servo.model.table.full_effort)

    def _xi_of(self, gain: float) -> float:
        low, high = self._settings.softest, self._settings.stiffest
        return min(max((gain - low) / (high - low), 0.0), 1.0) if high != low else 0.0

    def _prepare(self, fresh: Sequence[Motor]) -> None:
        """The one place that writes the effort limit: streaming it would undo a shutdown."""
        new = [motor for motor in fresh if motor.servo.model.table is NEW]
        guarded = [motor for motor in self.motors if motor.servo.has_watchdog]
        self._write("watchdog", guarded, lambda _: 0)  # An expired one refuses goals.
        self._write("integral", new, lambda _: 0)  # A spring has none.
        self._write_goals(self.motors)
        self._write("effort", fresh, self._effort)
        self._gains = []
        self._write_gains()
        self._write("torque", fresh, lambda _: 1)
        self._write("watchdog", guarded, lambda _: _WATCHDOG)

    def _write_goals(self, motors: Sequence[Motor]) -> None:
        """With the speed limit each time, as a restart sets it to unlimited."""
        chosen = {motor.servo.id for motor in motors}
        values: dict[int, dict[int, bytes]] = {}
        for motor, angle, limit in zip(
            self.motors, self.goal.tolist(), self._speed_values, strict=True
        ):
            if motor.servo.id in chosen:
                goal, speed = (motor.servo.model.table[name] for name in ("goal", "speed"))
                parts = goal.encode(motor.goal_ticks(angle)), speed.encode(limit)
                data = b"".join(parts if goal < speed else reversed(parts))
                values.setdefault(min(goal, speed).address, {})[motor.servo.id] = data
        for address, data_by_id in values.items():
            self.bus.write(address, data_by_id)

    def _write_gains(self) -> None:
        settings = self._settings
        gain = settings.softest + (settings.stiffest - settings.softest) * self.xi
        gains = [motor.servo.model.gain_value(gain) for motor in self.motors]
        if gains != self._gains:
            self._gains = gains
            self._write("gain", self.motors, lambda motor: motor.servo.model.gain_value(gain))

    def _write(self, name: str, motors: Sequence[Motor], value: Callable[[Motor], int]) -> None:
        for table in (OLD, NEW):
            if own := [motor for motor in motors if motor.servo.model.table is table]:
                register = table[name]
                self.bus.write(
                    register.address, {it.servo.id: register.encode(value(it)) for it in own}
                )
