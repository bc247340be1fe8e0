"""One signal of a file, and what its name and unit say about it."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum

import numpy as np


class Role(Enum):
    EMG = "EMG"
    UNKNOWN = "unknown"  # Taken for EMG if no column is called so.
    TIME = "time"
    COUNTER = "counter"
    LABEL = "label"
    TRIAL = "trial"
    TARGET = "target"
    OTHER = "other"


@dataclass(eq=False)
class Column:
    name: str
    values: np.ndarray
    unit: str = ""  # As written in the file.
    rate: float | None = None
    role: Role = Role.UNKNOWN
    named: bool = True  # False: the name only tells the position.
    words: list[str] | None = None  # Of a column of text; the values index them, NaN for none.
    fault: str = ""  # Why the column cannot be used, if it is asked for.


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SIGNAL_UNITS = {
    **dict.fromkeys(("v", "volt", "volts"), "V"),
    **dict.fromkeys(("mv", "millivolt", "millivolts"), "mV"),
    **dict.fromkeys(("uv", "μv", "microvolt", "microvolts", "\ufffdv"), "uV"),
    **dict.fromkeys(("counts", "count", "adc", "adu", "lsb", "bits"), "counts"),
}
SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "millisec", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_OTHER_UNITS = word_set(
    "g m/s2 m/s^2 mm/s2 mm/s^2 m/s mm/s deg degrees ° rad deg/s °/s dps rad/s n nm nmm n.m n.mm "
    "kg lb lbs mm cm m ut μt gauss bpm °c degc kpa pa mmhg ohm kohm w boolean"
)
_EMG = word_set("emg semg iemg hdemg hdsemg exg emgs electromyography myoware")
_TIME = word_set(
    "time times timestamp timestamps stamp datetime date clock elapsed tiempo zeit temps"
)
# In order of preference: NinaPro's restimulus is its stimulus, corrected for the reaction time.
LABEL_WORDS = (
    *("label", "labels", "restimulus", "stimulus", "gesture", "gestures", "class", "cue"),
    *("movement", "target", "action", "pose"),
)
_OTHER = word_set(
    "acc accel accelerometer acceleration accx accy accz gyr gyro gyroscope gyrox gyroy gyroz mag "
    "magnetometer magx magy magz imu quat quaternion orientation roll pitch yaw euler angle "
    "goniometer force torque moment fsr pressure glove inclin position velocity temp temperature "
    "battery rssi ecg ekg eeg eog eda gsr ppg resp respiration marker markers trigger trig sync "
    "status event events annotations switch footswitch button digital impedance repetition "
    "rerepetition purpose rep subject participant session exercise effort rate fs frequency "
    "hr hrv heart pulse spo humidity baro altitude compass loadcell dynamometer quality"
)
# These mean something only as a whole name: an electrode may well lie on the index finger.
_COUNTER = word_set(
    "sample samples index idx counter count cnt seq nseq sequence frame sub subframe packet "
    "package row id n no nr num number i unnamed measurement measurements"
)
_BARE_OTHER = re.compile(
    r"(?:[agmfpq]|cop|rot|pos)?[xyz]|[fm]? ?[xyz]( axis)?|qw|other|not used|activity"
)


def fold(text: str) -> str:
    """The same for every letter case and Unicode form."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def tokens(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", fold(spaced))


def signal_unit(text: str) -> str:
    """V, mV, uV or counts, however it is spelled; otherwise empty."""
    return _SIGNAL_UNITS.get(fold(text).replace(" ", ""), "")


def is_unit(text: str) -> bool:
    unit = fold(text)
    return bool(signal_unit(unit)) or unit in (*SECONDS_PER_UNIT, *_OTHER_UNITS, "%")


def unit_in_name(name: str) -> str:
    """From `EMG 1 (mV)`, `X[s]`, `Biceps,uV` or `time_ms`."""
    name = unicodedata.normalize("NFKC", name)
    for inside in reversed(re.findall(r"[(\[]([^()\[\]]{1,20})[)\]]", name)):
        if is_unit(inside):
            return inside.strip()
    *before, last = re.split(r"[\s_,/]+", name.strip())
    # One letter after a name is more often a part of it, as in `sensor V`.
    plain = len(last) > 1 or name.rstrip()[-2:-1] in "_,/"
    is_given = signal_unit(last) or (is_unit(last) and f",{last}" in name)
    return last if before and plain and is_given else ""


def role_of(name: str, unit: str = "", about: str = "") -> Role:
    """`about` is the sensor or description, which counts where the name says nothing."""
    if fold(unit) in _OTHER_UNITS:
        return Role.OTHER
    words = tokens(name)
    # The last telling word decides: `EMG 1 Time Series` is a time, `EMG sensor: ACC X` no EMG.
    for word in reversed(words):
        if word in _EMG or word.startswith("emg") or word.endswith("emg"):
            return Role.EMG
        if word in _TIME or word.startswith("timestamp"):
            return Role.TIME
        if word in _OTHER:
            return Role.OTHER
        if word in LABEL_WORDS and not signal_unit(unit):
            return Role.LABEL
    bare = [word for word in words if word not in SECONDS_PER_UNIT]
    numbered = any(map(str.isdigit, name))
    if words and not numbered and not signal_unit(unit):
        if bare in ([], ["t"], ["ts"]) or (bare == ["x"] and fold(unit) in SECONDS_PER_UNIT):
            return Role.TIME
        if bare[0] == "trial" and _COUNTER.issuperset(bare[1:]):
            return Role.TRIAL
        if _COUNTER.issuperset(bare):
            return Role.COUNTER
    # Numbered x1, x2 … are a data set's usual names for its channels; Fx1 is a force plate's.
    stem = " ".join(word for word in words if not is_unit(word))
    if _BARE_OTHER.fullmatch(stem) and not (numbered and len(stem) == 1):
        return Role.OTHER
    told = role_of(about) if about else Role.UNKNOWN
    return told if told in (Role.EMG, Role.OTHER) else Role.UNKNOWN


def column(
    name: str, values: np.ndarray, unit: str = "", rate: float | None = None, about: str = ""
) -> Column:
    """A column with the role and unit that its name tells."""
    name = " ".join(name.split())
    unit = unit.strip() or unit_in_name(name)
    rate = float(rate) if rate and 0 < rate < np.inf else None
    return Column(name, values, unit, rate, role_of(name, unit, about))
