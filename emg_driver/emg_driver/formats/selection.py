"""From all the columns of a file to its EMG, labels and rate. Every format ends here."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import LABEL_WORDS, Column, Role, fold, signal_unit, tokens
from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions, cues_of
from emg_driver.formats.labels.markers import held
from emg_driver.formats.limits import MAX_CLASSES, check_unpacked
from emg_driver.formats.rules.channels import channels_among, features_among
from emg_driver.formats.rules.folded import unfolded
from emg_driver.formats.rules.losses import counter_gaps, repeated_rows, stamp_gaps
from emg_driver.formats.rules.unnamed import recognise_by_values
from emg_driver.formats.targets import is_target, targets_of
from emg_driver.formats.timing import Timing, in_seconds, timing_of
from emg_runtime.channels import choose_channels, listed
from emg_runtime.errors import UserError
from emg_runtime.recording import changes
from emg_runtime.samples import VOLTS_PER_UNIT, Cue

Cues = list[tuple[int, Cue]]

_SHORTEST_EFFORT = 100  # Samples.
_SAME_RATE = 1e-4
_SLOWEST_SHARE = 0.25  # A channel much slower than the others is an RMS, not the signal.


def select(
    path: Path, format: str, columns: list[Column], options: ReadOptions, by_values: bool = False
) -> Contents:
    """`by_values` is for tables, where a column with no name may be anything."""
    _make_names_unique(columns)
    for each in filter(is_target, columns):
        each.role = Role.TARGET
    if options.labels and fold(options.labels) != NO_LABELS:
        _find(path, columns, options.labels).role = Role.LABEL
    before = {each: each.role for each in columns}
    notes = recognise_by_values(columns) if by_values else []
    if fold(options.labels) == NO_LABELS:
        for each in columns:
            if each.role is Role.LABEL and before[each] is Role.UNKNOWN:
                each.role = Role.UNKNOWN
        notes = [note for note in notes if "--labels" not in note]
    guessed = [it.name for it in columns if it.role is Role.LABEL is not before[it]]
    columns = unfolded(columns, options.channels, notes) if by_values else columns
    timings = _Timings(columns)
    chosen = _channels(path, columns, options, notes)
    timing = timings.of(chosen[0])
    for each in chosen:
        each.rate = each.rate or timings.of(each).rate
    if not options.channels:
        chosen = _without_slow(chosen, notes)
    rate = chosen[0].rate
    if rate is None and options.rate is None and timing.doubt:
        notes.append(f"{timing.doubt}, so the rate must come from --rate.")
    elif rate and timing.rate and abs(timing.rate / rate - 1) > 0.01 and options.rate is None:
        notes.append(
            f"The header says {rate:g} Hz, which was taken, but the time stamps give "
            f"{timing.rate:g} Hz. --rate changes it."
        )
    elif (
        options.rate
        and timing.about
        and all(abs(it / options.rate - 1) > 0.2 for it in timing.about)
    ):
        notes.append(f"{timing.doubt}, which does not fit --rate {options.rate:g}. Check it.")
    samples, unit = _samples(path, chosen, notes)
    notes += filter(None, [repeated_rows(samples)])
    contents = Contents(format, samples, [it.name for it in chosen], rate, unit, notes=notes)
    others = [it for it in columns if it not in chosen]
    gaps = {*timings.gaps(chosen[0], options.rate or rate)}
    for each in others:
        if each.role is Role.COUNTER and each.words is None and each.rate in (None, rate):
            gaps.update(counter_gaps(each.values))
        if each.role is Role.TRIAL:
            gaps.update(changes(np.nan_to_num(each.values[: len(samples)], nan=-1)))
    contents.events["gaps"] = sorted(row for row in gaps if row < len(samples))
    if targets := targets_of(found := [it for it in others if it.role is Role.TARGET], rate):
        contents.events["targets"] = targets
        others = [it for it in others if it not in found[: len(targets.names)]]
    if labels := _label_column(path, others, options, notes):
        cues = cues_from(path, labels, len(samples), rate, notes)
        contents.guessed_labels = labels.name if labels.name in guessed else ""
        others.remove(labels)
        facts = {" ".join(tokens(it.name)): it for it in others if len(it.values) >= len(samples)}
        if "effort" in facts:
            cues = _with_effort(cues, facts["effort"], len(samples))
            others.remove(facts["effort"])
        # Other programs number repetitions in ways of their own. Only `convert` writes both.
        if "repetition" in facts and "purpose" in facts:
            cues = _with_repetitions(cues, facts["repetition"], facts["purpose"], len(samples))
            others = [it for it in others if it not in (facts["repetition"], facts["purpose"])]
        contents.events["cues"] = cues
    elif not options.labels:
        words = [it.name for it in others if 1 < len(it.words or ()) <= len(samples) / 20]
        if words:
            notes.append(f"No labels were found. --labels takes one of: {listed(words, 6)}.")
    contents.others = [it.name for it in others]
    contents.unread = [
        it.name for it in others if it.role not in (Role.TIME, Role.COUNTER, Role.TRIAL)
    ]
    return contents


class _Timings:
    """A file has a time for all its signals, or one in front of each."""

    def __init__(self, columns: list[Column]) -> None:
        self._times = [it for it in columns if it.role is Role.TIME and it.words is None]
        pairs = zip(columns[1:], columns, strict=False)
        own = {it: time for it, time in pairs if time in self._times and it.role is not Role.TIME}
        self._own = own if len(own) > 1 else {}
        self._known: dict[Column, Timing] = {}

    def of(self, signal: Column) -> Timing:
        times = [self._own[signal]] if signal in self._own else self._times
        for time in times:
            if time not in self._known:
                self._known[time] = timing_of(time)
            if self._known[time].rate:
                return self._known[time]
        return self._known[times[0]] if times else Timing(None, [])

    def gaps(self, signal: Column, rate: float | None) -> list[int]:
        """Even stamps show every loss, and stamps of arrival the longer ones."""
        if (timing := self.of(signal)).rate:
            return timing.gaps
        times = [self._own[signal]] if signal in self._own else self._times
        seconds = next((it for time in times if (it := in_seconds(time, rate)) is not None), None)
        return [] if seconds is None else stamp_gaps(seconds, rate)


def _make_names_unique(columns: list[Column]) -> None:
    counts, seen = Counter(fold(it.name) for it in columns), Counter[str]()
    for each in columns:
        if counts[key := fold(each.name)] > 1:
            seen[key] += 1
            each.name = f"{each.name} #{seen[key]}"


def _find(path: Path, columns: list[Column], name: str) -> Column:
    for each in columns:
        if fold(each.name) == fold(name):
            return each
    raise UserError(
        f"--labels asks for {name}, but {path} holds: {listed(it.name for it in columns)}. "
        "Name one of them, or none."
    )


def _channels(
    path: Path, columns: list[Column], options: ReadOptions, notes: list[str]
) -> list[Column]:
    numeric = [it for it in columns if it.words is None and _length(it)]
    chosen = channels_among(numeric, [] if options.channels else notes)
    if options.channels:
        rest = [it for it in numeric if it not in chosen]
        indices = choose_channels(options.channels, [it.name for it in chosen], [*_names(rest)])
        chosen = [[*chosen, *rest][index] for index in indices]
    elif not chosen:
        raise UserError(
            f"{path} holds no EMG that myoros can tell. It holds: {listed(_names(columns))}. "
            "If some of these are EMG, name them with --channels."
        )
    elif features := features_among(chosen):
        raise UserError(
            f"{path} holds features ({listed(features)}), a row for each window, and no signal. "
            "myoros computes its own: give it the samples. To take one amplitude as an envelope, "
            "name its columns with --channels."
        )
    for each in chosen:
        if each.fault:
            raise UserError(f"{path}, {each.fault}")
    return chosen


def _names(columns: list[Column]) -> list[str]:
    return [it.name for it in columns]


def _length(column: Column) -> int:
    """Without the empty cells below a column that is shorter than its table."""
    values = column.values
    if values.dtype.kind != "f" or not len(values) or not np.isnan(values[-1]):
        return len(values)
    filled = np.flatnonzero(~np.isnan(values))
    return int(filled[-1]) + 1 if len(filled) else 0


def _without_slow(chosen: list[Column], notes: list[str]) -> list[Column]:
    fastest = max(it.rate or 0 for it in chosen)
    slow = [it for it in chosen if it.rate and it.rate < _SLOWEST_SHARE * fastest]
    if slow:
        notes.append(
            f"Left out for a far lower rate: {listed(_names(slow), 6)}. "
            "--channels takes any by name."
        )
    return [it for it in chosen if it not in slow]


def _samples(path: Path, chosen: list[Column], notes: list[str]) -> tuple[np.ndarray, str]:
    """At the rate, and in the unit, of the first channel."""
    rate, units = chosen[0].rate, [signal_unit(it.unit) for it in chosen]
    apart = [it for it in chosen if rate and it.rate and abs(it.rate / rate - 1) > _SAME_RATE]
    length = max(_length(it) for it in chosen if it not in apart)
    check_unpacked(path, 4 * length * len(chosen))
    samples = np.full((length, len(chosen)), np.nan, np.float32)
    in_volts = all(unit in VOLTS_PER_UNIT for unit in units)
    whole = True
    for index, (each, unit) in enumerate(zip(chosen, units, strict=True)):
        values = each.values[: _length(each)]
        if whole and not each.unit and values.dtype.kind == "f":
            whole = not (np.abs(values - np.round(values)) > 0).any()
        if in_volts and unit != units[0]:
            values = values * (VOLTS_PER_UNIT[unit] / VOLTS_PER_UNIT[units[0]])
        if each in apart and rate and each.rate:
            values = _resample(path, values, rate / each.rate, length)
        samples[: len(values), index] = values
    if apart:
        same = [number for number, it in enumerate(chosen, 1) if it not in apart]
        rates = listed(dict.fromkeys(f"{it.rate:g} Hz" for it in apart))
        notes.append(
            f"The file has several rates. {len(apart)} channels at {rates} were resampled to the "
            f"first channel's {rate:g} Hz. --channels {_ranges(same)} leaves them out."
        )
    if in_volts or (len(set(units)) == 1 and units[0]):
        return samples, units[0]
    if any(units):
        notes.append("The channels differ in their unit. Choose some with --channels.")
    return samples, "counts" if whole and not any(it.unit for it in chosen) else ""


def _resample(path: Path, values: np.ndarray, ratio: float, length: int) -> np.ndarray:
    from scipy.signal import resample_poly

    if not 0.001 <= ratio <= 1000:
        raise UserError(f"{path}: the channels' rates are too far apart. Choose with --channels.")
    exact = Fraction(ratio).limit_denominator(1000)
    needed = values[: int(length / ratio) + 100].astype(float)
    mean = np.nanmean(needed)  # The filter passes an offset with a ripple.
    result = resample_poly(needed - mean, exact.numerator, exact.denominator)[:length] + mean
    # Two rates seldom end on the same instant.
    return np.pad(result, (0, length - len(result)), "edge") if length - len(result) < 3 else result


def _ranges(numbers: list[int]) -> str:
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ",".join(f"{run[0]}-{run[-1]}" for run in runs)


def _label_column(
    path: Path, columns: list[Column], options: ReadOptions, notes: list[str]
) -> Column | None:
    if options.labels:
        return None if fold(options.labels) == NO_LABELS else _find(path, columns, options.labels)

    def preference(column: Column) -> tuple[int, bool]:
        ranks = [LABEL_WORDS.index(word) for word in tokens(column.name) if word in LABEL_WORDS]
        return min(ranks, default=len(LABEL_WORDS)), column.words is None

    def is_discrete(column: Column) -> bool:
        return len(np.unique(column.values)) <= MAX_CLASSES

    named = [it for it in columns if it.role is Role.LABEL and len(it.values)]
    candidates = list(filter(is_discrete, named))
    if not candidates:  # Too many classes are refused, but a continuous value is no class.
        candidates = [it for it in named if not (it.values % 1 > 0).any()]
        notes += [
            f"{it.name} was not taken for labels: it has over {MAX_CLASSES} different values."
            for it in named
            if not candidates
        ]
    return min(candidates, key=preference, default=None)


def cues_from(
    path: Path, labels: Column, length: int, rate: float | None, notes: list[str]
) -> Cues:
    """The cues of a column of labels or of markers, for `length` samples at `rate`."""
    if labels.fault:
        raise UserError(f"{path}, {labels.fault}")
    labels = held(labels, rate, notes)
    values = np.nan_to_num(labels.values.astype(float), nan=-1, posinf=-1, neginf=-1)
    if rate and labels.rate and labels.rate != rate:
        rows = (np.arange(length) * (labels.rate / rate)).astype(int)
        values = values[rows[rows < len(values)]]
    found, indices = np.unique(values[:length], return_inverse=True)
    if (count := int((found >= 0).sum())) > MAX_CLASSES:
        raise UserError(
            f"{path}: {labels.name} has {count} different values, and the limit is "
            f"{MAX_CLASSES} classes. Name another column with --labels, or pass --labels none."
        )
    words = labels.words
    names = ["" if it < 0 else words[int(it)] if words else f"{it:.15g}" for it in found]
    return cues_of(indices, names)


def _with_effort(cues: Cues, effort: Column, length: int) -> Cues:
    """From percent of maximal contraction. A ramp is one hold, with no stated effort."""
    if effort.words is not None or len(effort.values) < length:
        return cues
    shares = np.nan_to_num(effort.values[:length] / 100.0, posinf=0, neginf=0)
    runs = np.diff([0, *changes(shares), length])
    shares[np.repeat(runs < _SHORTEST_EFFORT, runs)] = 0
    named, cue, result = dict(cues), Cue(), []
    for row in sorted({*named, *changes(shares)}):
        cue = named.get(row, cue)
        result.append((row, replace(cue, effort=round(float(shares[row]), 4))))
    return result


def _with_repetitions(cues: Cues, repetition: Column, purpose: Column, length: int) -> Cues:
    numbers, codes = (
        np.nan_to_num(it.values[:length], nan=-1).astype(int) for it in (repetition, purpose)
    )
    named, cue, result = dict(cues), Cue(), []
    for row in sorted({*named, *changes(numbers), *changes(codes)}):
        cue = named.get(row, cue)
        word = purpose.words[codes[row]] if purpose.words and codes[row] >= 0 else ""
        result.append((row, replace(cue, repetition=max(int(numbers[row]), 0), purpose=word)))
    return result
