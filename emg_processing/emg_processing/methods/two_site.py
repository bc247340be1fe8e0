"""Two-site control, as clinics fit it: a threshold and a gain for each of two electrodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from emg_processing.decoding.contract import RATE, Axis, BaseMethod, Decoder, Progress, Verdict
from emg_processing.decoding.drives import usual_drive_classes
from emg_processing.decoding.sites import Site
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.learning.examples import read_all
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import COCONTRACTION, GRIP, OPPOSITES
from emg_runtime.recording import RESTING, Recording, is_rest
from emg_runtime.samples import RAW
from emg_runtime.settings import setting

_CLASSES = (RESTING[0], *OPPOSITES[GRIP], COCONTRACTION)
_ABOVE_REST = 0.15  # A threshold lies this share of the way from rest to the contraction.
_FAINT = 0.2  # Of the largest rise.
_BOTH = 0.6  # Both sites at this share of their full level are a co-contraction.
_BORDERS = np.radians([15, 75])
_SETTLING_SECONDS = 0.1  # One site always rises first, so nothing counts sooner.
_REMEDY = "Record ten seconds with cues: neutral, then fist and open twice each."


@dataclass(frozen=True)
class TwoSiteOptions:
    window: float = setting(0.15, "Seconds over which a level is measured.", (0.02, 2))
    hop: float = setting(0.025, "Seconds from one decision to the next.", (0.005, 1))


class TwoSite(BaseMethod):
    # The model's rows are the closing and the opening site.
    Options = TwoSiteOptions
    detects_activity = True
    ndims: ClassVar = {"channels": 1, "thresholds": 1, "full": 1}

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        window, hop = self.samples_in(self.options.window), self.samples_in(self.options.hop)
        if self.stream.kind != RAW:
            return Windowing(window, hop, window)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        return np.sqrt(np.square(windows).mean(axis=-1))

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics[:, model["channels"]].astype(np.float32)

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        if self.stream.channels < 2:
            raise UserError("Two-site control needs two channels. For one, use --method bursts.")
        holds = read_all(recordings, untrained, progress)
        closing, opening = drives or usual_drive_classes(untrained.classes)
        groups = [
            [it.statistics for it in holds if is_rest(it.cue.name)],
            *([it.statistics for it in holds if it.cue.name == own] for own in (closing, opening)),
        ]
        if not all(groups):
            raise UserError(f"Two-site control needs rest, a closing and an opening. {_REMEDY}")
        rest, *made = (np.concatenate(it).astype(float) for it in groups)
        quiet = np.median(rest, axis=0)
        levels = np.array([np.quantile(it, 0.7, axis=0) for it in made])
        rises = np.maximum(levels - quiet, 0)
        # The pair on which the two gestures differ most. A faint channel differs little.
        gains = np.log(rises + _FAINT * rises.max() + 1e-30)
        contrast = np.subtract.outer(gains[0] - gains[1], gains[0] - gains[1])
        channels = np.array(np.unravel_index(contrast.argmax(), contrast.shape))
        full, quiet = levels[[0, 1], channels], quiet[channels]
        if not (contrast.max() > 0 and (full > 1.3 * quiet).all()):
            raise UserError(
                f"No two electrodes tell {closing} from {opening} and from rest. Put one on the "
                f"flexors and one on the extensors. {_REMEDY}"
            )
        restless = np.minimum(np.quantile(rest[:, channels], 0.8, axis=0), (quiet + full) / 2)
        thresholds = np.maximum(quiet + _ABOVE_REST * (full - quiet), restless)
        # What a plain gesture puts on the other site must never pass for a co-contraction.
        shares = [(it[:, channels] - thresholds) / (full - thresholds) for it in made]
        both = max(_BOTH, *(1.2 * np.quantile(it.min(axis=1), 0.95) for it in shares))
        # Each gesture excites the other site too, and seldom equally: the border lies half way.
        balance = np.mean([np.median(np.arctan2(*it.clip(0).T[::-1])) for it in shares])
        model = {"channels": channels, "thresholds": thresholds, "full": full}
        model["balance"] = np.array(np.tan(np.clip(balance, *_BORDERS)))
        classes = (_CLASSES[0], closing, opening, COCONTRACTION)
        return replace(untrained, classes=classes, model=model | {"both": np.array(both)})

    def sites(self, profile: Profile) -> list[Site]:
        columns = (profile.model[it].tolist() for it in ("channels", "thresholds", "full"))
        return [Site(*it) for it in zip(("closing", "opening"), *columns, strict=True)]

    def with_sites(self, profile: Profile, sites: Sequence[Site]) -> Profile:
        thresholds, full = np.array([(it.threshold, it.full) for it in sites], float).T
        if not ((thresholds >= 0) & (thresholds < full)).all():
            raise UserError("A site's full-speed level must lie above its threshold. Raise it.")
        model = profile.model | {"thresholds": thresholds, "full": full}
        return replace(profile, model=model, held_out_accuracy=None)

    def make_decoder(self, profile: Profile) -> Decoder:
        return TwoSiteDecoder(profile)

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        return (Axis(GRIP, "", -1.0, 1.0, 0.0, RATE),)

    def try_out(self, profile: Profile) -> None:
        sites = self.sites(profile)
        fit = all(0 <= it.threshold < it.full for it in sites)
        fit &= all(profile.model[it].item() > 0 for it in ("both", "balance"))
        if not fit or len(profile.classes) != len(_CLASSES):
            raise ValueError("The arrays do not fit the header.")
        self.features(np.ones((1, self.stream.channels)), profile.model)


class TwoSiteDecoder(Decoder):
    """The stronger site wins. After a co-contraction nothing moves until both have relaxed."""

    def __init__(self, profile: Profile) -> None:
        model, self._classes = profile.model, profile.classes
        self._thresholds, self._spans = model["thresholds"], model["full"] - model["thresholds"]
        self._both, self._balance = model["both"].item(), model["balance"].item()
        self._needed = round(_SETTLING_SECONDS * profile.stream.rate / profile.windowing.hop)
        self._best = self._run = 0
        self._locked = self._settled = False

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        return list(map(self._decide, moments, features))

    def _decide(self, moment: Moment, levels: np.ndarray) -> Verdict:
        if moment.gap or moment.doubt:
            self._run, self._locked = 0, False
        if moment.doubt:
            return Verdict()
        closing, opening = ((levels - self._thresholds) / self._spans).tolist()
        if max(closing, opening) <= 0:
            best, self._locked = 0, False
        elif self._locked or min(closing, opening) > self._both:
            best = 3
        else:
            best = 1 if self._balance * closing > opening else 2
        self._best, self._run = best, self._run + 1 if best == self._best else 1
        # With the other site on its way up too, a co-contraction may be coming.
        wary = best != 3 and min(closing, opening) > self._both / 3
        lasted = self._run > self._needed * (1 + wary)
        self._settled = settled = lasted or not best or (self._settled and self._run > 1)
        self._locked |= settled and best == 3
        speed = (0.0, min(closing, 1.0), -min(opening, 1.0), 0.0)[best] if settled else 0.0
        name, scores = self._classes[best], np.eye(len(_CLASSES))[best]
        return Verdict(name, 1.0, False, name if settled else "", scores, {GRIP: speed})
