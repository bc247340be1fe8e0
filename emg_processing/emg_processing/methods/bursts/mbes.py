"""The modelling-based classifier: a burst is the gesture whose curve fits it best."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from emg_processing.decoding.bursts import Burst
from emg_processing.decoding.contract import Progress
from emg_processing.dsp.filters import MAINS
from emg_processing.methods.bursts import base, detection
from emg_processing.methods.bursts.base import BurstMethod, Judgement, threshold_arrays
from emg_processing.methods.bursts.curves import fit_curves
from emg_processing.methods.bursts.detection import Envelope, Threshold
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import ENVELOPE, VOLTS_PER_UNIT

GESTURES = ("index", "one_by_one", "all_fingers")  # In the order of their curves.
THRESHOLD_VOLTS = 0.0099
LEAST_R_SQUARED = 0.9
POOR_FIT = "no curve fits it"


class Mbes(BurstMethod):
    published = True
    needs_labels = False

    def judge(self, burst: Burst, profile: Profile) -> Judgement:
        scores = np.clip(_r_squared(burst), 0, 1)
        return Judgement(scores, POOR_FIT if scores.max() < LEAST_R_SQUARED else "")

    def untrained(self) -> Profile:
        """The published threshold, or, where that means nothing, one from the first seconds."""
        windowing = self.windowing(None, MAINS[0])
        model = threshold_arrays(self._published_threshold())
        return Profile(self.spec, GESTURES, self.stream, windowing, model)

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        """Keeps the published threshold if it parts rest from bursts, and else learns one."""
        labels = {name for recording in recordings for name in recording.classes}
        if unknown := set(untrained.classes) - labels - set(GESTURES):
            raise UserError(
                f"No recording has the class {min(unknown)!r}. Correct --classes, or leave it out."
            )
        envelopes = [base.envelope_of(recording, untrained) for recording in recordings]
        rate, threshold = base.envelope_rate(untrained), self._published_threshold()
        values = np.concatenate([envelope.values for envelope in envelopes])
        floor = detection.from_rest(detection.quietest(values, rate))
        if not floor.rest.mean() + floor.start < threshold.start < values.mean(axis=1).max() / 4:
            threshold = detection.learn_threshold(envelopes, rate)
        classes = _curve_names(untrained.classes, envelopes, threshold, rate)
        return replace(untrained, classes=classes, model=threshold_arrays(threshold))

    def _published_threshold(self) -> Threshold:
        stream = self.stream
        known = stream.kind == ENVELOPE and stream.unit in VOLTS_PER_UNIT
        level = THRESHOLD_VOLTS / VOLTS_PER_UNIT[stream.unit] if known else 0.0
        return Threshold(np.zeros(stream.channels), level, level)


def _r_squared(burst: Burst) -> np.ndarray:
    return np.array([fit.r_squared for fit in fit_curves(burst.envelope.mean(axis=1))])


def _curve_names(
    labels: Sequence[str], envelopes: list[Envelope], threshold: Threshold, rate: float
) -> tuple[str, ...]:
    """Labels other than the paper's gestures go to the curves that their bursts most often take."""
    labels = [name for name in labels if not is_rest(name)]
    if set(labels) & set(GESTURES):
        return GESTURES
    wins = np.zeros((len(labels), len(GESTURES)))
    for name, burst in base.cued_bursts(envelopes, threshold, rate):
        if name in labels:
            wins[labels.index(name), _r_squared(burst).argmax()] += 1
    names = list(GESTURES)
    for label, curve in zip(*linear_sum_assignment(wins, maximize=True), strict=True):
        names[curve] = labels[label]
    return tuple(names)
