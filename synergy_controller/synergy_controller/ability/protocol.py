"""PSYONIC's extended API, with byte stuffing on in both directions."""

import math
import struct
from typing import NamedTuple

import numpy as np

# In the wire's order. thumb_q2 is the flexor, and thumb_q1 the rotator.
JOINTS = ("index_q1", "middle_q1", "ring_q1", "pinky_q1", "thumb_q2", "thumb_q1")
_POSITION, _READ_ONLY = 0x12, 0xA2  # Both ask for the short reply, which has no touch sensors.
_REPLY = struct.Struct("<B18hBB")
_PER_RADIAN = 32767 / math.radians(150)
_FRAME, _ESCAPE = b"\x7e", b"\x7d"
_LONGEST = 512


class Reply(NamedTuple):
    joints: np.ndarray  # rad.
    limited: int  # A bit for each motor that the hand itself holds back: it is blocked, or hot.


def request(address: int, goal: np.ndarray | None) -> bytes:
    """Position goals in rad. With none, a question, which also keeps the last goals in force."""
    body = bytes([address, _READ_ONLY if goal is None else _POSITION])
    if goal is not None:
        body += (goal * _PER_RADIAN).round().clip(-32767, 32767).astype("<i2").tobytes()
    body += bytes([-sum(body) & 0xFF])
    return _FRAME + body.replace(_ESCAPE, b"\x7d\x5d").replace(_FRAME, b"\x7d\x5e") + _FRAME


class Replies:
    """Cuts the incoming bytes into replies, and drops whatever is damaged."""

    def __init__(self) -> None:
        self._rest = b""

    def take(self, data: bytes) -> list[Reply]:
        *frames, rest = (self._rest + data).split(_FRAME)
        self._rest, replies = rest[-_LONGEST:], []
        for frame in frames:
            body = frame.replace(b"\x7d\x5e", _FRAME).replace(b"\x7d\x5d", _ESCAPE)
            if len(body) == _REPLY.size and not sum(body) & 0xFF and body[0] & 0x0F == 2:
                _, *values, limited, _ = _REPLY.unpack(body)
                replies.append(Reply(np.array(values[:12:2]) / _PER_RADIAN, limited))
        return replies
