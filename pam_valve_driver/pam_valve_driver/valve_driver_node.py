"""Follows pam/pressure with real valves. It can also publish their board's sensor on emg/raw."""

import time

import numpy as np
from emg_msgs.msg import Pressure, RigState
from std_srvs.srv import Trigger

from emg_runtime.errors import UserError
from emg_runtime.parameters import convert
from emg_runtime.ros.messages import block_message, to_time
from emg_runtime.ros.node import ERROR, OK, WARN
from emg_runtime.ros.runner import end_run
from emg_runtime.safety.actuator import ActuatorNode
from emg_runtime.safety.guard import STALE_AFTER
from emg_runtime.safety.guarded import WATCH_PERIOD
from emg_runtime.samples import LIVE, SIMULATED
from pam_valve_driver import wire
from pam_valve_driver.driver import ValveDriver
from pam_valve_driver.loop import ValveLoop
from pam_valve_driver.robot import PASCALS_PER_BAR, load_robot
from pam_valve_driver.sensor import STREAM, Sensor
from pam_valve_driver.states import StatePublisher

_NO_SAFE_PRESSURE = (
    "Real valves need the pressure that is safe for your robot after a stop or a fault; venting "
    "drops a load. Pass --set safe_pressure=BAR, or one value for each muscle."
)
_NO_SCALE = (
    "Real valves need the regulators' scale, as a wrong one can burst a muscle. Pass "
    "--set regulator_scale=BAR_PER_VOLT: 1 if 0 to 5 V gives 0 to 5 bar."
)
_DAMAGE_SECONDS = 5.0  # For which a damaged command is reported.


class ValveDriverNode(ActuatorNode):
    def setup(self) -> None:
        super().setup()
        robot = load_robot(self.setting("robot", "pam", "A shipped robot, or a robot file."))
        port = self.setting("port", "", "The valve board's serial port.")
        safe = self.setting("safe_pressure", "", "Bar after a stop or fault: one, or one each.")
        scale = self.setting("regulator_scale", "", "The regulators' bar per volt.")
        source = self.setting("source", "", "valves: publish the board's sensor on emg/raw.")
        estimates = self.setting("joint_states", True, "Publish the model's joint positions.")
        if missing := [
            it for given, it in [(safe, _NO_SAFE_PRESSURE), (scale, _NO_SCALE)] if not given.strip()
        ]:
            raise UserError(" ".join(missing))
        self._driver = ValveDriver(
            robot,
            robot.safe_pressures(convert("safe_pressure", safe, [0.0])),
            convert("regulator_scale", scale, 0.0, (0.01, 10)),
        )
        self._states = StatePublisher(self, robot, estimates)
        self._sensor = Sensor() if source == "valves" else None
        if self._sensor:
            self._blocks = self.publisher("emg/raw")
        self._sent, self._started = 0, not self.run_id
        self.follow_rig(self._on_rig)
        self._refused: int | None = None
        self._refused_at = -_DAMAGE_SECONDS
        self.subscribe("pam/pressure", self._on_command)
        self.every(WATCH_PERIOD, self._publish)
        self._loop = ValveLoop(port, self._driver, self._on_reports, end_run)
        self._loop.start()

    def summary(self) -> str:
        volts = " ".join(f"{it:.2f}" for it in self._driver.volts)
        return f"{'emulated ' if self._loop.emulated else ''}valves {volts} V"

    @property
    def emulated(self) -> bool:
        return self._loop.emulated

    def on_hold(self) -> None:
        self._order(self._driver.safe if self.guard.latched else None)

    def close(self) -> None:
        self._loop.end()

    def _on_rig(self, state: RigState) -> None:
        self._started = state.ready

    def _on_command(self, command: Pressure) -> None:
        goal, safe = np.array(command.pressure), self._driver.safe
        doubt = self._driver.doubt(time.monotonic())
        if goal.shape != safe.shape:
            doubt = f"pam/pressure has {len(goal)} muscles, and this robot {len(safe)}"
        elif not np.isfinite(goal).all():
            doubt = "pam/pressure is not finite"
        follows = self.may_follow(command, doubt)
        if self.guard.hold:
            self.on_hold()
        elif command.safe:
            self._order(safe)
        else:
            self._order(goal / PASCALS_PER_BAR if follows else None, self.guard.deadline)

    def _order(self, goal: np.ndarray | None, until: float = 0.0) -> None:
        with self._loop.lock:
            self._driver.order(goal, until or time.monotonic() + WATCH_PERIOD + STALE_AFTER)

    def _on_enable(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        was_latched = self.guard.latched
        super()._on_enable(request, response)
        if response.success and was_latched:
            with self._loop.lock:
                self._driver.engage(time.monotonic())
        return response

    def _on_reports(self, now: float, reports: list[wire.Report]) -> None:
        """Runs in the driver's thread."""
        if self._refused not in (None, reports[-1].refused):
            self._refused_at = now
        self._refused = reports[-1].refused
        if not (self._sensor and self._started):
            return
        origin = SIMULATED if reports[-1].emulated else LIVE
        for block, taken in self._sensor.take(now, reports):
            message = block_message(block, STREAM, self._sent, 0, origin)
            message.stamp = to_time(self.get_clock().now().nanoseconds - round((now - taken) * 1e9))
            self._blocks.publish(message)
            self._sent += len(block.samples)

    def _publish(self) -> None:
        driver, now = self._driver, time.monotonic()
        if driver.fault:
            self.guard.stop(driver.fault)
        if problem := driver.fault or driver.doubt(now):
            self.report("valves", ERROR, f"{problem.capitalize()}. Check its cable and supply.")
        elif now - self._refused_at < _DAMAGE_SECONDS:
            self.report("valves", WARN, "Commands reach the valve board damaged. Check its cable.")
        else:
            self.report("valves", OK, "The board answers.")
        if self._sensor:
            fault, warning = self._sensor.intake.fault(), self._sensor.intake.warning(now)
            level = ERROR if fault else WARN if warning else OK
            self.report("signal", level, fault or warning or str(STREAM))
        if not driver.doubt(now):
            self._states.publish(driver.pressures, driver.volts)
