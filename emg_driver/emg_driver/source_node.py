"""Publishes a source's samples on emg/raw, its cues on emg/cue, and its motion on emg/imu."""

import math
import threading
import time
from dataclasses import asdict, replace

from emg_msgs.msg import Cue as CueMessage
from emg_msgs.msg import Intent
from geometry_msgs.msg import Quaternion, Vector3
from sensor_msgs.msg import Imu
from std_msgs.msg import Header

from emg_driver.formats import ReadOptions
from emg_driver.pacing import Pacer
from emg_driver.replay import Replay
from emg_driver.sources import TOPIC, Motion, Source, make_source
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import block_message, channels_message, to_time
from emg_runtime.ros.node import ERROR, OK, WARN, RigNode
from emg_runtime.ros.runner import end_run
from emg_runtime.samples import LIVE, Block, Cue, Stream


class SourceNode(RigNode):
    def setup(self) -> None:
        text = self.setting("source", "sim", "sim, replay:FILE, topic, or a device.")
        options = ReadOptions(
            self.setting("rate", 0.0, "Hz, if the source does not say. 0: it does.") or None,
            self.setting("channels", "", "A count, or which channels to use."),
            self.setting("unit", "", "V, mV, uV or counts, if the source does not say."),
            self.setting("kind", "", "raw or envelope, if the source does not say."),
            topic=self.setting("topic", "", "A replay's topic in a foreign bag, or XDF stream."),
            field=self.setting("field", "", "A replay's numeric field, or MAT variable."),
            labels=self.setting("labels", "", "A replay's column of labels, or none."),
            layout=self.setting("layout", "", "ring, loose, rings:COUNT or grid:ROWSxCOLUMNS."),
        )
        self._speed = self.setting(
            "speed", 1.0, "Times real time, for a file or sim. 0: as fast as it goes.", (0, 1e6)
        )
        self._duration = self.setting("duration", 0.0, "Seconds. 0: no limit.", (0, 1e9))
        self._source = None if text == TOPIC else make_source(text, options)
        self._pacer = Pacer(self._speed)
        self._sent, self._seconds, self._start_ns = 0, 0.0, 0
        self._cue, self._lost = Cue(), 0
        # Fixed for the run, so that stamps stay in order when the system's clock is set.
        self._epoch_ns = self.get_clock().now().nanoseconds - time.monotonic_ns()
        if self._source:
            self._blocks, self._cues = self.publisher("emg/raw"), self.publisher("emg/cue")
            self._channels = self.publisher("emg/channels")
            if isinstance(self._source, Replay):  # Early, so that no sample can overtake them.
                self._channels.publish(channels_message(self._source.recording.stream))
            if self._source.has_imu:
                self._imu = self.publisher("emg/imu")
        if hasattr(self._source, "steer"):
            self.subscribe("sim/intent", self._on_intent)
        self.subscribe(
            "rig/progress", lambda it: self._pacer.on_progress(it.node, it.samples, it.lead)
        )
        self.follow_rig(lambda state: self._pacer.on_rig(state.ready, state.pacers))
        if not self.run_id:  # Started on its own, with no rig to wait for.
            self._pacer.on_rig(True, [])
        self._thread = threading.Thread(target=self._run, name="source", daemon=True)
        self._thread.start()

    def summary(self) -> str:
        lost = f", {self._lost} samples lost" if self._lost else ""
        return f"{self._source.origin} {self._seconds:.0f} s{lost}" if self._source else ""

    def finish(self) -> None:
        self._pacer.end()
        if self._source:
            self._source.interrupt()
        self._thread.join(timeout=3.0)

    def _on_intent(self, intent: Intent) -> None:
        try:
            self._source.steer(intent.gesture, intent.effort, intent.cocontraction)  # type: ignore[union-attr]
            self.report("intent", OK, intent.gesture)
        except UserError as error:
            self.report("intent", WARN, str(error))

    def _run(self) -> None:
        try:
            self._pacer.wait_until_ready()
            if self._source is None:
                self._pacer.wait(self._duration or None)
            elif not self._pacer.ended:
                try:
                    self._stream(self._source)
                finally:
                    self._source.close()
            end_run()
        except Exception as error:
            # An opening that Ctrl-C has cut short did not fail.
            end_run(None if self._pacer.ended and isinstance(error, UserError) else error)

    def _stream(self, source: Source) -> None:
        stream = source.open()
        self._channels.publish(channels_message(stream))
        self.report("signal", OK, described := f"{stream}, {source.origin}")
        health = ("", "")
        paced = source.origin != LIVE and not source.keeps_time
        duration = self._duration or math.inf
        deadline = math.inf if paced else time.monotonic() + duration
        limit = duration * stream.rate if paced else math.inf
        while self._sent + 1 <= limit and time.monotonic() < deadline:
            block = source.read()
            if block is None:
                break
            if health != (health := (source.fault(), source.warning())):
                level = ERROR if health[0] else WARN if health[1] else OK
                self.report("signal", level, health[0] or health[1] or described)
            for motion in source.motions():
                self._imu.publish(self._imu_message(motion))
            if self._sent + len(block.samples) > limit:
                block = replace(block, samples=block.samples[: int(limit) - self._sent])
            if paced:
                self._pacer.wait_to_send(self._sent + len(block.samples), stream.rate)
            if self._pacer.ended:
                return
            if len(block.samples):
                self._publish(block, stream, source, self._speed if paced else 1.0)
        if paced:  # A file shorter than one hop is never acknowledged, hence the limit.
            self._pacer.wait_until_done(self._sent, timeout=10.0)

    def _publish(self, block: Block, stream: Stream, source: Source, speed: float) -> None:
        origin, made = source.origin, self._sent + len(block.samples)
        if source.taken_at is not None:
            self._start_ns = self._stamp_ns(source.taken_at - (made - 1) / stream.rate)
        elif not self._sent or ((origin == LIVE or source.keeps_time) and block.gap):
            self._start_ns = self.get_clock().now().nanoseconds - round(made * 1e9 / stream.rate)
        cue = block.cue or Cue()
        if cue != self._cue:
            self._cue = cue
            stamp = to_time(self._start_ns + round(self._sent * 1e9 / stream.rate))
            fields = asdict(cue) | {"effort": float(cue.effort)}
            self._cues.publish(CueMessage(stamp=stamp, sample=self._sent, **fields))
        self._blocks.publish(
            block_message(block, stream, self._sent, self._start_ns, origin, speed)
        )
        self._sent, self._lost = made, self._lost + block.lost
        self._seconds = self._sent / stream.rate

    def _stamp_ns(self, monotonic: float) -> int:
        return self._epoch_ns + round(monotonic * 1e9)

    def _imu_message(self, motion: Motion) -> Imu:
        return Imu(
            header=Header(stamp=to_time(self._stamp_ns(motion.at)), frame_id="emg_imu"),
            orientation=Quaternion(**dict(zip("wxyz", motion.orientation, strict=True))),
            linear_acceleration=Vector3(**dict(zip("xyz", motion.acceleration, strict=True))),
            angular_velocity=Vector3(**dict(zip("xyz", motion.rotation, strict=True))),
        )
