"""A virtual prosthesis that follows emg/axes, with its test. It publishes joint_states."""

import numpy as np
from emg_msgs.msg import Axes, Engagement, PostureTask, PostureTrial, Tick
from geometry_msgs.msg import Point
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileNode
from emg_runtime.documents.files import robot_file
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from emg_runtime.ros.markers import Signboard
from emg_runtime.ros.messages import doubles
from emg_runtime.ros.runner import end_run
from emg_runtime.safety.guarded import GuardedNode, covered
from emg_study.prosthesis import limb
from emg_study.prosthesis.tasks import DONE, REACH, READY, REST, Task, TaskSettings
from emg_study.starter import Starter
from synergy_controller.hand import load_hand
from synergy_controller.mounting import mount

_LONGEST_STEP, _MARKER_PERIOD = 0.25, 0.2  # Seconds.


class ProsthesisNode(GuardedNode, ProfileNode):
    paces = True

    def setup(self) -> None:
        hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        grasps = list(filter(None, hand.synergies))
        grasp = self.setting("grasp", "", "The grasp that closes. Empty: the hand's first.")
        if grasp and grasp not in grasps:
            raise UserError(f"The hand has no grasp {grasp!r}. Choose one of {', '.join(grasps)}.")
        self._synergy = hand.synergies[grasp or next(iter(grasps), "")]
        self._names = [*limb.WRIST_JOINTS, *hand.joints]
        self._robot = Robot(mount(robot_file("wrist", ".urdf"), hand.urdf))
        self._speed = self.setting("speed", 60.0, "Degrees a second for an axis of 1.", (1, 360))
        self._posture, self._tick = limb.START, Tick()
        self._task = Task(self.settings(TaskSettings), self._posture)
        self._starter = Starter(self, self._task.settings.task)
        if self._starter.waits and self._task.trials:
            self._task.phase = READY
        self._ghost: tuple[list[float], list[Point]] = [], []
        self._joints, self._markers = self.publisher("joint_states"), self.publisher("markers")
        self._states = self.publisher("study/posture")
        self._trials = self.publisher("study/posture_trial")
        self.subscribe("rig/engagement", self._on_event)
        self.subscribe("emg/axes", self.follow_profile(self._on_axes))
        self.every(_MARKER_PERIOD, self._draw)

    def summary(self) -> str:
        task = self._task
        if task.phase == READY:
            return "press Start"
        return f"trial {task.trial} of {task.trials}: {task.motion or task.phase}" * bool(
            task.trials
        )

    def on_profile(self, profile: Profile) -> None:
        self._task.window = profile.windowing.window / profile.stream.rate
        self._task.start_over()  # A trial measures one profile.

    def on_hold(self) -> None:
        self._tick.doubt = self.guard.hold
        self._publish()

    def _on_event(self, event: Engagement) -> None:
        self._starter.hear(event, idle=self._task.phase == READY)

    def _on_axes(self, axes: Axes) -> None:
        self._tick, seconds = axes.tick, min(covered(axes.tick), _LONGEST_STEP)
        rates = limb.rates_of(dict(zip(axes.names, axes.values, strict=False)))
        if self._task.phase == READY and self._starter.begins(axes.tick, seconds):
            self._begin()
        if self.may_move(axes.tick, "" if np.isfinite(rates).all() else "an axis is not finite"):
            self._posture = limb.moved(self._posture, rates, self._speed * seconds)
            if result := self._task.step(self._posture, rates, seconds):
                own = {"task": self._task.settings.task, "player": self._starter.player}
                self._trials.publish(PostureTrial(tick=axes.tick, **own, **result._asdict()))
            self._publish()
        task = self._task
        if task.trials and task.phase != READY and (task.phase == DONE or self._starter.unrecorded):
            self._end()

    def _begin(self) -> None:
        """Every run begins in one posture, so that it replays, and wearers compare."""
        self._posture, window = limb.START, self._task.window
        self._task = Task(self._task.settings, self._posture)
        self._task.window = window

    def _end(self) -> None:
        if self._starter.waits:
            self._starter.end()
            self._task.start_over()
            self._task.phase = READY
        else:
            end_run()

    def _angles(self, posture: np.ndarray) -> np.ndarray:
        closure = posture[2] / limb.HIGH[2]
        fingers = self._synergy.origin + closure * self._synergy.direction
        return np.concatenate([np.radians(posture[:2]), fingers])

    def _publish(self) -> None:
        state = JointState(name=self._names, position=doubles(self._angles(self._posture)))
        state.header.stamp = self.get_clock().now().to_msg()
        self._joints.publish(state)
        task = self._task
        self._states.publish(
            PostureTask(
                tick=self._tick,
                task=task.settings.task,
                phase=REST if task.phase == READY and self._starter.starting else task.phase,
                trial=task.trial,
                trials=task.trials,
                motion=task.motion,
                names=list(limb.AXES),
                position=doubles(self._posture),
                target=doubles(task.target),
                tolerance=task.settings.tolerance,
                progress=float(task.progress),
                outcome=task.outcome,
            )
        )

    def _draw(self) -> None:
        """The ghost is the target's skeleton. It turns green while the limb is in it."""
        task, robot = self._task, self._robot
        ghost = Marker(ns="ghost", type=Marker.LINE_LIST, action=Marker.DELETE)
        ghost.header.frame_id = robot.root
        if task.phase == REACH:
            if self._ghost[0] != task.target.tolist():
                angles = dict(zip(self._names, self._angles(task.target), strict=True))
                poses = robot.link_poses(angles)
                bones = [link for it in robot.joints.values() for link in (it.parent, it.child)]
                places = [poses[link][:3, 3].tolist() for link in bones]
                self._ghost = task.target.tolist(), [Point(x=x, y=y, z=z) for x, y, z in places]
            ghost.action, ghost.points, ghost.scale.x = Marker.ADD, self._ghost[1], 0.008
            colour = (0.1, 0.8, 0.3) if task.progress else (1.0, 0.6, 0.1)
            ghost.color.r, ghost.color.g, ghost.color.b, ghost.color.a = *colour, 0.8
        text = Signboard(robot.root, 0.02, 0.0).text("task", self.summary() or "free", 0.0, 0.5)
        self._markers.publish(MarkerArray(markers=[ghost, text]))
