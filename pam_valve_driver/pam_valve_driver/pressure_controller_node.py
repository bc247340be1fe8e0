"""Turns emg/gesture into pam/pressure. It freezes on doubt, and retreats if the doubt lasts."""

from emg_msgs.msg import ActiveProfile, Gesture, Pressure, Tick

from emg_processing.follower import ProfileFollower
from emg_runtime.guarded import WATCH_PERIOD, GuardedNode, covered
from emg_runtime.messages import doubles
from emg_runtime.node import OK, WARN
from emg_runtime.parameters import convert
from pam_valve_driver.controller import PressureController
from pam_valve_driver.robot import PASCALS_PER_BAR, load_robot

_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the pressure jump.


class PressureControllerNode(GuardedNode):
    paces = True

    def setup(self) -> None:
        name = self.setting("robot", "pam", "A shipped robot, or the path of a robot file.")
        select = self.setting("select", [], "Which gesture chooses which target: GESTURE=TARGET.")
        safe = self.setting("safe_pressure", [0.0], "Bar, with no target or after a stop.")
        share = self.setting("cocontraction", "", "0 to 1 for every target. Empty: the file's.")
        robot = load_robot(name, convert("cocontraction", share, 0.0, (0, 1)) if share else None)
        self._controller = PressureController(robot, select, robot.safe_pressures(safe))
        self._tick = Tick()
        self._commands = self.publisher("pam/pressure")
        self.subscribe("emg/gesture", ProfileFollower(self, self._on_profile, self._on_gesture).put)

    def summary(self) -> str:
        pressures = " ".join(f"{it:.2f}" for it in self._controller.pressures)
        return f"{self._controller.target or 'no target'} {pressures} bar"

    def on_hold(self) -> None:
        if self.guard.latched:
            self._controller.retreat(WATCH_PERIOD)
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        self._publish(self._tick)

    def _on_profile(self, profile: ActiveProfile) -> None:
        named = self._controller.follow_classes(profile.classes)
        pairs = ", ".join(f"{gesture}={it}" for gesture, it in self._controller.select.items())
        advice = (
            f"{self.get_name()}.select names none of the profile's gestures, so they take the "
            f"targets in order: {pairs}."
        )
        self.report("select", OK if named else WARN, pairs if named else advice)

    def _on_gesture(self, gesture: Gesture) -> None:
        self._tick = tick = gesture.tick
        if self.may_move(tick):
            self._controller.step(gesture.accepted, min(covered(tick), _LONGEST_STEP))
            self._publish(tick)

    def _publish(self, tick: Tick) -> None:
        self._commands.publish(
            Pressure(
                tick=tick,
                holding=bool(tick.doubt),
                safe=self.guard.latched or not (tick.doubt or self._controller.target),
                target=self._controller.target,
                pressure=doubles(self._controller.pressures * PASCALS_PER_BAR),
            )
        )
