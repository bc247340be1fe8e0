"""What every device shares: choosing channels, pacing reads, and reconnecting for ever."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from emg_driver.devices.intake import Arrival, Intake, Piece, measure_rate
from emg_driver.devices.kind import listen_for_kind
from emg_driver.formats import ReadOptions
from emg_driver.formats.rules.channels import live_channels
from emg_driver.sources import Source
from emg_runtime.channels import choose_channels
from emg_runtime.errors import UserError
from emg_runtime.samples import ENVELOPE, LIVE, LOOSE, RAW, SIMULATED, Block, Stream

WAIT = 0.05  # Seconds for which `receive` may wait.
EMULATOR = "myoros emulator"  # How one names itself, where a protocol has room for that.
_READ_PERIOD = 0.0125  # More blocks than this only cost CPU.
_RETRY_PERIOD = 0.25
_SLOWEST_RAW = 100.0  # Hz.
_LONGEST_MEASURING = 12.0
_OPENING, _LONGEST_OPENING = 100, 2.0  # Samples and seconds that tell a clock from a channel.


class Offer(NamedTuple):
    """What a device says about itself. A rate of None is measured."""

    names: list[str]
    rate: float | None
    unit: str


class Device(Source):
    """A driver gives `connect`, `receive` and `disconnect`. Its constructor opens nothing.

    They raise UserError or one of `errors`. That ends the run only in the first `connect`.
    """

    keeps_time = True
    errors: tuple[type[Exception], ...] = (OSError,)
    layout = ""  # How its electrodes lie, if that is known; see Stream.
    may_send_clock = False  # True: a time or a counter may be among its unnamed columns.
    patience = 5.0  # Seconds of silence after which the connection is made anew.

    def __init__(self, title: str, options: ReadOptions) -> None:
        rate = _SLOWEST_RAW if options.rate is None else options.rate
        Stream(rate, 1, options.unit, options.kind or RAW)  # Refuses bad options now.
        self.title, self.options = title, options
        self.notes: list[str] = []  # What was left out or set, for `doctor`.
        self._ending = threading.Event()
        self._blocks: deque[tuple[Block, float]] = deque()
        self._reconnecting: threading.Thread | None = None
        self._trouble = ""
        self._read_at = self._heard_at = 0.0

    def connect(self) -> Offer:
        """Start the stream. Wait with `within`, so that Ctrl-C is heard."""
        raise NotImplementedError

    def receive(self) -> list[Piece]:
        """Everything that has arrived. Wait at most WAIT for the first of it."""
        raise NotImplementedError

    def disconnect(self) -> None:
        """Release whatever is held, also after a `connect` that failed half way."""
        raise NotImplementedError

    def note_origin(self, emulated: bool) -> None:
        """Call in `connect`. What an emulator sends counts as simulated."""
        self.origin = SIMULATED if emulated else LIVE

    def within(self, seconds: float) -> Iterator[float]:
        """Yield the time that has passed, until it is up or the run is ending."""
        began = time.monotonic()
        while (passed := time.monotonic() - began) < seconds and not self._ending.is_set():
            yield passed

    def open(self) -> Stream:
        arrivals: list[Arrival] = []
        try:
            self._offer = offer = self.connect()
            self._choose(offer, arrivals)
            rate = self.options.rate or offer.rate or self._measure(arrivals)
            kind = self.options.kind or self._kind(rate, arrivals)
        except self.errors as error:
            raise UserError(
                f"Cannot start {self.title}: {_reason(error)}. Check its connection and power."
            ) from error
        names = tuple(offer.names[it] for it in self._chosen)
        layout = self.options.layout or (self.layout if len(names) == len(offer.names) else LOOSE)
        self.stream = Stream(rate, len(names), self.options.unit or offer.unit, kind, names, layout)
        self.intake = Intake(self.stream, self.title)
        self._heard_at = time.monotonic()
        for at, pieces in arrivals:
            for block, taken in self.intake.take(at, pieces):
                self._blocks.append((Block(block.samples, block.gap, True, block.lost), taken))
        return self.stream

    def read(self) -> Block:
        if not self._blocks:
            self._fetch()
        if not self._blocks:
            return Block(np.empty((0, self.stream.channels), np.float32))
        block, self.taken_at = self._blocks.popleft()
        return block

    def interrupt(self) -> None:
        self._ending.set()

    def close(self) -> None:
        self.interrupt()
        if self._reconnecting:
            self._reconnecting.join()
        self._let_go()

    def fault(self) -> str:
        if not self._trouble and self._silence() > 1.0 + 2 / self.stream.rate:
            return f"No samples come from {self.title}, so the robot holds. Check power and cable."
        return self._trouble or self.intake.fault()

    def warning(self) -> str:
        return self.intake.warning(time.monotonic())

    def _choose(self, offer: Offer, arrivals: list[Arrival]) -> None:
        """By the rule for files. What is heard meanwhile is added to `arrivals`."""
        if self.options.channels:
            self._chosen = choose_channels(self.options.channels, offer.names)
            return
        self._chosen = list(range(len(offer.names)))
        opening, heard = np.empty((0, len(offer.names))), []
        for _ in self.within(_LONGEST_OPENING if self.may_send_clock else 0):
            heard.append(arrival := self._next_arrival())
            opening = np.concatenate([opening, *(it.samples for it in arrival[1])])
            if len(opening) >= _OPENING:
                break
        self._chosen = live_channels(offer.names, opening, self.notes)
        for at, pieces in heard:
            own = [Piece(np.take(it.samples, self._chosen, axis=1), it.lost) for it in pieces]
            arrivals.append((at, own))

    def _silence(self) -> float:
        return self._read_at - self._heard_at

    def _fetch(self) -> None:
        if self._reconnecting:
            self._reconnecting.join(WAIT)
            if self._reconnecting.is_alive() or self._ending.is_set():
                return
            self._reconnecting, self._heard_at = None, time.monotonic()
            self.intake.resume()
        losses: tuple[type[Exception], ...] = (UserError, *self.errors)
        try:
            now, pieces = self._next_arrival()
        except losses as error:
            self._lose(_reason(error))
            return
        if pieces:
            self._trouble, self._heard_at = "", now
            self._blocks += self.intake.take(now, pieces)
        elif self._silence() > self.patience:
            self._lose(f"no sample for {self.patience:g} s")

    def _next_arrival(self) -> Arrival:
        time.sleep(max(0.0, self._read_at + _READ_PERIOD - time.monotonic()))
        pieces = self.receive()
        self._read_at = time.monotonic()
        with np.errstate(over="ignore", invalid="ignore"):
            return self._read_at, [
                Piece(np.ascontiguousarray(samples[:, self._chosen], np.float32), lost)
                for samples, lost in pieces
                if len(samples)
            ]

    def _kind(self, rate: float, arrivals: list[Arrival]) -> str:
        if rate < _SLOWEST_RAW:
            return ENVELOPE
        return listen_for_kind(rate, arrivals, (self._next_arrival() for _ in self.within(1.0)))

    def _measure(self, arrivals: list[Arrival]) -> float:
        for _ in self.within(_LONGEST_MEASURING):
            arrivals.append(self._next_arrival())
            if rate := measure_rate(arrivals):
                return rate
        raise UserError(
            f"Too few samples come from {self.title} to measure its rate. Check that it keeps "
            "sending, and give its samples per second with --rate."
        )

    def _lose(self, reason: str) -> None:
        self._trouble = f"Lost {self.title} ({reason}). The robot holds until it is back."
        self._reconnecting = threading.Thread(target=self._reconnect, daemon=True)
        self._reconnecting.start()

    def _reconnect(self) -> None:
        while True:
            self._let_go()
            if self._ending.wait(_RETRY_PERIOD):
                return
            try:
                if (offer := self.connect()) == self._offer:
                    return
                reason = (
                    f"It now gives {_describe(offer)}, but gave {_describe(self._offer)}. "
                    "Put the first one back, or start the rig again."
                )
            except Exception as error:  # Whatever a vendor's library raises, the rig must live.
                reason = f"{_reason(error)}."
            self._trouble = f"Lost {self.title}; the robot holds until it is back. {reason}"

    def _let_go(self) -> None:
        with suppress(UserError, *self.errors):
            self.disconnect()


def _reason(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".") or type(error).__name__


def _describe(offer: Offer) -> str:
    return ", ".join(offer.names) + (f" at {offer.rate:g} Hz" if offer.rate else "")
