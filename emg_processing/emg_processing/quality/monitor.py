"""Watches each channel of the raw signal. How the blocks are cut changes nothing."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from emg_processing.dsp.windows import NOT_FINITE, Runs, due, finite_runs
from emg_processing.quality.outlier_channel import OutlierChannel
from emg_processing.quality.symptoms import (
    ARTEFACT,
    FLAT,
    HUM,
    LIFTED,
    OK,
    SATURATED,
    PowerCheck,
    RangeCheck,
    Symptom,
)
from emg_runtime.recording import Recording
from emg_runtime.samples import RAW, Block, Stream

ADVICE = {
    FLAT: "Check its lead and its connector.",
    SATURATED: "Check its contact with the skin, or lower the gain.",
    HUM: "Check its contact and the reference electrode, and keep mains cables away.",
    LIFTED: "Press it back on to the skin, or tighten the band.",
    ARTEFACT: "Fix its cable, and tighten the band.",
}
_PHRASES = {HUM: "dominated by mains hum", ARTEFACT: "disturbed by movement"}

_STEP_SECONDS = 0.05  # Between quick checks, each of the last two steps.
_SLOW_EVERY, _SLOW_SPAN = 5, 10  # In steps.
_RECOVERY = 6  # Steps, so that no window holds samples of a fault.
_SUSPECT = 16  # Steps from a sudden change until the slow check has seen nothing else.
_ENVELOPE_STUCK = 14  # Steps. An envelope may stand still for a moment.
_FEWEST_SAMPLES = 45  # For the slow check.
_CHANGED, _IN_CONTACT = 4.0, 0.5  # A ratio of powers, and a correlation, that end a fault.
_USUAL_SHARE, _MARGIN, _ALWAYS = 0.005, 3.0, 1e30

# A channel, a state, and the severity up to which that state is normal for it.
KnownFaults = tuple[tuple[int, str, float], ...]


class Quality(NamedTuple):
    sample: int  # The newest that was judged.
    states: tuple[str, ...]
    levels: tuple[float, ...]  # RMS less offset, sway and hum. Of an envelope, its value.
    failed: tuple[int, ...] = ()  # Channels, from 0.
    problem: str = ""  # Names the failed channels, from 1.
    doubt: str = ""  # Why the robot must hold. Empty if it need not.


class _Fault(NamedTuple):
    state: str
    until: float  # The step at which it ends, unless it shows again.
    power: float = 0.0  # Of the hum, or else the channel, if the slow check found it.


class QualityMonitor:
    """`spare` channels may fail before there is doubt. `known_faults` is of `usual_faults`.

    With the `patterns` of a calibration, a lifted electrode is also found during a contraction.
    """

    def __init__(
        self,
        stream: Stream,
        known_faults: KnownFaults = (),
        spare: int = 0,
        patterns: OutlierChannel | None = None,
    ) -> None:
        self._spare, self._raw = spare, stream.kind == RAW
        self._tolerances = {(channel, state): limit for channel, state, limit in known_faults}
        self._step = max(1, round(_STEP_SECONDS * stream.rate))
        self._span = _SLOW_SPAN * self._step
        self._ranges = RangeCheck(2 * self._step, patterns)
        spectral = self._raw and self._span >= _FEWEST_SAMPLES
        self._powers = PowerCheck(self._span, stream.rate, patterns) if spectral else None
        self._tail = np.empty((0, stream.channels), np.float32)
        self._expected: int | None = None
        self._steps = 0
        self._faults: dict[int, _Fault] = {}
        self._stuck: dict[int, tuple[int, int]] = {}  # The first and last step of the latest run.
        self._unused: set[int] = set()  # Flat now, and in calibration too.
        self._lowest, self._highest = np.full((2, stream.channels), np.nan)  # Of an envelope.
        self._well = (OK,) * stream.channels
        self.latest = self._before = Quality(-1, self._well, (0.0,) * stream.channels)
        self._judged: list[Quality] = []
        self.troubled = False  # A channel was out at some time in the latest block.

    def process(self, block: Block, first: int, runs: Runs | None = None) -> list[Quality]:
        """The judgements that fall in this block: one for every 50 ms."""
        samples, step = block.samples, self._step
        if block.gap or first != self._expected:
            self._tail = self._tail[:0]
            self._ranges.clear()
        self._expected = first + len(samples)
        self._before, self._judged = self.latest, []
        self.troubled = bool(self._faults)
        for start, stop, finite in runs or finite_runs(samples):
            signal = np.concatenate([self._tail, samples[start:stop]]) if finite else samples[:0]
            self._tail = signal[-self._span :]
            if samples_due := due(first + start, stop - start, step):
                if finite:
                    self._judge_all(signal, samples_due, first + stop - len(signal))
                else:
                    for sample in samples_due:
                        self._note(self.latest._replace(sample=sample, doubt=NOT_FINITE))
        return self._judged

    def at(self, sample: int) -> Quality:
        """The judgement in force at a sample of the latest block."""
        judged = self._judged
        if not judged or sample < judged[0].sample:
            return self._before
        return judged[(sample - judged[0].sample) // self._step]

    def _note(self, quality: Quality) -> None:
        self.latest = quality
        self._judged.append(quality)

    def _judge_all(self, signal: np.ndarray, samples: range, first: int) -> None:
        """`first` is the index of the signal's first sample."""
        step, powers = self._step, self._powers
        while samples and samples[0] + 1 - first < 2 * step:
            self._note(self._verdict(samples[0], self.latest.levels))
            samples = samples[1:]
        if not samples:
            return
        ends = range(samples[0] + 1 - first, len(signal) + 1, step)
        ordered, extremes = self._ranges.sort(signal, ends)
        calm = self._ranges.calm_ranges(extremes) if len(ends) > 1 else [None]
        for index, end in enumerate(ends):
            self._steps += 1
            if not self._raw:
                self._check_envelope(ordered[index, :, 0], ordered[index, :, -1])
            elif ranges := calm[index]:
                self._ranges.pass_over(ranges)
            else:
                floor = powers.floor if powers else 0.0
                for symptom in self._ranges(ordered[index], extremes[index].tolist(), floor):
                    stuck = symptom.state in (FLAT, SATURATED)
                    (self._on_stuck if stuck else self._on_sudden)(symptom)
            self._note(self._conclude(signal, end, samples[index]))

    def _conclude(self, signal: np.ndarray, end: int, sample: int) -> Quality:
        powers, levels = self._powers, self.latest.levels
        if not powers:
            span = signal[end - 2 * self._step : end]
            levels = tuple((span.std(axis=0) if self._raw else span[-1]).tolist())
        elif end < self._span:  # After a gap, what the slow check found stands until it runs again.
            soon = self._steps + _SLOW_EVERY + 1
            for channel, fault in self._faults.items():
                if fault.power:
                    self._faults[channel] = fault._replace(until=max(fault.until, soon))
        elif not self._steps % _SLOW_EVERY:
            self._check_slowly(powers, signal[end - self._span : end])
            levels = tuple(map(math.sqrt, powers.powers))
        if self._faults:
            self._faults = {key: it for key, it in self._faults.items() if it.until > self._steps}
        return self._verdict(sample, levels)

    def _on_sudden(self, symptom: Symptom) -> None:
        """It is too short yet to tell what it is. The slow check will."""
        known = self._faults.get(symptom.channel)
        if self._is_alarm(symptom) and not (known and known.power):
            self._faults[symptom.channel] = _Fault(symptom.state, self._steps + _SUSPECT)

    def _on_stuck(self, symptom: Symptom) -> None:
        channel, state, per_step = symptom
        now = self._steps
        since, last = self._stuck.get(channel, (now, now))
        since = since if last >= now - 1 else now
        self._stuck[channel] = since, now
        if self._is_alarm(Symptom(channel, state, (now - since + 1) * per_step)):
            self._faults[channel] = _Fault(state, now + _RECOVERY)
        elif self._powers and state == FLAT and now - since >= _SLOW_SPAN:
            self._unused.add(channel)

    def _check_envelope(self, lows: np.ndarray, highs: np.ndarray) -> None:
        """Many envelopes rest at a constant. That is a fault in one that has never moved, and
        in one that never did so in calibration."""
        self._lowest, self._highest = np.fmin(self._lowest, lows), np.fmax(self._highest, highs)
        for channel in np.flatnonzero(lows == highs).tolist():
            lowest, highest = self._lowest[channel], self._highest[channel]
            if lows[channel] == highest > 2 * abs(lowest) and highest >= self._highest.max() / 2:
                self._on_stuck(Symptom(channel, SATURATED, 1 / _ENVELOPE_STUCK))
            elif lowest == highest or self._never_rests(channel):
                self._on_stuck(Symptom(channel, FLAT, 1 / _ENVELOPE_STUCK))

    def _never_rests(self, channel: int) -> bool:
        return (channel, FLAT) in self._tolerances

    def _check_slowly(self, check: PowerCheck, span: np.ndarray) -> None:
        now, faults = self._steps, self._faults
        stuck = {key for key, (_, last) in self._stuck.items() if last > now - _SLOW_SPAN}
        self._unused &= stuck
        symptoms = check(span, stuck)
        soon = now + _SLOW_EVERY + 1
        # A contraction can hide hum and noise, so these last until the channel changes.
        for channel, (state, until, power) in list(faults.items()):
            if state == HUM and check.hums[channel] * _CHANGED > power:
                faults[channel] = _Fault(state, soon, power)
            elif until == math.inf:
                same = 1 / _CHANGED < check.powers[channel] / power < _CHANGED
                if not same or check.coupling(channel) > _IN_CONTACT:
                    faults[channel] = _Fault(state, soon, power)
        worst_last = sorted(symptoms, key=lambda it: (it.state == HUM, it.severity))
        for channel, state, _ in filter(self._is_alarm, worst_last):
            power = (check.hums if state == HUM else check.powers)[channel]
            faults[channel] = _Fault(state, math.inf if state == LIFTED else soon, power)

    def _is_alarm(self, symptom: Symptom) -> bool:
        return symptom.severity >= self._tolerances.get(symptom[:2], 1.0)

    def _verdict(self, sample: int, levels: tuple[float, ...]) -> Quality:
        if not self._faults and not self._unused:
            return Quality(sample, self._well, levels)
        states = [FLAT if it in self._unused else OK for it in range(len(levels))]
        for channel, fault in self._faults.items():
            states[channel] = fault.state
        failed = tuple(sorted(self._faults))
        self.troubled |= bool(failed)
        problem = _describe(states, failed)
        doubt = problem if len(failed) > self._spare else ""
        return Quality(sample, tuple(states), levels, failed, problem, doubt)


