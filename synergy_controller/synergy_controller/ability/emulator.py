"""An Ability Hand behind a serial port: `myoros emulate ability`.

It follows the maker's interface document and client, and shares no code with the driver.
"""

import struct
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from emg_driver.emulators.port import EmulatedPort
from emg_runtime.errors import UserError
from emg_runtime.settings import make_settings, setting

_FINGERS = ("index", "middle", "ring", "pinky", "thumb", "rotator")
_API_SECONDS = 0.3  # Of silence, after which the hand leaves API control.
_DEGREES_PER_SECOND = 300.0
_PER_DEGREE = 32767 / 150
_TOUCH_BYTES = 45


@dataclass(frozen=True)
class HandSettings:
    address: int = setting(0x50, "It answers no other.", (1, 255))
    baud: int = setting(460_800, "It hears no other speed.", (1200, 1_000_000))


class EmulatedHand:
    """Angles are in degrees. It obeys position control, read-only requests and the exit."""

    def __init__(self, port: EmulatedPort, settings: HandSettings) -> None:
        self.port, self._settings = port, settings
        self.positions = [10.0] * 5 + [-10.0]
        self.goals: list[float] | None = None  # None: it is not under API control.
        self.received: list[list[float]] = []  # The newest position commands.
        self.blocked: dict[int, float] = {}  # The angle that each of these cannot pass.
        self.silent, self.corrupt_replies = False, 0
        self._heard_at = self._moved_at = time.monotonic()
        self._frame, self._escaped = bytearray(), False

    @property
    def usage(self) -> str:
        return f"--set hand=FILE --set motors=ability --set hand_port={self.port.path}"

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        return {
            "unplug": self.port.unplug,
            "plug": self.port.plug,
            "corrupt": lambda: setattr(self, "corrupt_replies", 1),
            "silence": lambda: setattr(self, "silent", True),
            "block": self._block,
            "restart": self._restart,
        }

    def serve(self, ending: threading.Event) -> None:
        while not ending.is_set():
            data = self.port.read(0.02)
            self._move()
            if not self.silent and self.port.baud in (self._settings.baud, 0):
                self.port.write(self.receive(data))

    def receive(self, data: bytes) -> bytes:
        """Act on what the host sent, and return the replies."""
        replies = b""
        for byte in data:
            if byte == 0x7E:
                replies += self._obey(bytes(self._frame))
                self._frame.clear()
            elif byte != 0x7D:
                self._frame.append(byte ^ 0x20 if self._escaped else byte)
            self._escaped = byte == 0x7D
        return replies

    def _obey(self, frame: bytes) -> bytes:
        if len(frame) < 3 or frame[0] != self._settings.address or sum(frame) % 256:
            return b""
        header = frame[1]
        if header == 0x7C:
            self.goals = None
        elif 0x10 <= header <= 0x12 and len(frame) == 15:
            self.goals = [it / _PER_DEGREE for it in struct.unpack("<6h", frame[2:14])]
            self.received = [*self.received[-9999:], self.goals]
        elif not 0xA0 <= header <= 0xA2:
            return b""
        self._heard_at = time.monotonic()
        reply = bytearray([header])
        for position in self.positions:
            reply += struct.pack("<hh", int(position * _PER_DEGREE), 0)
        reply += bytes(12 if header & 0x0F == 2 else _TOUCH_BYTES)
        goals = self.goals or self.positions
        reply.append(sum(1 << at for at, stop in self.blocked.items() if abs(goals[at]) > stop))
        reply.append(-sum(reply) % 256)
        if self.corrupt_replies:
            self.corrupt_replies -= 1
            reply[2] ^= 0x10
        stuffed = (bytes([0x7D, it ^ 0x20] if it in (0x7D, 0x7E) else [it]) for it in reply)
        return b"~" + b"".join(stuffed) + b"~"

    def _move(self) -> None:
        now = time.monotonic()
        most, self._moved_at = _DEGREES_PER_SECOND * (now - self._moved_at), now
        if now - self._heard_at > _API_SECONDS:
            self.goals = None
        for at, goal in enumerate(self.goals or []):
            stop, position = self.blocked.get(at, 150.0), self.positions[at]
            self.positions[at] += min(max(min(max(goal, -stop), stop) - position, -most), most)

    def _block(self, finger: str) -> None:
        if finger not in _FINGERS:
            raise UserError(f"There is no finger {finger}. Name one of {', '.join(_FINGERS)}.")
        self.blocked[_FINGERS.index(finger)] = abs(self.positions[_FINGERS.index(finger)])

    def _restart(self) -> None:
        self.silent, self.goals, self.blocked = False, None, {}


@contextmanager
def emulate(port: str, settings: Mapping[str, str]) -> Iterator[EmulatedHand]:
    chosen = make_settings(HandSettings, "ability", settings)
    with EmulatedPort(port) as line:
        hand, ending = EmulatedHand(line, chosen), threading.Event()
        thread = threading.Thread(target=hand.serve, args=[ending], daemon=True)
        thread.start()
        try:
            yield hand
        finally:
            ending.set()
            thread.join()
