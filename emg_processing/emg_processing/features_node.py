"""Filters emg/raw and publishes quality, RMS and features. It owns the profile."""

import array
import time
from dataclasses import replace
from typing import Protocol, runtime_checkable

from emg_msgs.msg import ActiveProfile, Channels, ChannelValues, EmgBlock, Features
from emg_msgs.srv import Restart, UseProfile

from emg_processing.decoding.fallback import most_spare
from emg_processing.decoding.stages import FeatureStage, Frame
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile, digest_of, read_profile_file
from emg_processing.profile.registry import find_method, make_method
from emg_processing.quality.monitor import Quality, QualityMonitor
from emg_processing.ros.quality_reporter import QualityReporter, stamp_of
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import block_of, floats, stream_of, with_channels
from emg_runtime.ros.node import ERROR, OK, WARN
from emg_runtime.ros.services import ThreadedService, refusal
from emg_runtime.safety.punctual import PunctualNode
from emg_runtime.samples import LIVE, Block, Stream

NO_PROFILE = "there is no profile yet"
_CALIBRATE = "There is no profile yet, so the robot holds. Calibrate."
_REFUSAL_SECONDS = 2.0  # For which a refused block is reported.


@runtime_checkable
class NeedsNoCalibration(Protocol):
    def untrained(self) -> Profile: ...


