"""The one rule that tells channels from the other columns, in files and in live sources."""

import re
from collections.abc import Sequence

import numpy as np

from emg_driver.formats.columns import Column, Role, column, fold, is_unit, signal_unit, word_set
from emg_driver.formats.rules.unnamed import runs_like_a_clock
from emg_runtime.channels import listed
from emg_runtime.samples import VOLTS_PER_UNIT

_FEATURES = word_set(
    "mav rms wl zc ssc wamp var variance std sd mean iav ssi mnf mdf dasdv aac skew skewness kurt "
    "kurtosis min max ar"
)
_PROCESSED = _FEATURES | word_set(
    "filtered filter filt bandpass highpass lowpass notch notched clean cleaned rectified rect abs "
    "envelope env smooth smoothed avg average normalized normalised norm scaled processed "
    "activated active activation onset threshold"
)
_NUMBERED = re.compile(r"(ch|chan|channel|electrode)[\W_]*\d+\b.*")
_FEWEST_NUMBERED = 4


def channels_among(columns: list[Column], notes: list[str]) -> list[Column]:
    """The channels. `notes` gets a sentence on each column that might have been one."""
    unknown = [it for it in columns if it.role is Role.UNKNOWN]
    chosen = [it for it in columns if it.role is Role.EMG]

    def leave(others: list[Column], why: str) -> list[Column]:
        if others:
            names = listed((it.name for it in others), 6)
            notes.append(f"{why} {names}. --channels takes any by name.")
        return [it for it in chosen if it not in others]

    if chosen:
        leave(unknown, "Only the channels that are called EMG were taken, not")
        return leave(_copies(chosen), "Left out as processed copies:")
    chosen = unknown
    chosen = leave(_copies(chosen), "Left out as processed copies:")
    numbered = [it for it in chosen if it.named and _NUMBERED.fullmatch(fold(it.name))]
    if len(numbered) >= max(_FEWEST_NUMBERED, len(chosen) / 2):
        others = [it for it in chosen if it not in numbered]
        chosen = leave(others, "Only the numbered channels were taken, not")
    if any(signal_unit(it.unit) in VOLTS_PER_UNIT for it in chosen):
        others = [it for it in chosen if "%" in it.name + it.unit and not signal_unit(it.unit)]
        chosen = leave(others, "Left out as no voltages:")
    return chosen


def features_among(chosen: list[Column]) -> list[str]:
    """The kinds of feature, if these columns are features of windows and no signal."""
    kinds = [_FEATURES.intersection(_words(it.name)) for it in chosen]
    found = sorted(set().union(*kinds))
    return found if len(found) > 1 and sum(map(bool, kinds)) > len(chosen) / 2 else []


def live_channels(names: Sequence[str], opening: np.ndarray, notes: list[str]) -> list[int]:
    """The same for a device. `opening` is its first (samples, columns), if it may send a clock.

    A column that holds is kept: here it is a dead electrode, which must be seen.
    """
    columns = [column(name, opening[:, at]) for at, name in enumerate(names)]
    for each in columns:
        each.named = not re.fullmatch(r"ch\d+", each.name)
        if each.role is Role.UNKNOWN and runs_like_a_clock(each.values):
            each.role = Role.TIME
    chosen = channels_among(columns, notes) or columns
    others = [it for it in columns if it not in chosen and it.role not in (Role.EMG, Role.UNKNOWN)]
    if others:
        told = listed(f"{it.name} ({it.role.value})" for it in others)
        notes.append(f"Left out as no EMG: {told}. --channels takes any by name.")
    return [columns.index(it) for it in chosen]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)))


def _copies(columns: list[Column]) -> list[Column]:
    """Those whose name is another's with a word for processing: `CH1 RMS` beside `CH1`."""
    words = {it: _words(it.name) for it in columns}

    def stem(each: Column) -> tuple[str, ...]:
        idle = {*_PROCESSED, "raw", *_words(each.unit)}
        return tuple(it for it in words[each] if it not in idle and not (it[1:] and is_unit(it)))

    plain = {stem(it) for it in columns if _PROCESSED.isdisjoint(words[it])}
    return [it for it in columns if not _PROCESSED.isdisjoint(words[it]) and stem(it) in plain]
