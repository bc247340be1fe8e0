"""The simulated wearer before a machine, with no ROS."""

from functools import cache

from emg_driver.formats import ReadOptions
from emg_driver.sim.forearm import Forearm
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.stages import FeatureStage
from emg_processing.learning.training import fit
from emg_runtime.recording import Recording
from emg_runtime.samples import Block

RATE, HOP = 200, 0.025
WEARER = SimulatedWearer("", ReadOptions(RATE, "8"))


@cache
def taught(method):
    return fit([WEARER.perform("two_site" if method == "two_site" else "axes")], method)


def held(gesture, effort, seconds=2):
    samples = Forearm(RATE, 8, take=5).contract(RATE * seconds, gesture, effort, 0)
    return Recording(gesture, samples, WEARER.stream)


class Steered:
    def __init__(self, machine, profile):
        self.machine, self._forearm, self._first = machine, Forearm(RATE, 8, take=6), 0
        self._stage = FeatureStage(profile, WEARER.stream, "the wearer")
        machine.follow_profile(profile)

    def hold(self, gesture, effort, seconds, late=False):
        """The machine's axes at each decision."""
        samples, values = self._forearm.contract(round(seconds * RATE), gesture, effort, 0), []
        for moment, _, features in self._stage.process(Block(samples, late=late), self._first):
            self.machine.step(moment, features, HOP)
            values.append(getattr(self.machine, "values", None))
        self._first += len(samples)
        return values
