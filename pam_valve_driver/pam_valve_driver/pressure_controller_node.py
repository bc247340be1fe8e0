"""Turns emg/gesture into pam/pressure. It freezes on doubt, and retreats if the doubt lasts."""

from emg_msgs.msg import Gesture, Pressure, Tick

from emg_processing.decoding.intention import cannot_rest, is_relaxed
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_runtime.parameters import convert
from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import OK, WARN
from emg_runtime.safety.guard import RELAX
from emg_runtime.safety.guarded import WATCH_PERIOD, covered
from pam_valve_driver.controller import PressureController
from pam_valve_driver.robot import PASCALS_PER_BAR, load_robot

_UNCALIBRATED = "real valves need a calibration; make one, or pass --profile"
_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the pressure jump.


class PressureControllerNode(ProfileDecidingNode):
    paces = True
    machine: PressureController

    def setup(self) -> None:
        name = self.setting("robot", "pam", "A shipped robot, or the path of a robot file.")
        select = self.setting("select", [], "Which gesture chooses which target: GESTURE=TARGET.")
        safe = self.setting("safe_pressure", [0.0], "Bar, with no target or after a stop.")
        share = self.setting("cocontraction", "", "0 to 1 for every target. Empty: the file's.")
        self._real = self.setting("valves", "sim", "The valve board's port, or sim.") != "sim"
        robot = load_robot(name, convert("cocontraction", share, 0.0, (0, 1)) if share else None)
        self.machine = PressureController(robot, select, robot.safe_pressures(safe))
        self._tick, self._classes = Tick(), tuple[str, ...]()
        self._untrained = False
        self._commands = self.publisher("pam/pressure")
        self.subscribe("emg/gesture", self.follow_profile(self._on_gesture))

    def summary(self) -> str:
        pressures = " ".join(f"{it:.2f}" for it in self.machine.pressures)
        waiting = f", {RELAX}" if self.pause == RELAX else ""
        return f"{self.machine.target or 'no target'} {pressures} bar{waiting}"

    def on_hold(self) -> None:
        if self.guard.latched:
            self.machine.on_stop()
            self.machine.advance(WATCH_PERIOD)
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        self._publish(self._tick)

    def unsuitable(self, profile: Profile) -> str:
        return cannot_rest(profile, self.machine.select)

    def on_profile(self, profile: Profile) -> None:
        if self._classes:
            self.machine.interrupt()
        self._classes, self._untrained = profile.classes, profile.untrained
        pairs = [f"{it}={to}" for it, to in self.machine.select.items() if it in profile.classes]
        advice = (
            f"No gesture of the profile ({', '.join(profile.classes)}) has a target, so the "
            f"muscles will not move. Pass --set {self.get_name()}.select=GESTURE=TARGET,…"
        )
        self.report("profile", OK if pairs else WARN, ", ".join(pairs) or advice)

    def _step(self, gesture: Gesture) -> None:
        tick, machine = gesture.tick, self.machine
        if tick.doubt:
            machine.engagement.doubt(covered(tick))
        else:
            verdict = gesture.name, gesture.rejected, gesture.accepted
            relaxed = is_relaxed(*verdict, self._classes, machine.select)
            machine.choose(gesture.accepted, relaxed, covered(tick))

    def _on_gesture(self, gesture: Gesture) -> None:
        self._tick = tick = gesture.tick
        if self._real and self._untrained:
            tick.doubt = _UNCALIBRATED
        self.decide(tick, lambda: self._step(gesture))
        if not self.guard.hold:
            self.machine.advance(min(covered(tick), _LONGEST_STEP))
            self._publish(tick)

    def _publish(self, tick: Tick) -> None:
        self._commands.publish(
            Pressure(
                tick=tick,
                holding=bool(tick.doubt),
                safe=self.guard.latched or not (tick.doubt or self.machine.target),
                target=self.machine.target,
                pressure=doubles(self.machine.pressures * PASCALS_PER_BAR),
            )
        )
