"""Keeps adapting during use. It only listens, and changes the profile through use_profile, so
that each change is a recorded event and a replay gives the same decisions."""

import tempfile
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from emg_msgs.msg import ActiveProfile, Features, Gesture
from emg_msgs.srv import UseProfile
from std_srvs.srv import SetBool, Trigger

from emg_processing.decoding.contract import Verdict
from emg_processing.profile import Profile, digest_of
from emg_runtime.documents.files import write_atomically
from emg_runtime.errors import UserError, explain
from emg_runtime.ros.node import OK, WARN, RigNode
from emg_runtime.ros.topics import DISPLAY

if TYPE_CHECKING:
    from emg_processing.adaptation.tracking import Tracker

_POLL_SECONDS = 0.2
_ANSWER_SECONDS = 5.0


class KeepAdaptingNode(RigNode):
    def setup(self) -> None:
        on = self.setting("enabled", False, "Follow slow drift, from confident decisions.")
        self._period = self.setting(
            "period", 30.0, "Seconds between changes. Each adds a profile to the bag.", (1, 3600)
        )
        self._on = self._listening = self._reverting = False
        self._anchor, self._active = b"", ""  # The user's own profile, and the digest in use.
        self._own: set[str] = set()
        self._tracker: Tracker | None = None
        self._features: deque[Features] = deque(maxlen=DISPLAY.depth)
        self._gestures: deque[Gesture] = deque(maxlen=DISPLAY.depth)
        self._seconds = 0.0  # Of signal, since the latest change.
        self._written: Future[Path] | None = None
        self._answer: Any = None
        self._asked_at = 0.0
        self._asked_for: Future[Path] | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._worker = ThreadPoolExecutor(1)
        self._client = self.create_client(UseProfile, "use_profile")
        self.subscribe("emg/profile", self._on_profile)
        self.create_service(SetBool, "keep_adapting/switch", self._on_switch)
        self.create_service(Trigger, "keep_adapting/revert", self._on_revert)
        self._switch(on)

    def close(self) -> None:
        self._worker.shutdown()
        if self._folder:
            self._folder.cleanup()

    def _on_switch(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        response.message = self._switch(request.data)
        response.success = self._on == request.data
        return response

    def _on_revert(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._switch(False)
        response.success, response.message = True, "The profile is as it was. Adapting is off."
        if self._own:  # Even if none is in use yet, one may be on its way.
            self._reverting, self._written = True, self._worker.submit(self._write, self._anchor)
            response.message = "The profile goes back once the hand is open. Adapting is off."
        return response

    def _switch(self, on: bool) -> str:
        self._on, self._tracker = on, None
        if not self._reverting:
            self._written = None
        if on and not self._listening:  # Until now, the node has cost the rig nothing.
            self._listening = True
            self.create_subscription(Features, "emg/features", self._on_features, DISPLAY)
            self.create_subscription(Gesture, "emg/gesture", self._on_gesture, DISPLAY)
            self.every(_POLL_SECONDS, self._poll)
        return self._start_tracking()

    def _on_features(self, features: Features) -> None:
        self._features.append(features)

    def _on_gesture(self, gesture: Gesture) -> None:
        self._gestures.append(gesture)

    def _on_profile(self, active: ActiveProfile) -> None:
        self._active = active.digest
        if active.digest not in self._own:  # The user chose it, so it is the way back from now on.
            self._anchor, self._written, self._reverting = bytes(active.data), None, False
            self._own.clear()
            self._start_tracking()

    def _start_tracking(self) -> str:
        level, state = OK, "on" if self._on else "off"
        self._tracker, self._seconds = None, 0.0
        if self._on and self._anchor:
            from emg_processing.adaptation.tracking import Tracker

            try:
                self._tracker = Tracker(Profile.from_bytes(self._anchor))
            except UserError as error:
                self._on, level, state = False, WARN, f"off. {error}"
        self.report("state", level, state)
        return f"Adapting is {state.rstrip('.')}."

    def _poll(self) -> None:
        tracker = self._tracker
        self._observe()
        if self._answer:
            self._take_answer()
        elif self._written:
            if self._written.done() and (self._reverting or (tracker and tracker.at_rest)):
                self._ask(self._written)
        elif tracker and tracker.has_news and self._seconds >= self._period:
            self._written = self._worker.submit(self._refit, tracker, tracker.advance())

    def _observe(self) -> None:
        features = {it.tick.sample: it for it in self._features}
        while self._gestures:
            gesture = self._gestures.popleft()
            tick, paired = gesture.tick, features.get(gesture.tick.sample)
            if self._tracker and tick.profile == self._active:
                whole = paired.values if paired and not paired.dropped else b""
                verdict = Verdict(gesture.name, gesture.confidence, accepted=gesture.accepted)
                self._tracker.observe(np.frombuffer(whole, np.float32), verdict)
                self._seconds += tick.hop / tick.rate

    def _ask(self, written: Future[Path]) -> None:
        if error := written.exception():
            self._written, self._reverting = None, False
            self._switch(False)
            self.report("state", WARN, f"off. {explain(error)}")
            return
        path = written.result()
        if not self._reverting:
            self._own.add(path.stem)
        self._answer = self._client.call_async(UseProfile.Request(path=str(path)))
        self._asked_at, self._asked_for = time.monotonic(), written

    def _take_answer(self) -> None:
        """A refusal, as when the hand is closed, means asking again later."""
        if not self._answer.done() and time.monotonic() - self._asked_at < _ANSWER_SECONDS:
            return
        taken = self._answer.done() and self._answer.result().success
        if taken and self._written is self._asked_for:
            self._written, self._reverting, self._seconds = None, False, 0.0
        self._answer = None

    def _refit(self, tracker: "Tracker", shifts: np.ndarray) -> Path:
        return self._write(tracker.profile(shifts).to_bytes())

    def _write(self, data: bytes) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="myoros-")
        folder = Path(self._folder.name)
        for old in sorted(folder.iterdir(), key=lambda it: it.stat().st_mtime)[:-1]:
            old.unlink()
        with write_atomically(path := folder / f"{digest_of(data)}.profile") as file:
            file.write(data)
        return path
