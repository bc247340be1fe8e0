"""Lets a node use, for each tick, the very profile that the features node used."""

from collections import deque
from collections.abc import Callable
from typing import Any

from emg_msgs.msg import ActiveProfile

from emg_runtime.node import RigNode
from emg_runtime.topics import STREAM

_REMEMBERED = 8


class ProfileFollower:
    """Topics overtake one another, so a message waits here until its profile has arrived."""

    def __init__(
        self,
        node: RigNode,
        on_profile: Callable[[ActiveProfile], None],
        on_message: Callable[[Any], None],
    ) -> None:
        self._on_profile, self._on_message = on_profile, on_message
        self._profiles: deque[ActiveProfile] = deque(maxlen=_REMEMBERED)
        self._waiting: deque[Any] = deque(maxlen=STREAM.depth)
        self._current = ""
        node.subscribe("emg/profile", self._remember)

    def put(self, message: Any) -> None:
        """Pass on a message with a tick, after `on_profile` if its profile is a new one."""
        self._waiting.append(message)
        self._release()

    def _remember(self, profile: ActiveProfile) -> None:
        self._profiles.append(profile)
        self._release()

    def _release(self) -> None:
        while self._waiting:
            digest = self._waiting[0].tick.profile
            if digest and digest != self._current:
                profile = next((it for it in self._profiles if it.digest == digest), None)
                if profile is None:
                    return
                self._on_profile(profile)
                self._current = digest
            self._on_message(self._waiting.popleft())
