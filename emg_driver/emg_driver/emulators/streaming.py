"""What every emulated sensor shares: a sampling clock, a wearer, and faults on command."""

import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Self

import numpy as np

from emg_driver.emulators.performer import Performer
from emg_driver.protocol import USUAL_EFFORT
from emg_runtime.errors import UserError
from emg_runtime.parameters import convert
from emg_runtime.recording import Recording

FAULTS = {
    "silent": "nothing is sent, and those samples are lost",
    "stall": "nothing is sent, and the backlog follows when it is mended",
    "bursts": "samples come twice a second",
    "slow": "the rate is 60 % of what it should be",
    "garbage": "only noise and half packets",
    "damage": "one packet in fifty is short, long, repeated or out of order",
    "nan": "every value is NaN",
    "off": "every electrode is off, so the amplifiers are at their limit",
    "zeros": "every value is 0",
    "offset": "a large constant is added",
}
_TICK = 0.01
_BURST = 0.5
_LARGEST_BACKLOG = 1 << 22


class StreamingEmulator:
    """A context manager. A subclass turns samples into packets, and gets them to the host."""

    usage: str
    method = "default"
    faults: tuple[str, ...] = tuple(FAULTS)

    def __init__(self, performer: Performer) -> None:
        self.performer = performer
        self.made = 0  # Samples, whether or not they were sent.
        self._fault = ""
        self._backlog = bytearray()
        self._random = np.random.default_rng(0)
        self._lock = threading.RLock()
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self.plug()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.set()
        self._thread.join()
        self.unplug()

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        own = {"steer": self.steer, "unplug": self.unplug, "plug": self.plug, "mend": self.mend}
        return own | {name: partial(self.fault, name) for name in self.faults}

    def steer(
        self, gesture: str = "", effort: float = USUAL_EFFORT, cocontraction: float = 0.0
    ) -> None:
        """The simulated wearer holds a gesture. With none, it returns to its script."""
        effort = convert("The effort", effort, 0.0, (0, 1))
        self.performer.steer(gesture, effort, convert("Co-contraction", cocontraction, 0.0, (0, 1)))

    def fault(self, name: str) -> None:
        """Start one of FAULTS. It lasts until `mend`, or until another starts."""
        if name not in self.faults:
            raise UserError(f"There is no fault {name!r} here. Try: {', '.join(self.faults)}.")
        self._fault = name

    def mend(self) -> None:
        self._fault = ""

    def calibration(self) -> Recording:
        return self.performer.calibration()

    def plug(self) -> None:
        with self._lock:
            self._attach()

    def unplug(self) -> None:
        with self._lock:
            self._detach()
            self._backlog.clear()

    def _attach(self) -> None:
        raise NotImplementedError

    def _detach(self) -> None:
        raise NotImplementedError

    def _serve(self) -> bool:
        """Answer the host, without waiting. Return whether it should be sent samples."""
        raise NotImplementedError

    def _encode(self, samples: np.ndarray) -> list[bytes]:
        """`made` is the index of the first of them."""
        raise NotImplementedError

    def _send(self, data: bytes) -> int:
        """Return how many bytes were taken."""
        raise NotImplementedError

    def _pace(self) -> float:
        """Samples a second, just now."""
        return self.performer.stream.rate

    def _run(self) -> None:
        due, sent_at = 0.0, 0.0
        before = time.monotonic()
        while not self._ending.wait(_TICK):
            with self._lock:
                streaming, fault, now = self._serve(), self._fault, time.monotonic()
                due += (now - before) * self._pace() * (0.6 if fault == "slow" else 1)
                count, due, before = int(due), due % 1, now
                if not streaming:
                    self._backlog.clear()
                    continue
                packets = self._encode(self._spoil_values(self.performer.take(count), fault))
                self.made += count
                if fault != "silent" and len(self._backlog) < _LARGEST_BACKLOG:
                    self._backlog += b"".join(self._spoil_packets(packets, fault))
                if fault != "stall" and (fault != "bursts" or now - sent_at >= _BURST):
                    del self._backlog[: self._send(bytes(self._backlog))]
                    sent_at = sent_at if self._backlog else now

    def _spoil_values(self, samples: np.ndarray, fault: str) -> np.ndarray:
        low, high = self.performer.limits
        if fault == "offset":
            return np.minimum(samples + (high - low) / 4, high)
        constant = {"nan": np.nan, "off": high, "zeros": 0}.get(fault)
        return samples if constant is None else np.full_like(samples, constant)

    def _spoil_packets(self, packets: list[bytes], fault: str) -> list[bytes]:
        random = self._random
        if fault == "garbage":
            return [it[: len(it) // 2] + random.bytes(int(random.integers(1, 9))) for it in packets]
        if fault == "damage" and len(packets) > 1 and random.random() < len(packets) / 50:
            first, second, *rest = packets
            ways = [[first[:-3], second], [first[:-1] + b"\7\7" + first[-1:], second]]
            ways += [[first, first, second], [second, first]]
            return ways[random.integers(len(ways))] + rest
        return packets
