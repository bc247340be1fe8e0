"""A simulated wearer behind someone else's driver."""

import threading
import time

import numpy as np

from emg_driver.sim.forearm import Forearm
from emg_runtime.ros.messages import block_message
from emg_runtime.samples import Block, Stream


class Wearer:
    """Publishes on emg/raw, once the rig is ready. `doing` is a gesture, nan or silent."""

    def __init__(self, bench, probe, channels=8, origin="simulated", rate=1000):
        self.doing, self.origin, self.sent = "neutral", origin, 0
        self.stream = Stream(rate, channels, "V")
        self._output, self._ending = probe.publisher("emg/raw"), threading.Event()
        self._probe = probe.listen("emg/gesture")
        probe.next("rig/state", lambda it: it.ready)
        thread = threading.Thread(target=self._run)
        thread.start()
        bench.callback(thread.join)
        bench.callback(self._ending.set)

    def keep(self, gesture, seconds):
        """Return once this much of the gesture has been through the rig."""
        self.doing, due = gesture, self.sent + seconds * self.stream.rate
        self._probe.next("emg/gesture", lambda it: it.tick.sample >= due)

    def _run(self):
        stream, count = self.stream, round(self.stream.rate / 20)
        forearm, due = Forearm(stream.rate, stream.channels), time.monotonic()
        while not self._ending.wait(max((due := due + 0.05) - time.monotonic(), 0)):
            doing = self.doing
            if doing != "silent":
                samples = forearm.contract(count, "open" if doing == "nan" else doing, 0.5, 0)
                block = Block(samples * (np.nan if doing == "nan" else 1))
                self._output.publish(block_message(block, stream, self.sent, 0, self.origin))
                self.sent += count