def _describe(states: list[str], failed: tuple[int, ...]) -> str:
    numbers = defaultdict(list)
    for channel in failed:
        numbers[states[channel]].append(str(channel + 1))
    parts = []
    for state, own in numbers.items():
        subject = f"channel {own[0]} is" if len(own) == 1 else f"channels {', '.join(own)} are"
        subject = "the signal is" if len(own) == len(states) else subject
        parts.append(f"{subject} {_PHRASES.get(state, state)}")
    return "; ".join(parts)


class _Survey(QualityMonitor):
    """Raises no alarm, and keeps the severity of every symptom."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.severities: dict[tuple[int, str], list[float]] = defaultdict(list)

    def _is_alarm(self, symptom: Symptom) -> bool:
        self.severities[symptom[:2]].append(symptom.severity)
        return False

    def _never_rests(self, channel: int) -> bool:
        return True

    def known_faults(self) -> KnownFaults:
        found = [] if self._raw else [(it, FLAT, 1.0) for it in range(len(self._well))]
        rank = int(_USUAL_SHARE * self._steps / _SLOW_EVERY)
        for (channel, state), severities in sorted(self.severities.items()):
            unused = state in (FLAT, SATURATED) and len(severities) > self._steps / 2
            if unused or (state == FLAT and not self._raw):  # Some envelopes rest at zero.
                found.append((channel, state, _ALWAYS))
            elif len(severities) > rank and (limit := _MARGIN * sorted(severities)[~rank]) > 1:
                found.append((channel, state, round(min(limit, _ALWAYS), 3)))
        return tuple(found)


def usual_faults(recordings: Iterable[Recording]) -> KnownFaults:
    """What the calibration itself showed. The decoder has learned it, so it is no failure."""
    limits: dict[tuple[int, str], float] = {}
    for recording in recordings:
        survey, first = _Survey(recording.stream), 0
        # In a pause, anything goes. But an envelope may be at rest in pauses alone.
        cued_only = recording.classes and recording.stream.kind == RAW
        for block in recording.blocks(4096):
            if not cued_only or (block.cue and block.cue.name):
                survey.process(block, first)
            first += len(block.samples)
        for channel, state, limit in survey.known_faults():
            limits[channel, state] = max(limit, limits.get((channel, state), 0.0))
    return tuple((channel, state, limit) for (channel, state), limit in sorted(limits.items()))
