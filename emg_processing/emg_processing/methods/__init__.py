"""The built-in methods, and the base class of a window classifier."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_processing.decoding.classifier import Verdicts, WindowClassifier
from emg_processing.decoding.contract import Progress
from emg_processing.decoding.meaning import LearnsEverydayLife
from emg_processing.learning.examples import brief_classes, examples_of, read_all, thin, with_drives
from emg_processing.profile import Arrays, Examples, Profile
from emg_runtime.recording import Recording

__all__ = ["BUILT_IN", "DEFAULT_METHOD", "Arrays", "Examples", "Method", "Verdicts"]

DEFAULT_METHOD = "covariance"
BUILT_IN = {
    "covariance": "emg_processing.methods.covariance:Covariance",
    "meattini": "emg_processing.methods.meattini:Meattini",
    "hudgins": "emg_processing.methods.hudgins:Hudgins",
    "custom": "emg_processing.methods.custom.method:Custom",
    "kim": "emg_processing.methods.kim.method:Kim",
    "noh": "emg_processing.methods.noh.method:Noh",
    "mbes": "emg_processing.methods.bursts.mbes:Mbes",
    "bursts": "emg_processing.methods.bursts.learned:Bursts",
    "proportional": "emg_processing.methods.proportional.method:Proportional",
    "two_site": "emg_processing.methods.two_site:TwoSite",
    "ison": "emg_processing.methods.ison:Ison",
}


class Method(WindowClassifier):
    """A window classifier that learns from labelled windows.

    A subclass gives `windowing`, `statistics`, `features`, `fit` and `classify`.
    """

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        repetitions = read_all(recordings, untrained, progress)
        examples = examples_of(repetitions, untrained.classes)
        about = untrained.about | {"windows": np.bincount(examples.labels).tolist()}
        profile = replace(untrained, model=self.fit(examples), examples=thin(examples), about=about)
        if isinstance(self, LearnsEverydayLife):
            profile = replace(profile, brief=brief_classes(repetitions, profile.classes))
        return with_drives(profile, repetitions, drives)
