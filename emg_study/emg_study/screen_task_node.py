"""The tasks on a screen: the helicopter game, for one player or two, and the Fitts' law task."""

import re
import time

import numpy as np
from emg_msgs.msg import TaskState, Trial

from emg_runtime.errors import UserError
from emg_runtime.ros.node import OK, WARN
from emg_runtime.ros.topics import DISPLAY, STREAM
from emg_study.reaching.arenas import Screen
from emg_study.reaching.contest import Contest
from emg_study.reaching.playing import TaskPlayer
from emg_study.reaching.targets import FITTS, HELICOPTER
from emg_study.reaching.task import DONE, REACH


class ScreenTaskNode(TaskPlayer):
    def setup(self) -> None:
        name = self.setting("task", HELICOPTER, "The task.", choices=(HELICOPTER, FITTS))
        speed = self.setting(
            "speed", 1.0, "Half screens a second for a velocity of 1.", (0.01, 100)
        )
        dwell = self.setting("dwell", 0.0, "Seconds to stay in the target.", (0, 10))
        rival = self.setting("rival", "", "The other player's namespace. Empty: play alone.")
        self.start(name, Screen(speed, dwell))
        self._contest = Contest() if rival else None
        if not rival:
            return
        self._rival = rival = "/" + rival.strip("/")
        if not re.fullmatch(r"(/[A-Za-z_]\w*)+", rival, re.ASCII) or rival == self.get_namespace():
            raise UserError(
                f"`rival` is {rival!r}, but must be the namespace of the other player's rig. Start "
                "one with --namespace left --set rival=right, and the other the other way round."
            )
        self.create_subscription(TaskState, f"{rival}/study/state", self._on_rival, DISPLAY)
        self.create_subscription(Trial, f"{rival}/study/trial", self._on_rival_trial, STREAM)
        absent = f"Waiting for the rig in {rival}. To play alone, pass --set task.rival="
        self.report("rival", WARN, absent)

    def ready(self) -> bool:
        if not self._contest:
            return True
        target, now = self.task.target, time.monotonic()
        if self._contest.gone(now) and self._contest.rival.phase != DONE:
            self.report("rival", WARN, f"The rig in {self._rival} has gone. Playing on alone.")
        own = None if self.task.phase == DONE else (target.set, target.trial)
        return self._contest.may_go_on(own, now)

    def on_begin(self) -> None:
        super().on_begin()
        if self._contest:
            self._contest.restart()

    def on_trial(self, trial: Trial) -> None:
        if self._contest:
            self._contest.note(trial, own=trial.session == self.session)
            self.score = self._contest.scores[0]
        else:
            super().on_trial(trial)

    def add_to(self, state: TaskState) -> None:
        if self._contest and (rival := self._contest.rival):
            state.rival_score = self._contest.scores[1]
            if not self._contest.gone(time.monotonic()):
                state.rival, state.rival_position = rival.player, rival.position

    def _on_rival(self, state: TaskState) -> None:
        assert self._contest
        self._contest.hear(state, time.monotonic())
        target, problem = self.task.target, ""
        same_trial = state.phase == REACH and (state.set, state.trial) == (target.set, target.trial)
        if same_trial and not np.allclose(state.target, target.place):
            problem = "The players have different targets. Give both the same task parameters."
        if state.player == self.player:
            problem = "Both players have one name, so a report would mix them. Set `wearer`."
        if same_trial or problem or not self.task.last:
            self.report("rival", WARN if problem else OK, problem or f"Playing {state.player}.")

    def _on_rival_trial(self, trial: Trial) -> None:
        """Passed on, so that either player's bag holds the whole contest."""
        if trial.session != self.session:
            self.trials.publish(trial)
            self.on_trial(trial)
