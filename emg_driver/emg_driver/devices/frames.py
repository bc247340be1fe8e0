"""The binary formats of serial sensors. Each parser takes bytes however they are cut."""

import re
import struct
from binascii import crc_hqx
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Self

import numpy as np

from emg_driver.devices.base import Offer
from emg_driver.devices.intake import Piece
from emg_driver.devices.sequence import Packet, Sequencer
from emg_runtime.channels import numbered


class Parser:
    """`pending`, the bytes kept between calls, is never longer than one packet and a header."""

    bauds: tuple[int, ...]
    offer: Offer
    pending = b""

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        """A parser for the stream that `data` comes from, if it is surely of this format."""
        raise NotImplementedError

    def feed(self, data: bytes) -> list[Piece]:
        raise NotImplementedError


class Frames(Parser):
    """Our own: sync, version, channels, rate, counter, int16 samples, CRC. Little-endian."""

    bauds = (500_000,)
    START = b"\xd5\xe1\x01"
    HEADER = struct.Struct("<3sBHH")

    def __init__(self, channels: int, rate: int) -> None:
        self.offer = Offer(numbered(channels), rate, "counts")
        self._start = self.HEADER.pack(self.START, channels, rate, 0)[:-2]
        self._size = self.HEADER.size + 2 * channels + 2
        self._sequencer = Sequencer(2**16, "<i2", channels)

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        starts = Counter(re.findall(re.escape(cls.START) + b"([^\0])(..)", data, re.DOTALL))
        for (channels, rate), _ in starts.most_common(1):
            shape = channels[0], int.from_bytes(rate, "little")
            if _count(cls(*shape).feed(data)) >= 2:
                return cls(*shape)
        return None

    @staticmethod
    def checksum(data: bytes) -> bytes:
        return crc_hqx(data, 0xFFFF).to_bytes(2, "little")

    def feed(self, data: bytes) -> list[Piece]:
        return self._sequencer.order(self._packets(self.pending + data))

    def _packets(self, data: bytes) -> Iterator[Packet]:
        at = 0
        while 0 <= (start := data.find(self._start, at)) <= len(data) - self._size:
            frame, at = data[start : start + self._size], start + 1
            if self.checksum(frame[:-2]) == frame[-2:]:
                yield self.HEADER.unpack_from(frame)[3], frame[self.HEADER.size : -2]
                at = start + self._size
        self.pending = data[max(at, len(data) - self._size + 1) :]


class _Unchecked(Parser):
    """Start, counter, big-endian counts, one last byte. With no checksum, a packet is
    believed only once the next begins exactly where it should."""

    START: bytes

    def __init__(self, channels: int) -> None:
        # Sketches are edited, and their timers miss the nominal rate, so the rate is measured.
        self.offer = Offer(numbered(channels), None, "counts")
        self._size = len(self.START) + 2 * channels + 2
        self._sequencer = Sequencer(256, ">u2", channels)

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        starts = [match.start() for match in re.finditer(re.escape(cls.START), data)]
        for size, _ in Counter(b - a for a, b in pairwise(starts)).most_common(1):
            channels = (size - len(cls.START) - 2) // 2
            if 1 <= channels <= 32 and _count(cls(channels).feed(data)) >= 8:
                return cls(channels)
        return None

    def feed(self, data: bytes) -> list[Piece]:
        return self._sequencer.order(self._packets(self.pending + data))

    def _plausible(self, samples: bytes, last: int) -> bool:
        raise NotImplementedError

    def _packets(self, data: bytes) -> Iterator[Packet]:
        at, header, needed = 0, len(self.START), self._size + len(self.START)
        while 0 <= (start := data.find(self.START, at)) <= len(data) - needed:
            end, at = start + self._size, start + 1
            samples = data[start + header + 1 : end - 1]
            if data.startswith(self.START, end) and self._plausible(samples, data[end - 1]):
                yield data[start + header], samples
                at = end
        self.pending = data[max(at, len(data) - needed + 1) :]


class Olimex(_Unchecked):
    bauds = (57_600,)
    START = b"\xa5\x5a\x02"

    def _plausible(self, samples: bytes, last: int) -> bool:
        return max(samples[::2]) < 4  # 10 bits.


class Chords(_Unchecked):
    bauds = (230_400, 115_200)
    START = b"\xc7\x7c"

    def _plausible(self, samples: bytes, last: int) -> bool:
        return last == 1


class SpikerShield(Parser):
    """Two bytes a channel, 7 bits each, high first. Bit 7 marks a frame's first byte."""

    bauds = (230_400,)
    TOTAL_RATE = 16e6 / 8 / 199  # What the sketch's timer makes of 10 kHz.

    def __init__(self, channels: int) -> None:
        self.offer = Offer(numbered(channels), round(self.TOTAL_RATE / channels), "counts")
        self._size, self._skipped = 2 * channels, 0

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        starts = np.flatnonzero(np.frombuffer(data, np.uint8) > 127)
        for size, _ in Counter(np.diff(starts).tolist()).most_common(1):
            if size in range(2, 13, 2):
                pieces = cls(size // 2).feed(data)
                if any(len(piece.samples) >= 100 and piece.samples.any() for piece in pieces):
                    return cls(size // 2)
        return None

    def feed(self, data: bytes) -> list[Piece]:
        size, raw = self._size, np.frombuffer(self.pending + data, np.uint8)
        marks = np.flatnonzero(raw > 127)
        starts = marks[:-1][np.diff(marks) == size]
        frames = raw[starts[:, None] + np.arange(size)].astype(np.uint16) & 127
        ten_bits = (frames[:, ::2] < 8).all(axis=1)
        starts, frames = starts[ten_bits], frames[ten_bits]
        samples = frames[:, ::2] << 7 | frames[:, 1::2]
        # Bytes between two whole frames stand for the frames that were damaged there.
        skipped = np.diff(starts, prepend=-size - self._skipped) - size
        kept = marks[-1] if len(marks) and len(raw) - marks[-1] <= size else len(raw)
        self._skipped = int(kept - (starts[-1] + size) if len(starts) else self._skipped + kept)
        self.pending = raw[kept:].tobytes()
        cuts = sorted({0, *np.flatnonzero(skipped).tolist(), len(starts)})
        return [Piece(samples[a:b], int(-(-skipped[a] // size))) for a, b in pairwise(cuts)]


def _count(pieces: list[Piece]) -> int:
    return sum(len(piece.samples) for piece in pieces)
