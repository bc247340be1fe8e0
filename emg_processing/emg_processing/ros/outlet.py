"""The base of the nodes that hand decisions to another program, on `joy` and over UDP."""

import json
import socket
from collections import deque
from typing import Any, NamedTuple

import numpy as np
from emg_msgs.msg import ChannelValues, Features, Tick
from sensor_msgs.msg import Joy

from emg_processing.decoding.outlet import Offer, Outlet
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileNode
from emg_runtime.errors import UserError
from emg_runtime.ros.node import OK, WARN
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.engagement import ENGAGED, RELAXING
from emg_runtime.safety.guard import RELAX
from emg_runtime.safety.guarded import GuardedNode, covered


class Joined(NamedTuple):
    tick: Tick
    features: Features
    rms: ChannelValues


class OutletNode(GuardedNode, ProfileNode):
    paces = True
    machine: Outlet

    def setup(self) -> None:
        self.machine = Outlet()
        joy = self.setting("joy", True, "Publish each decision as sensor_msgs/Joy on `joy`.")
        udp = self.setting("udp", "", "HOST:PORT that gets each decision as a line of JSON.")
        self._joy = self.publisher("joy") if joy else None
        self._udp = _open(udp) if udp else None
        self._tick: Tick | None = None
        self._queues: tuple[deque[Any], ...] = (
            deque(maxlen=STREAM.depth),
            deque(maxlen=STREAM.depth),
        )
        self._put = self.follow_profile(self._on_decision)
        for topic, queue in zip(("emg/features", "emg/rms"), self._queues, strict=True):
            self.subscribe(topic, lambda message, queue=queue: self._join(queue, message))  # type: ignore[misc]

    def advance(self, joined: Joined) -> str:
        """Make the machine's `step`. Return any reason to hold besides the guard's."""
        raise NotImplementedError

    def step(self, joined: Joined) -> None:
        tick, features, rms = joined
        moment = Moment(tick.sample, tick.gap, tick.doubt, tuple(features.dropped))
        values = (np.frombuffer(it.values, np.float32) for it in (features, rms))
        self.machine.step(moment, next(values), next(values), covered(tick))

    def on_profile(self, profile: Profile) -> None:
        self.machine.follow_profile(profile)
        axes, buttons = ", ".join(self.machine.axes) or "none", ", ".join(profile.classes)
        self.report("joy", OK, f"Axes: {axes}. Buttons: {buttons}.")

    def on_hold(self) -> None:
        self._send(Offer(), self.guard.hold)

    def close(self) -> None:
        if self._udp:
            self._udp[0].close()

    def _join(self, queue: deque[Any], message: Features | ChannelValues) -> None:
        if queue and message.tick.sample <= queue[-1].tick.sample:  # The source started again.
            queue.clear()
        queue.append(message)
        features, levels = self._queues
        # A refit runs in its own thread. Waiting for it here would stop the other nodes.
        while features and levels and self.machine.is_ready(tuple(features[0].dropped)):
            one, other = features[0], levels[0]
            if one.tick.sample <= other.tick.sample:
                features.popleft()
            if other.tick.sample <= one.tick.sample:
                levels.popleft()
            if one.tick.sample == other.tick.sample:
                self._put(Joined(one.tick, one, other))

    def _on_decision(self, joined: Joined) -> None:
        self._tick, other = joined.tick, self.advance(joined)
        state = self.machine.engagement.state
        pause = {ENGAGED: "", RELAXING: RELAX}.get(state, state)
        hold = self.guard.hold or other or self.machine.doubt or pause
        self._send(Offer() if hold else self.machine.offer, hold)

    def _send(self, offer: Offer, hold: str) -> None:
        if not (tick := self._tick):
            return
        if self._joy:
            axes, buttons = self.machine.as_joy(offer)
            message = Joy(axes=axes, buttons=buttons)
            message.header.stamp = self.get_clock().now().to_msg() if hold else tick.stamp
            message.header.frame_id = tick.origin
            self._joy.publish(message)
        if self._udp:
            place = {"sample": tick.sample, "time": tick.sample / tick.rate, "origin": tick.origin}
            line = json.dumps(place | {"hold": hold} | self.machine.as_json(offer)) + "\n"
            try:
                self._udp[0].sendto(line.encode(), self._udp[1])
                self.report("udp", OK, "Sending.")
            except OSError as error:
                self.report("udp", WARN, f"Cannot send: {error.strerror}. Check the network.")


def _open(address: str) -> tuple[socket.socket, Any]:
    host, _, port = address.rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 65536):
        raise UserError(f"udp is {address!r}, but must be HOST:PORT, such as 127.0.0.1:5005.")
    try:
        found = socket.getaddrinfo(host.strip("[]"), int(port), type=socket.SOCK_DGRAM)
        family, kind, _, _, place = min(found, key=lambda it: it[0] != socket.AF_INET)
        sender = socket.socket(family, kind)
    except (OSError, UnicodeError) as error:
        raise UserError(f"Cannot send to {host}: {error}. Check the address.") from error
    sender.setblocking(False)
    return sender, place
