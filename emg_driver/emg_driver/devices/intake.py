"""Turns what a device delivers into blocks, and finds what is wrong with the delivery."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_driver.devices.clock import SampleClock
from emg_runtime.samples import ENVELOPE, Block, Stream

LATE_AFTER = 0.15  # Seconds. An older sample is recorded, but never acted on.
_WRONG_RATE, _ODD_RATE = 0.1, 0.02
_REMEMBERED = 5.0  # Seconds for which a loss or a delay is reported.
_OPENING = 100  # Samples that tell a time column from a signal.
_SLACK = 0.5  # Seconds by which a counted loss may exceed the time that has passed.
_COMMON_RATES = [base * times for base in (10, 125, 128, 200) for times in (1, 2, 4, 5, 8, 10, 16)]

Arrival = tuple[float, Sequence["Piece"]]


class Piece(NamedTuple):
    """Consecutive (samples, channels), and how many were lost just before them."""

    samples: np.ndarray
    lost: int = 0


class Intake:
    """Reads no clock: the caller says when each delivery arrived."""

    def __init__(self, stream: Stream, title: str) -> None:
        self._stream, self._title = stream, title
        self.clock = SampleClock(stream.rate)
        self.received = self.lost = self.late = 0
        self._lost_at = self._late_at = self._stamp = -math.inf
        self._resumed = self._has_signal = False
        self._odd_rate: float | None = None
        self.unpaced = ""  # Says so, if the sender has no rate of its own.
        self._opening = np.empty((0, stream.channels), np.float32)
        self._clocks: list[int] = []  # Channels, from 1, that only count up.

    def resume(self) -> None:
        """The connection is new, so the device's count of samples has started again."""
        self.clock, self._resumed, self._has_signal = SampleClock(self._stream.rate), True, False

    def take(self, now: float, pieces: Sequence[Piece]) -> list[tuple[Block, float]]:
        """Each block, and the time at which its newest sample was taken."""
        pieces = self._with_possible_losses(now, [it for it in pieces if len(it.samples)])
        if not pieces:
            return []
        behind, connecting = _span(pieces), self.clock.newest is None
        missing = self.clock.advance(now, behind)
        self._judge_rate()
        if self._rate_is_wrong or self.unpaced:  # Those samples were never taken.
            missing = 0
        if self._resumed and self.received:
            missing = max(1, round((now - self._stamp) / self.clock.period) - behind)
        self._resumed = False
        self._find_clocks(pieces)
        self._has_signal = self._has_signal or any(piece.samples.any() for piece in pieces)
        # Flat raw EMG holds the robot by itself, but an envelope of zero would pass for rest.
        useless = self._rate_is_wrong or (self._stream.kind == ENVELOPE and not self._has_signal)
        blocks = []
        for samples, lost in pieces:
            behind -= lost + len(samples)
            lost, missing = lost + missing, 0
            newest = (self.clock.newest or now) - behind * self.clock.period
            fresh = math.floor((newest - now + LATE_AFTER) / self.clock.period) + 1
            old = len(samples) - min(max(fresh, 0), len(samples))
            # What came in while connecting is old, but that is no fault.
            self._note(now, len(samples), lost, 0 if connecting else old)
            for start, stop in ((0, old), (old, len(samples))):
                if stop > start:
                    taken = newest - (len(samples) - stop) * self.clock.period
                    # Stamps may be squeezed when the estimate is corrected, but never go back.
                    self._stamp = max(taken, self._stamp + (stop - start) * self.clock.period / 2)
                    late = useless or start < old
                    blocks.append((Block(samples[start:stop], lost > 0, late, lost), self._stamp))
                    lost = 0
        return blocks

    def fault(self) -> str:
        """Why nothing that arrives can be used, or empty."""
        if self._rate_is_wrong:
            return (
                f"The robot holds. {self.unpaced}"
                if self.unpaced
                else self._about_rate("so the robot holds")
            )
        if self.received > self._stream.rate / 2 and not self._has_signal:
            return (
                f"Only zeros come from {self._title}, so the robot holds. Check that this is the "
                "right port and the right channels, and that the sensors are switched on."
            )
        return ""

    def lasting_warning(self) -> str:
        """What is amiss with the way that the device is set up."""
        if self.unpaced:
            return self.unpaced
        if self._odd_rate:
            return self._about_rate("so the mains filter may miss")
        if self._clocks:
            return (
                f"Channel {self._clocks[0]} of {self._title} only ever rises, as a time or a "
                "counter does. If it is no EMG, leave it out with --channels."
            )
        return ""

    def warning(self, now: float) -> str:
        """The words stay the same while a trouble lasts, so that it is logged once."""
        if self.unpaced:  # It is the cause of what follows.
            return self.unpaced
        if now - self._lost_at < _REMEMBERED:
            return (
                f"Samples from {self._title} are being lost or damaged. "
                "Check the cable or the radio link."
            )
        if now - self._late_at < _REMEMBERED:
            return (
                f"Samples from {self._title} arrive more than {LATE_AFTER:g} s late. They are "
                "recorded, but the robot does not act on them. Have the sender send small "
                "packets at once, and close busy programs."
            )
        return self.lasting_warning()

    @property
    def _rate_is_wrong(self) -> bool:
        return bool(self._odd_rate and abs(self._odd_rate / self._stream.rate - 1) > _WRONG_RATE)

    def _about_rate(self, outcome: str) -> str:
        return (
            f"{self._odd_rate:g} samples a second come from {self._title}, not "
            f"{self._stream.rate:g}, {outcome}. Mend the link or the sender, or if that is its "
            f"true rate, pass --rate {self._odd_rate:g}."
        )

    def _judge_rate(self) -> None:
        if (rate := self.clock.measured) is None:
            return
        if abs(rate / self._stream.rate - 1) < _ODD_RATE / (2 if self._odd_rate else 1):
            self._odd_rate = None
        elif not self._odd_rate or abs(rate / self._odd_rate - 1) > _ODD_RATE:
            self._odd_rate = rounded_rate(rate)

    def _find_clocks(self, pieces: list[Piece]) -> None:
        if len(self._opening) < _OPENING:
            self._opening = np.concatenate([self._opening, *(it.samples for it in pieces)])[
                :_OPENING
            ]
            if len(self._opening) == _OPENING:
                before, after = self._opening[:-1], self._opening[1:]
                rising = (after >= before).all(axis=0) & ((after > before).mean(axis=0) > 0.4)
                self._clocks = (np.flatnonzero(rising) + 1).tolist()

    def _with_possible_losses(self, now: float, pieces: list[Piece]) -> list[Piece]:
        """A counter that was reset claims a greater loss than there was time for."""
        if not pieces:
            return pieces
        if self.clock.newest is None:  # Damage before the first sample is not a loss.
            return [Piece(pieces[0].samples), *pieces[1:]]
        room = (now - self.clock.newest) / self.clock.period - sum(len(it[0]) for it in pieces)
        most = max(room, 0) + _SLACK * self._stream.rate
        return [it if it.lost <= most else Piece(it.samples, max(1, round(room))) for it in pieces]

    def _note(self, now: float, count: int, lost: int, old: int) -> None:
        if lost:
            self.lost, self._lost_at = self.lost + lost, now
        if old:
            self.late, self._late_at = self.late + old, now
        self.received += count


def measure_rate(arrivals: Sequence[Arrival]) -> float | None:
    """The rate of a device that does not state one, once it has sent for long enough."""
    counts = [(at, _span(pieces)) for at, pieces in arrivals if pieces]
    if len(counts) < 2 or counts[-1][0] - counts[0][0] < 3:
        return None
    clock = SampleClock(sum(count for _, count in counts[1:]) / (counts[-1][0] - counts[0][0]))
    for at, count in counts:
        clock.advance(at, count)
    return clock.measured and rounded_rate(clock.measured)


def rounded_rate(rate: float) -> float:
    """The same device should give the same figure each time."""
    nearest = min(_COMMON_RATES, key=lambda common: abs(rate / common - 1))
    if abs(rate / nearest - 1) < 0.01:
        return float(nearest)
    short = float(f"{rate:.2g}")
    return short if abs(rate / short - 1) < 0.003 else float(f"{rate:.4g}")


def _span(pieces: Sequence[Piece]) -> int:
    return sum(piece.lost + len(piece.samples) for piece in pieces)
