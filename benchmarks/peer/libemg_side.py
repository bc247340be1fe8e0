"""LibEMG as its online classifier works, without the socket: filter, extract, predict."""

from collections.abc import Callable
from itertools import count, pairwise
from typing import Any

import numpy as np
from libemg.emg_predictor import EMGClassifier
from libemg.feature_extractor import FeatureExtractor
from libemg.filtering import Filter
from libemg.utils import get_windows

# Features, and the window in seconds, for each method of ours that they stand against.
RIVALS = {"hudgins": (["MAV", "WL", "ZC", "SSC"], 0.25), "default": (["WENG"], 0.26)}
HOP_SECONDS = 0.025
NAMES = {"activity": "ACT", "mobility": "MOB", "complexity": "COMP"}
FOLDS = 4


class Decoder:
    def __init__(self, path: str, method: str) -> None:
        rate = int(np.load(path)["rate"])
        self._names, seconds = RIVALS[method]
        self._window, self._hop = round(seconds * rate), round(HOP_SECONDS * rate)
        self._options = {"WENG_fs": rate}
        self._filter, self._extractor = Filter(rate), FeatureExtractor()
        self._filter.install_filters({"name": "highpass", "cutoff": 20, "order": 2})
        self._filter.install_filters({"name": "notch", "cutoff": 60, "bandwidth": 2})
        features, labels = self._labelled([path], 2 * self._hop)
        self._classifier = EMGClassifier("LDA")
        self._classifier.fit({"training_features": features, "training_labels": labels})

    def accuracy(self, paths: list[str]) -> float:
        features, labels = self._labelled(paths, self._hop)
        return float((self._classifier.model.predict(features) == labels).mean())

    def live(self, signal: np.ndarray, start: int) -> Callable[[], Any]:
        firsts, model = count(start * self._hop, self._hop), self._classifier.model

        def decide() -> Any:
            first = next(firsts)
            filtered = self._filter.filter(signal[first : first + self._window])
            return model.predict_proba(self._features(filtered.T[None]))

        return decide

    def offline(self, signal: np.ndarray) -> np.ndarray:
        windows = get_windows(self._filter.filter(signal), self._window, self._hop)
        return self._classifier.model.predict_proba(self._features(windows)).argmax(axis=1)

    def _features(self, windows: np.ndarray) -> np.ndarray:
        return self._extractor.extract_features(self._names, windows, self._options, array=True)

    def _labelled(self, paths: list[str], hop: int) -> tuple[np.ndarray, np.ndarray]:
        features, labels = [], []
        for file in map(np.load, paths):
            emg, label, trial = file["emg"].astype(float), file["label"], file["trial"]
            edges = [0, *(np.flatnonzero(np.diff(trial)) + 1), len(trial)]
            for start, stop in pairwise(edges):
                if stop - start >= self._window:
                    windows = get_windows(self._filter.filter(emg[start:stop]), self._window, hop)
                    features.append(self._features(windows))
                    labels += [label[start]] * len(windows)
        return np.concatenate(features), np.array(labels)


def compare(people: list[list[str]], sets: list[str], models: list[str]) -> list[float]:
    """As a careful user would: each set is extracted once, for all the folds and models."""
    extractor, scores = FeatureExtractor(), []
    for paths in people:
        windows, labels, folds, taught = _windows(paths)
        for name in sets:
            names = extractor.get_feature_groups()[name.upper()]
            features = extractor.extract_features(names, windows, {"WAMP_threshold": 2.0}, True)
            for model in models:
                for fold in range(FOLDS):
                    train, test = (folds != fold) & taught, folds == fold
                    options = {"reg_param": 1e-3} if model == "qda" else None
                    classifier = EMGClassifier(model.upper(), options)
                    classifier.fit(
                        {"training_features": features[train], "training_labels": labels[train]}
                    )
                    scores.append(np.mean(classifier.run(features[test])[0] == labels[test]))
    return np.reshape(scores, (len(people), -1, FOLDS)).mean(axis=(0, 2)).tolist()


def feature(name: str, rate: int) -> Callable[[np.ndarray], np.ndarray]:
    extractor, own = FeatureExtractor(), NAMES.get(name, name.upper())
    names = extractor.get_feature_groups().get(own, [own])
    options = {f"{it}_fs": rate for it in ("WENG", "MNF", "MDF")} | {"WAMP_threshold": 2.0}
    return lambda windows: extractor.extract_features(names, windows, options, array=True)


def _windows(paths: list[str]) -> list[np.ndarray]:
    """Windows, labels, folds, and which windows are learned from: every other, as in myoros."""
    parts, seen = [], []
    for file in map(np.load, paths):
        emg, label, trial, rate = (file[it] for it in ("emg", "label", "trial", "rate"))
        filters = Filter(int(rate))
        filters.install_filters({"name": "highpass", "cutoff": 20, "order": 2})
        filters.install_filters({"name": "notch", "cutoff": 60, "bandwidth": 2})
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(trial)) + 1), len(trial)]):
            signal = filters.filter(emg[start:stop].astype(float))
            windows = get_windows(signal, int(0.25 * rate), int(HOP_SECONDS * rate))
            same, fold = np.ones(len(windows), int), seen.count(label[start]) % FOLDS
            parts.append((windows, label[start] * same, fold * same, same.cumsum() % 2 == 1))
            seen.append(label[start])
    return [np.concatenate(it) for it in zip(*parts, strict=True)]
