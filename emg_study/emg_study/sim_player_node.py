"""Makes the simulated wearer play the task: it watches its state and steers on sim/intent."""

from collections import deque

import numpy as np
from emg_msgs.msg import Axes, Intent, PostureTask, TaskState, Velocity

from emg_runtime.motions import BEND, TILT
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.guarded import covered
from emg_study.prosthesis.tasks import TAC
from emg_study.reaching.player import RELAXED, Player, TappingPlayer, combination, toward_posture
from emg_study.reaching.targets import ARM, FITTS
from emg_study.reaching.task import REACH

_TABLE_PACE, _SCREEN_PACE = 0.08, 0.7
_WELL_INSIDE = 0.7  # Of a target's radius.
_FIRM, _APPROACH_SECONDS = 0.4, 0.6
_NOTICEABLE = 0.02  # A change of effort.


class SimPlayerNode(RigNode):
    paces = True
    lead = 0.1

    def setup(self) -> None:
        self._speed = self.setting(
            "speed", 1.0, "The task's speed for a velocity of 1.", (1e-3, 100)
        )
        self._players: dict[bool, Player] = {}  # By whether the decoder is proportional.
        self._state, self._intent = TaskState(), Intent()
        self._intents = self.publisher("sim/intent")
        self._unheard: deque[tuple[str, float]] = deque(maxlen=100)
        self._overruled = self._combines = False
        self.subscribe("sim/intent", self._on_intent, STREAM)
        self.subscribe("study/state", self._on_state)
        self.subscribe("emg/velocity", self._on_velocity)
        self.subscribe("emg/axes", self._on_axes)
        self.subscribe("study/posture", self._on_posture)

    def _on_axes(self, axes: Axes) -> None:
        self._combines = {BEND, TILT} <= set(axes.names)

    def _on_posture(self, state: PostureTask) -> None:
        if state.phase != REACH or state.tick.doubt:
            self._steer(*RELAXED)
        elif state.task == TAC:
            errors = dict(zip(state.names, np.subtract(state.target, state.position), strict=True))
            self._steer(*toward_posture(errors, state.tolerance, state.progress > 0))
        else:
            self._steer(state.motion, _FIRM)
        self.done(state.tick.sample + state.tick.hop, state.tick.rate)

    def _on_intent(self, intent: Intent) -> None:
        """Someone else who steers takes over, until they send an empty gesture."""
        heard = intent.gesture, round(intent.effort, 3)
        if heard in self._unheard:
            self._unheard.remove(heard)
            return
        self._overruled, self._intent = bool(intent.gesture), Intent()

    def _on_state(self, state: TaskState) -> None:
        self._state = state
        if not self._players:
            pace = _TABLE_PACE if state.task == ARM else _SCREEN_PACE
            self._players = {True: Player(pace), False: TappingPlayer(self._speed)}

    def _on_velocity(self, message: Velocity) -> None:
        tick, state = message.tick, self._state
        playing = state.phase == REACH and not (state.hold or tick.doubt)
        way = state.aim - state.position if playing else None
        near = _WELL_INSIDE * state.radius if state.task == FITTS else 1e-9
        if self._combines:
            far = way is not None and np.hypot(*way) > near
            x, y = (state.aim - state.position) * far / (self._speed * _APPROACH_SECONDS)
            self._steer(*combination({BEND: -x, TILT: y}))
        elif self._players and not self._overruled:
            velocity = self._speed * np.array([message.x, message.y])
            player = self._players[bool(len(message.inputs))]
            self._steer(*player.step(way, near, velocity, covered(tick)))
        self.done(tick.sample + tick.hop, tick.rate)

    def _steer(self, gesture: str, effort: float) -> None:
        changed = gesture != self._intent.gesture or abs(effort - self._intent.effort) > _NOTICEABLE
        if changed and not self._overruled:
            self._intent = Intent(gesture=gesture, effort=round(float(effort), 3))
            self._unheard.append((gesture, self._intent.effort))
            self._intents.publish(self._intent)
