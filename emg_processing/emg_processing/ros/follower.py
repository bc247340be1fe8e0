"""Bases of the nodes that use, for each tick, the very profile that the features node used."""

from collections import deque
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from emg_msgs.msg import ActiveProfile
from emg_msgs.srv import UseProfile

from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.deciding import DecidingNode
from emg_runtime.safety.guard import NOT_ENABLED

_REMEMBERED = 8
_CLOSED = "The hand is closed. Open it or stop the robot, then change the profile."
_parse = lru_cache(1)(Profile.from_bytes)  # The nodes of one process share the work.


class ProfileNode(RigNode):
    """Topics overtake one another, so a message waits here until its profile has arrived."""

    def on_profile(self, profile: Profile) -> None:
        """The ticks from now on are this profile's."""
        raise NotImplementedError

    def follow_profile(self, on_message: Callable[[Any], None]) -> Callable[[Any], None]:
        """Return what takes messages with a tick, and passes each on after its profile."""
        self._on_message, self._current = on_message, ""
        self._profiles: deque[ActiveProfile] = deque(maxlen=_REMEMBERED)
        self._unreleased: deque[Any] = deque(maxlen=STREAM.depth)
        self._lacked_profile = False
        self.subscribe("emg/profile", self._remember)
        return self._release

    def _take(self, profile: Profile) -> None:
        self.on_profile(profile)

    def _remember(self, profile: ActiveProfile) -> None:
        self._profiles.append(profile)
        self._release()

    def _release(self, *arrived: Any) -> None:
        self._unreleased += arrived
        while self._unreleased:
            digest = self._unreleased[0].tick.profile
            if digest and digest != self._current:
                active = next((it for it in reversed(self._profiles) if it.digest == digest), None)
                if active is None:
                    return
                self._take(_parse(bytes(active.data)))
                self._current = digest
            self._lacked_profile = not digest
            self._on_message(self._unreleased.popleft())


class ProfileDecidingNode(DecidingNode, ProfileNode):
    """The features node asks it, on `check_profile`, before a profile changes."""

    def prepare(self) -> None:
        super().prepare()
        self.create_service(UseProfile, "check_profile", self._on_check)

    @property
    def hand_closed(self) -> bool:
        return False

    def unsuitable(self, profile: Profile) -> str:
        """Why this rig cannot run on the profile, with the remedy. Empty if it can."""
        raise NotImplementedError

    def _take(self, profile: Profile) -> None:
        if problem := self.unsuitable(profile):  # It is the first, or one of a replayed bag.
            raise UserError(problem)
        if self._lacked_profile and not self.replays:  # Choosing a profile starts no robot.
            self.guard.stop(NOT_ENABLED)
        self.follow_wake(profile.wake)
        self.on_profile(profile)

    def _on_check(
        self, request: UseProfile.Request, response: UseProfile.Response
    ) -> UseProfile.Response:
        if self.hand_closed and not self.guard.latched:
            return UseProfile.Response(message=_CLOSED)
        try:
            response.message = self.unsuitable(Profile.load(request.path))
        except UserError as error:
            response.message = str(error)
        response.success = not response.message
        return response
