"""Fits a model to a ring of electrodes that has turned by whole electrodes, or been mirrored."""

from dataclasses import replace

import numpy as np

from emg_processing.adaptation.result import SURE, Adaptation
from emg_processing.profile import Profile
from emg_runtime.recording import is_rest

_CLEAR = 2.0  # A rival placing that is this many times as far off leaves no doubt.


def turned(
    profile: Profile, pairs: tuple[np.ndarray, ...], seen: dict[int, np.ndarray]
) -> Adaptation:
    """`seen` has the mean features of some classes now; `pairs` the channels of each feature.

    The model keeps its gain, since a short recording cannot tell that from effort.
    """
    count, means = profile.stream.channels, profile.model["means"]
    places = np.zeros((count, count), int)
    places[pairs] = places[pairs[::-1]] = np.arange(len(pairs[0]))
    level = (pairs[0] == pairs[1]) / np.sqrt(count)

    def columns(shift: int, way: int) -> np.ndarray:
        before = way * (np.arange(count) - shift) % count
        return places[before[pairs[0]], before[pairs[1]]]

    def misfit(placing: tuple[int, int]) -> float:
        off = np.array([now - means[label, columns(*placing)] for label, now in seen.items()])
        return float(np.square(off).sum() - np.square(off @ level).sum())

    placings = [(shift, way) for way in (1, -1) for shift in range(count)]
    (shift, way), rival = sorted(placings, key=misfit)[:2]
    ratio = misfit(rival) / max(misfit((shift, way)), 1e-9)
    confidence = float(np.clip(np.log(max(ratio, 1)) / np.log(_CLEAR), 0, 1) / 2 + 0.5)
    order, centres = columns(shift, way), profile.model["centres"]
    centres = centres.reshape(len(centres), -1, len(order))[..., order].reshape(centres.shape)
    model = profile.model | {"centres": centres, "means": means[:, order]}
    unseen = [it for at, it in enumerate(profile.classes) if at not in seen and not is_rest(it)]
    add = next(iter(unseen), "") if confidence < SURE else ""
    degrees = (360 * shift / count + 180) % 360 - 180
    return Adaptation(replace(profile, model=model), degrees, way < 0, 1.0, confidence, add)
