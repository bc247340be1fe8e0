"""Follows hand/command with Dynamixel servos, and publishes what they measure."""

import math
import time
from dataclasses import replace

import numpy as np
from emg_msgs.msg import HandCommand, HeldHand, ServoStates
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import ERROR, OK, WARN
from emg_runtime.ros.runner import end_run
from emg_runtime.safety.actuator import ActuatorNode
from emg_runtime.safety.engagement import Parking
from emg_runtime.safety.guarded import WATCH_PERIOD, covered
from synergy_controller.hand import load_hand
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.driver import DriverSettings, ServoDriver, Target
from synergy_controller.servos.loop import BusLoop
from synergy_controller.servos.wiring import load_wiring

_RATE_SECONDS = 2.0


class ServoDriverNode(ActuatorNode):
    def setup(self) -> None:
        super().setup()
        self._hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        servos = self.setting("servos", "", "The servo file, from `myoros servos zero`.")
        port = self.setting("port", "", "The bus's port, if not the one in the servo file.")
        settings = self.settings(DriverSettings)
        wiring = load_wiring(servos, self._hand)
        wiring = replace(wiring, port=port or wiring.port)
        bus = Bus(wiring.port, wiring.baud, wiring.protocol)
        self._driver = ServoDriver(bus, self._hand, wiring, settings)
        self._loop = BusLoop(self._driver, settings.rate, end_run)
        self._to_joints = np.linalg.pinv(self._hand.tendon_map)
        self._wanted_rate, self._counted = settings.rate, (time.monotonic(), 0)
        self._joint_states = self.publisher("joint_states")
        self._servo_states = self.publisher("hand/servos")
        self._held, self._parking = self.publisher("hand/held"), Parking()
        self.subscribe("hand/command", self._on_command)
        self.every(WATCH_PERIOD, self._publish)
        self.every(_RATE_SECONDS, self._check_rate)
        self._loop.start()

    @property
    def emulated(self) -> bool:
        return self._driver.bus.emulated

    def on_hold(self) -> None:
        self._loop.freeze()
        if self.guard.latched:
            self._parking.park()
            goal, xi = self._driver.held()
            gripping = any(motor.reading.grips for motor in self._driver.motors)
            self._held.publish(HeldHand(gripping=gripping, xi=xi, motor_position=doubles(goal)))

    def close(self) -> None:
        self._loop.end()

    def _on_command(self, command: HandCommand) -> None:
        goals, tick = np.array(command.motor_position), command.tick
        doubt = self._loop.doubt
        if goals.shape != self._driver.goal.shape:
            doubt = f"hand/command has {len(goals)} motors, and this hand {len(self._driver.goal)}"
        elif not math.isfinite(goals.sum() + command.xi + covered(tick)):
            doubt = "hand/command is not finite"
        if self.may_follow(command, doubt):
            arrival = time.monotonic() + min(covered(tick), self.guard.deadline - time.monotonic())
            target = Target(None if self._is_parked(goals) else goals, command.xi, arrival)
            self._loop.follow(target, self.guard.deadline)
        else:
            self._loop.freeze()

    def _is_parked(self, goals: np.ndarray) -> bool:
        own = self._hand.tendon_map @ self._to_joints @ self._driver.goal
        return self._parking.holds(goals.round(5).tolist(), own.round(5).tolist())

    def _on_enable(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if not self.guard.latched:
            return super()._on_enable(request, response)
        self.on_hold()
        # The guard's doubt comes first: torque stays off for a signal that would be refused.
        response.message = self.guard.refusal(time.monotonic()) or self._loop.engage()
        response.success = not response.message
        if response.success:
            self.guard.release(time.monotonic())
        self.send_status()
        return response

    def _publish(self) -> None:
        driver, motors = self._driver, self._driver.motors
        if driver.fault:
            self.guard.stop(driver.fault)
        faults = [self._loop.doubt, driver.fault, *(motor.fault() for motor in motors)]
        warnings = [motor.warning() for motor in motors]
        level = ERROR if any(faults) else WARN if any(warnings) else OK
        problem = next(filter(None, faults + warnings), "")
        self.report("servos", level, problem or f"All {len(motors)} answer.")
        stamp, positions = self.get_clock().now().to_msg(), driver.positions()
        self._servo_states.publish(
            ServoStates(
                stamp=stamp,
                names=self._hand.motors,
                ids=[motor.servo.id for motor in motors],
                position=positions.tolist(),
                load=[motor.sign * motor.reading.load for motor in motors],
                temperature=[float(motor.reading.temperature) for motor in motors],
                voltage=[motor.reading.voltage for motor in motors],
                errors=[
                    "silent" if driver.is_silent(motor) else ", ".join(motor.reading.errors)
                    for motor in motors
                ],
            )
        )
        if not self._loop.doubt:  # Old readings are no measurement.
            state = JointState(
                name=self._hand.joints, position=doubles(self._to_joints @ positions)
            )
            state.header.stamp = stamp
            self._joint_states.publish(state)

    def _check_rate(self) -> None:
        (then, before), self._counted = self._counted, (time.monotonic(), self._loop.cycles)
        rate = (self._counted[1] - before) / (self._counted[0] - then)
        if rate >= 0.8 * self._wanted_rate or self._loop.doubt:
            self.report("rate", OK, f"{rate:.0f} Hz")
        else:
            problem = f"The servo bus runs below {self._wanted_rate:g} Hz."
            self.report("rate", WARN, f"{problem} Run myoros doctor to see why.")
