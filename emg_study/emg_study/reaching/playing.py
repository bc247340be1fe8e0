"""The base of the task nodes: plays a Task on emg/velocity, and publishes its state and trials."""

import uuid

import numpy as np
from emg_msgs.msg import Engagement, TaskState, Tick, Trial, Velocity

from arm_controller.poses import length, limited
from emg_runtime.ros.messages import floats
from emg_runtime.ros.runner import end_run
from emg_runtime.safety.guarded import GuardedNode, covered
from emg_study.reaching.arenas import REACHED, Arena
from emg_study.reaching.targets import ARM, UNNAMED, Schedule, TaskSettings
from emg_study.reaching.task import REACH, READY, REST, Result, Task
from emg_study.starter import Starter

_STATE_PERIOD = 0.03  # Of the signal's time.
_LONGEST_TICK = 0.25
_FASTEST = 3.0  # Times a firm contraction: a spike must not throw the cursor across the screen.


class TaskPlayer(GuardedNode):
    """A doubt or a stop pauses the trial. After the last set the run ends, or waits for Start."""

    paces = True
    lead = 0.1

    def start(self, name: str, arena: Arena) -> None:
        """Call in `setup`."""
        self._settings = self.settings(TaskSettings)
        self.task = Task(Schedule(name, self._settings), arena, self._settings)
        self._starter = Starter(self, self.task.schedule.task)
        self.session = self._first_session = self.run_id or f"run-{uuid.uuid4().hex[:8]}"
        self.task.phase = READY if self._starter.waits else self.task.phase
        self._runs = 0
        self.subscribe("rig/engagement", self.on_event)
        self.score = self._first_sample = 0
        self._tick, self._unshown, self._pause = Tick(), 0.0, ""
        self._states, self.trials = self.publisher("study/state"), self.publisher("study/trial")
        self.subscribe("emg/velocity", self._on_velocity)

    @property
    def player(self) -> str:
        return self._starter.player or self.get_namespace().strip("/") or UNNAMED

    def on_event(self, event: Engagement) -> None:
        self._starter.hear(event, idle=self.task.phase == READY)

    def on_begin(self) -> None:
        """A run begins after Start."""
        self.score = 0

    def before_step(self, tick: Tick, seconds: float) -> str:
        """Return why the task must pause, if it must."""
        return ""

    def ready(self) -> bool:
        """Whether the next trial may begin, or the run end."""
        return True

    def on_trial(self, trial: Trial) -> None:
        self.score += trial.outcome == REACHED

    def add_to(self, state: TaskState) -> None:
        """Fill in the fields that only one task has."""

    def summary(self) -> str:
        if self.task.phase == READY:
            return "press Start"
        target = self.task.target
        return f"set {target.set}, trial {target.trial}, score {self.score}"

    def on_hold(self) -> None:
        self._show()

    def _on_velocity(self, message: Velocity) -> None:
        tick, task = message.tick, self.task
        if tick.profile != self._tick.profile:  # A trial measures one profile.
            task.start_over()
        self._tick, seconds = tick, min(max(covered(tick), 0), _LONGEST_TICK)
        velocity, phase = np.array([message.x, message.y]), task.phase
        finite = np.isfinite(velocity).all() and np.isfinite(message.inputs).all()
        self.may_move(tick, "" if finite else "the velocity is not finite")
        self._pause = self.guard.hold or self.before_step(tick, seconds)
        if phase != REACH:
            self._first_sample = tick.sample + 1
        if phase == READY:
            if self._starter.begins(tick, seconds):
                self._begin()
        elif self._pause:
            task.pause(seconds)
        elif result := task.step(
            seconds, limited(velocity, _FASTEST), np.array(message.inputs, np.float32), self.ready()
        ):
            self.trials.publish(trial := self._trial(result))
            self.on_trial(trial)
        self._unshown += seconds
        if self._unshown > 0.99 * _STATE_PERIOD or task.phase != phase:
            self._show()
        unrecorded = self._starter.unrecorded and task.phase != READY
        if unrecorded or (task.over and self.ready()):
            self._end()

    def _begin(self) -> None:
        self._runs += 1
        self.session = f"{self._first_session}-{self._runs}"
        self.task = Task(self.task.schedule, self.task.arena, self._settings)
        self.on_begin()

    def _end(self) -> None:
        if not self._starter.waits:
            end_run()
            return
        self._starter.end()
        ended = self.task
        if ended.phase == REACH:
            ended.arena.end()
        self.task = Task(ended.schedule, ended.arena, self._settings)
        self.task.phase, self.task.last = READY, ended.last

    def _trial(self, result: Result) -> Trial:
        target = result.target
        return Trial(
            tick=self._tick,
            first_sample=self._first_sample,
            task=self.task.schedule.task,
            player=self.player,
            session=self.session,
            stage=self._settings.stage,
            set=target.set,
            cycle=target.cycle,
            trial=target.trial,
            target_number=target.number,
            novel=target.novel,
            target=target.place,
            distance=length(target.place),
            width=target.width,
            outcome=result.outcome,
            seconds=result.seconds,
            paused=result.paused,
            shortest=result.shortest,
            travelled=result.travelled,
            overshoots=result.overshoots,
            path=floats(result.path),
            channels=result.inputs.shape[1],
            inputs=floats(result.inputs),
        )

    def _show(self) -> None:
        task, self._unshown = self.task, 0.0
        arena, target, schedule = task.arena, task.target, task.schedule
        reaching = task.phase == REACH
        starting = task.phase == READY and self._starter.starting
        state = TaskState(
            tick=self._tick,
            task=schedule.task,
            player=self.player,
            stage=self._settings.stage,
            phase=REST if starting else task.phase,
            hold=self.guard.hold or self._pause,
            set=target.set,
            last_set=schedule.sets[-1],
            trial=target.trial,
            trials=schedule.trials,
            seconds=task.seconds,
            position=arena.position,
            target=arena.place if reaching else target.place,
            aim=arena.aim() if reaching else np.zeros(2),
            radius=target.width / 2,
            places=floats(schedule.places),
            dwell=min(arena.dwelt / arena.dwell, 1.0) if arena.dwell else 0.0,
            turned=target.novel and schedule.task == ARM,
            outcome=task.last.outcome if task.last else "",
            last_seconds=task.last.seconds if task.last else 0.0,
            score=self.score,
        )
        self.add_to(state)
        self._states.publish(state)