class FeaturesNode(PunctualNode):
    def setup(self) -> None:
        path = self.setting("profile", "", "The profile file. Empty: wait for use_profile.")
        changes = self.setting("changes", [], "Later profiles, each as SAMPLE:PATH, for a replay.")
        method = self.setting("method", "", "With no profile: a method that needs no calibration.")
        self._method = method if method and not (path or changes) and find_method(method) else ""
        planned = [("0", path)] if path else []
        planned += [change.split(":", 1) for change in changes]
        self._planned = [(int(sample), *_load(file)) for sample, file in planned]
        if path:
            self._planned[0][1].check_drivable(path)
        self._profile: Profile | None = None
        self._stage: FeatureStage | None = None
        self._monitor: QualityMonitor | None = None  # Until there is a profile.
        self._reporter = QualityReporter(self)
        self._stream: Stream | None = None
        self._digest = ""
        self._gaps = 0
        self._refused_at: float | None = None
        self._origin = self._next = 0  # The stages count samples from the origin.
        self._active = self.publisher("emg/profile")
        self._rms, self._features = self.publisher("emg/rms"), self.publisher("emg/features")
        self._rms_message = ChannelValues()  # Filling a message costs less than making one.
        self._features_message = Features(tick=self._rms_message.tick)
        self._channels = Channels()
        self.subscribe("emg/channels", self._on_channels)
        self.subscribe("emg/raw", self._on_block)
        self.create_service(Restart, "~/restart", self._on_restart)
        self._checker = self.create_client(UseProfile, "check_profile")
        self._service = ThreadedService(self, UseProfile, "use_profile", self._use_profile)
        if path:  # Announced early, so that every node has it before the first sample.
            self._switch(0)
        elif not (changes or self._method):
            self.report("profile", WARN, _CALIBRATE)

    def close(self) -> None:
        self._service.close()

    def _on_channels(self, channels: Channels) -> None:
        known, self._channels = self._channels == channels, channels
        if self._stream and not known and channels.names:  # The first samples overtook them.
            self._stream, self._stage = with_channels(self._stream, channels), None

    def _use_profile(self, request: UseProfile.Request) -> tuple[bool, str]:
        """Runs in the service's own thread."""
        profile, data = _load(request.path)
        profile.check_drivable(request.path)
        if self._stream:
            profile.gain_for(self._stream, "the source")
        if self._checker.service_is_ready() and (
            problem := refusal("The state machine", self._checker.call_async(request))
        ):
            return False, problem
        self._planned = [] if digest_of(data) == self._digest else [(0, profile, data)]
        return True, f"Using {request.path}."

    def _on_restart(self, _: Restart.Request, response: Restart.Response) -> Restart.Response:
        """A bag begins here, so what follows must not depend on what went before."""
        self._origin = response.sample = self._next
        self._stage = self._monitor = None
        return response

    def _read(self, message: EmgBlock) -> tuple[Block, Stream] | None:
        """None for a block that is malformed, or of another signal."""
        try:
            block, stream = block_of(message), stream_of(message)
            if self._stream not in (None, stream):
                raise UserError(
                    f"Ignored a block on emg/raw with {stream}, as the rig's signal has "
                    f"{self._stream}. End its publisher, or start the rig again for it."
                )
        except UserError as error:
            self._refused_at = time.monotonic()
            self.report("input", ERROR, str(error))
            return None
        if self._refused_at and time.monotonic() - self._refused_at > _REFUSAL_SECONDS:
            self._refused_at = None
            self.report("input", OK, "The blocks are the rig's own again.")
        return block, stream

    def _on_block(self, message: EmgBlock) -> None:
        if not (read := self._read(message)):
            return
        self.signal_origin = message.origin or LIVE
        block, stream = read[0], self._stream or with_channels(read[1], self._channels)
        if self._stream is None:
            self._stream = stream
            if self._method and not (self._profile or self._planned):
                self._plan_untrained(stream)
        if 0 < self._next < message.first and not block.gap:  # The stages see the gap by the index.
            self._gaps += 1
            self.report(
                "transport", WARN, f"Blocks on emg/raw were lost. Gaps so far: {self._gaps}."
            )
        self._origin = self._origin if message.first >= self._origin else 0
        self._next = message.first + len(block.samples)
        first = message.first
        while self._planned and self._planned[0][0] < first + len(block.samples):
            before = max(self._planned[0][0] - first, 0)
            self._process(replace(block, samples=block.samples[:before]), first, stream, message)
            block, first = Block(block.samples[before:], late=block.late), first + before
            self._switch(first)
        self._process(block, first, stream, message)

    def _plan_untrained(self, stream: Stream) -> None:
        if isinstance(method := make_method(self._method, stream), NeedsNoCalibration):
            profile = replace(method.untrained(), stream=stream)
            self._planned = [(0, profile, profile.to_bytes())]
        else:
            self.report("profile", WARN, _CALIBRATE)

    def _switch(self, sample: int) -> None:
        _, profile, data = self._planned.pop(0)
        self._profile, self._stage, self._digest = profile, None, digest_of(data)
        self.report("profile", OK, f"{profile.method}: {', '.join(profile.classes)}")
        self._active.publish(
            ActiveProfile(
                sample=sample,
                digest=self._digest,
                method=profile.method,
                classes=list(profile.classes),
                data=array.array("B", data),
            )
        )

    def _process(self, block: Block, first: int, stream: Stream, message: EmgBlock) -> None:
        if not len(block.samples):
            return
        first -= self._origin
        if self._profile is None:
            self._monitor = self._monitor or QualityMonitor(stream, spare=most_spare(stream))
            self._report(self._monitor.process(block, first), message)
            nothing = block.samples[0, :0]
            moment = Moment(first + len(block.samples) - 1, block.gap or not first, NO_PROFILE)
            self._publish(Frame(moment, nothing, nothing), len(block.samples), message)
            return
        self._stage = self._stage or FeatureStage(self._profile, stream, "the source")
        for frame in self._stage.process(block, first):
            self._publish(frame, self._profile.windowing.hop, message)
        self._report(self._stage.judgements, message)

    def _report(self, judgements: list[Quality], message: EmgBlock) -> None:
        moved = [it._replace(sample=it.sample + self._origin) for it in judgements]
        self._reporter.publish(moved, message)

    def _publish(self, frame: Frame, hop: int, block: EmgBlock) -> None:
        count, moment = len(block.samples) // block.channels, frame.moment
        features, levels, tick = self._features_message, self._rms_message, self._rms_message.tick
        tick.sample = moment.sample + self._origin
        tick.stamp = stamp_of(block, tick.sample)
        tick.hop, tick.rate, tick.origin = hop, block.rate, self.signal_origin
        tick.gap, tick.doubt, tick.profile = moment.gap, moment.doubt, self._digest
        # Results come with blocks, so the wait is the hop rounded up to whole blocks.
        slowness = 1 / block.speed if 0 < block.speed < 1 else 1
        tick.period = -(-hop // count) * count / block.rate * slowness
        features.values, features.dropped = floats(frame.features), array.array("H", moment.dropped)
        levels.values = floats(frame.rms)
        self._features.publish(features)
        self._rms.publish(levels)


def _load(path: str) -> tuple[Profile, bytes]:
    data = read_profile_file(path)
    return Profile.from_bytes(data, path), data
