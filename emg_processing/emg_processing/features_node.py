"""Filters emg/raw and publishes quality, RMS and features. It owns the profile."""

import array
from dataclasses import replace

from emg_msgs.msg import (
    ActiveProfile,
    ChannelValues,
    EmgBlock,
    Features,
    GraspState,
    RigState,
)
from emg_msgs.srv import UseProfile

from emg_processing.fallback import most_spare
from emg_processing.methods import find_method
from emg_processing.profile import Profile, digest_of, read_profile_file
from emg_processing.quality import QualityMonitor
from emg_processing.quality_reporter import QualityReporter, stamp_of
from emg_processing.stages import FeatureStage, Frame
from emg_processing.windows import Moment
from emg_runtime.errors import UserError
from emg_runtime.messages import block_of, floats, stream_of
from emg_runtime.node import ERROR, OK, WARN, RigNode
from emg_runtime.samples import LIVE, Block, Stream

NO_PROFILE = "there is no profile yet"
_CALIBRATE = "There is no profile yet, so the robot holds. Calibrate."


class FeaturesNode(RigNode):
    def setup(self) -> None:
        path = self.setting("profile", "", "The profile file. Empty: wait for use_profile.")
        changes = self.setting("changes", [], "Later profiles, each as SAMPLE:PATH, for a replay.")
        method = self.setting("method", "", "With no profile: a method that needs no calibration.")
        self._method = find_method(method) if method and not (path or changes) else None
        planned = [("0", path)] if path else []
        planned += [change.split(":", 1) for change in changes]
        self._planned = [(int(sample), *_load(file)) for sample, file in planned]
        self._profile: Profile | None = None
        self._stage: FeatureStage | None = None
        self._monitor: QualityMonitor | None = None  # Until there is a profile.
        self._reporter = QualityReporter(self)
        self._stream: Stream | None = None
        self._digest, self._hand_closed, self._malformed = "", False, False
        self._stopped = False
        self._active = self.publisher("emg/profile")
        self._rms, self._features = self.publisher("emg/rms"), self.publisher("emg/features")
        self._rms_message = ChannelValues()  # Filling a message costs less than making one.
        self._features_message = Features(tick=self._rms_message.tick)
        self.subscribe("emg/raw", self._on_block)
        self.subscribe("grasp/state", self._on_grasp)
        self.follow_rig(self._on_rig)
        self.create_service(UseProfile, "use_profile", self._on_use_profile)
        if path:  # Announced early, so that every node has it before the first sample.
            self._switch(0)
        elif not (changes or self._method):
            self.report("profile", WARN, _CALIBRATE)

    def _on_grasp(self, state: GraspState) -> None:
        self._hand_closed = state.closed

    def _on_rig(self, state: RigState) -> None:
        self._stopped = state.latched

    def _on_use_profile(
        self, request: UseProfile.Request, response: UseProfile.Response
    ) -> UseProfile.Response:
        try:
            if self._hand_closed and not self._stopped:
                raise UserError(
                    "The hand is closed. Open it or stop the robot, then change the profile."
                )
            profile, data = _load(request.path)
            if self._stream:
                profile.gain_for(self._stream, "the source")
            self._planned = [(0, profile, data)]
            response.success, response.message = True, f"Using {request.path}."
        except UserError as error:
            response.message = str(error)
        return response

    def _on_block(self, message: EmgBlock) -> None:
        try:
            block, stream = block_of(message), stream_of(message)
        except UserError as error:  # The robot holds, as its input goes stale.
            self._malformed = True
            self.report("input", ERROR, str(error))
            return
        if self._malformed:
            self._malformed = False
            self.report("input", OK, "The blocks are well formed again.")
        if stream != self._stream:
            self._stream, self._stage, self._monitor = stream, None, None
            if self._method and not (self._profile or self._planned):
                self._plan_untrained(self._method(stream).untrained())
        first = message.first
        while self._planned and self._planned[0][0] < first + len(block.samples):
            before = max(self._planned[0][0] - first, 0)
            self._process(replace(block, samples=block.samples[:before]), first, stream, message)
            block, first = Block(block.samples[before:], late=block.late), first + before
            self._switch(first)
        self._process(block, first, stream, message)

    def _plan_untrained(self, profile: Profile | None) -> None:
        if profile:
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
        if self._profile is None:
            self._monitor = self._monitor or QualityMonitor(stream, spare=most_spare(stream))
            self._reporter.publish(self._monitor.process(block, first), message)
            nothing = block.samples[0, :0]
            moment = Moment(first + len(block.samples) - 1, block.gap, NO_PROFILE)
            self._publish(Frame(moment, nothing, nothing), len(block.samples), message)
            return
        self._stage = self._stage or FeatureStage(self._profile, stream, "the source")
        for frame in self._stage.process(block, first):
            self._publish(frame, self._profile.windowing.hop, message)
        self._reporter.publish(self._stage.judgements, message)

    def _publish(self, frame: Frame, hop: int, block: EmgBlock) -> None:
        count, moment = len(block.samples) // block.channels, frame.moment
        features, levels, tick = self._features_message, self._rms_message, self._rms_message.tick
        tick.stamp, tick.sample = stamp_of(block, moment.sample), moment.sample
        tick.hop, tick.rate, tick.origin = hop, block.rate, block.origin or LIVE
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
