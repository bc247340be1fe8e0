"""Writes a recording as CSV, .npz, EDF or BDF, so that reading it back gives the same."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import Role, role_of, unit_in_name
from emg_driver.formats.edf import BOUNDARY, NO_DATA
from emg_driver.formats.npz import NPZ_VERSION
from emg_driver.formats.targets import PREFIX
from emg_runtime.documents.files import spreadsheet_text, write_atomically
from emg_runtime.errors import UserError, require
from emg_runtime.recording import Recording, Targets, changes
from emg_runtime.samples import SIMULATED, VOLTS_PER_UNIT, Cue

Advance = Callable[[int], None]

_CSV_ROWS = 5000
_FACTS = ("wearer", "visit", "condition")
_MOST_RECORDS = 100_000


def write_csv(path: Path, recording: Recording, names: list[str], advance: Advance) -> None:
    unit = f" ({recording.stream.unit})" if recording.stream.unit else ""
    mark = f"{SIMULATED} " if recording.origin == SIMULATED else ""
    titles = [spreadsheet_text(mark + name.removeprefix(mark) + unit) for name in _plain(names)]
    extras = {
        "repetition": _is_numbered(recording),
        "purpose": _is_numbered(recording),
        "label": bool(recording.classes),
        "effort": any(cue.effort for _, cue in recording.cues),
        "trial": bool(recording.gaps),
    }
    first, trial, targets = 0, 1, _aligned_targets(recording)
    titles += [PREFIX + " ".join(name.split()) for name in targets.names] if targets else []
    with write_atomically(path, "w") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["time", *titles, *(name for name, used in extras.items() if used)])
        for block in recording.blocks(_CSV_ROWS):
            trial += block.gap
            cue = block.cue or Cue()
            purpose, name = (
                spreadsheet_text(" ".join(it.split())) for it in (cue.purpose, cue.name)
            )
            facts = [cue.repetition, purpose, name, f"{100 * cue.effort:.6g}", trial]
            tail = [it for it, used in zip(facts, extras.values(), strict=True) if used]
            times = np.round(
                np.arange(first, first + len(block.samples)) / recording.stream.rate, 9
            )
            parts = [block.samples, *([targets.values[first:][: len(times)]] if targets else [])]
            cells = np.hstack([_compact(it).astype(str) for it in parts]).tolist()
            table.writerows(
                [time, *row, *tail] for time, row in zip(times.tolist(), cells, strict=True)
            )
            first += len(cells)
            advance(len(cells))


def write_npz(path: Path, recording: Recording, names: list[str], advance: Advance) -> None:
    stream, classes = recording.stream, recording.classes
    samples = np.asarray(recording.samples)
    arrays: dict[str, Any] = {
        "emg": _compact(samples) if stream.unit == "counts" else samples,
        "rate": stream.rate,
        "scale": VOLTS_PER_UNIT.get(stream.unit, math.nan),
        "unit": stream.unit,
        "kind": stream.kind,
        "origin": recording.origin,
        "names": np.array(_plain(names)),
        "label": np.full(len(recording), -1, np.int16),
        "classes": np.array(classes, str),
        "trial": np.searchsorted(recording.gaps, np.arange(len(recording)), "right").astype("i4"),
        "myoros_version": NPZ_VERSION,
    }
    facts = {key: getattr(recording, key) for key in _FACTS} | {"layout": stream.layout}
    arrays |= {key: it for key, it in facts.items() if it}
    if targets := recording.targets:
        arrays |= {"target": targets.values, "target_names": np.array(targets.names)}
        arrays |= {} if _aligned_targets(recording) else {"target_rate": targets.rate}
    if _is_numbered(recording):
        longest = max(len(cue.purpose) for _, cue in recording.cues) or 1
        arrays["repetition"] = np.zeros(len(recording), np.int32)
        arrays["purpose"] = np.zeros(len(recording), f"U{longest}")
    for start, stop, cue in recording.holds():
        arrays["label"][start:stop] = classes.index(cue.name)
        if "purpose" in arrays:
            arrays["repetition"][start:stop] = cue.repetition
            arrays["purpose"][start:stop] = cue.purpose
        if cue.effort:
            if "effort" not in arrays:
                arrays["effort"] = np.full(len(recording), np.nan, np.float32)
            arrays["effort"][start:stop] = 100 * cue.effort
    with write_atomically(path) as file:
        np.savez_compressed(file, **arrays)
    advance(len(recording))


def write_edf(path: Path, recording: Recording, names: list[str], advance: Advance) -> None:
    """16 bits a sample, or 24 if the name ends in .bdf."""
    edfio = require("edfio", "Writing EDF and BDF files")
    is_bdf = path.suffix.lower() == ".bdf"
    top = 2**23 if is_bdf else 2**15
    samples, rate, length = np.asarray(recording.samples), recording.stream.rate, len(recording)
    size, duration = _record_of(rate, length)
    rate = size / duration
    spans = [(length, length + -length % size, NO_DATA)] if length % size else []
    spans += [(row, row, BOUNDARY) for row in recording.gaps]
    spans += [
        (a, b, " ".join(re.sub(r"[\0-\x1f]", " ", it.name).split()))
        for a, b, it in recording.holds()
    ]
    signals = []
    for name, values in zip(_edf_labels(names), samples.T, strict=True):
        padded = np.pad(values.astype(float), (0, -length % size), "edge")
        finite = np.isfinite(padded)
        edges = pairwise([0, *changes(finite), len(finite)])
        spans += [(a, b, f"{NO_DATA}@@{name}") for a, b in edges if not finite[a]]
        padded[~finite] = np.median(padded[finite]) if finite.any() else 0
        signals.append(
            (edfio.BdfSignal if is_bdf else edfio.EdfSignal)(
                padded,
                rate,
                label=name,
                transducer_type=f"{SIMULATED} EMG" if recording.origin == SIMULATED else "EMG",
                physical_dimension=recording.stream.unit,
                physical_range=_physical_range(padded, top),
            )
        )
    annotations = [edfio.EdfAnnotation(a / rate, (b - a) / rate, text) for a, b, text in spans]
    edf = (edfio.Bdf if is_bdf else edfio.Edf)(
        signals, data_record_duration=duration, annotations=annotations or None
    )
    with write_atomically(path) as file:
        edf.write(file)
    advance(length)


def left_out(recording: Recording, suffix: str) -> list[str]:
    """What a recording has that a file of this suffix cannot hold. Any other is a bag."""
    is_edf = suffix in (".edf", ".bdf")
    has: dict[str, object] = {}
    has["the run's profiles, Stop and Enable"] = recording.profiles or recording.events
    has["the band's orientation"] = recording.gravity
    if suffix != ".npz":
        has |= {f"the {key}": getattr(recording, key) for key in _FACTS}
    if is_edf or suffix == ".csv":
        has["the layout"] = recording.stream.layout
        has["the targets"] = recording.targets and (is_edf or not _aligned_targets(recording))
    if is_edf:
        has["each cue's repetition and purpose"] = _is_numbered(recording)
        has["each cue's effort"] = any(cue.effort for _, cue in recording.cues)
    return [name for name, it in has.items() if it]


def _is_numbered(recording: Recording) -> bool:
    return any(cue.name and (cue.repetition or cue.purpose) for _, cue in recording.cues)


def _aligned_targets(recording: Recording) -> Targets | None:
    """Its targets, if they have a row for each sample."""
    targets = recording.targets
    shape = targets and (targets.rate, len(targets.values))
    return targets if shape == (recording.stream.rate, len(recording)) else None


def _compact(samples: np.ndarray) -> np.ndarray:
    """As integers, if that loses nothing."""
    for kind in (np.int16, np.int32):
        with np.errstate(invalid="ignore"):
            if ((whole := samples.astype(kind)) == samples).all():
                return whole
    return samples


def _plain(names: list[str]) -> list[str]:
    """Without their units, and such that every one is read as a channel again."""
    bare = [
        re.sub(rf"[\s_,/(\[]+{re.escape(unit)}[)\]]?", "", name)
        if (unit := unit_in_name(name))
        else name
        for name in names
    ]
    roles = [role_of(name) for name in bare]
    if all(role is Role.UNKNOWN for role in roles) and not any(map(str.isdecimal, bare)):
        return bare
    return [
        name if role is Role.EMG else f"{name} EMG" for name, role in zip(bare, roles, strict=True)
    ]


def _edf_labels(names: list[str]) -> list[str]:
    """A label has 16 characters of ASCII."""
    labels = [
        unicodedata.normalize("NFKD", it).encode("ascii", "ignore").decode() for it in _plain(names)
    ]
    if all(0 < len(it) <= 16 and it.isprintable() for it in labels):
        return labels
    return [f"EMG {number}" for number in range(1, len(names) + 1)]


def _record_of(rate: float, length: int) -> tuple[int, float]:
    """Samples and seconds of a record. Its duration must be exact in eight characters."""
    sizes = np.arange(1, max(int(10 * rate), 2))
    durations = np.round(sizes / rate, 6)
    errors = np.abs(durations * rate / sizes - 1)
    exact = sizes[errors <= max(errors.min(), 1e-7)]
    unpadded = exact[(length % exact == 0) & (length // exact <= _MOST_RECORDS)]
    fitting = unpadded if len(unpadded) else exact
    # Other readers divide the two, and should not get 999.9999999999999.
    clean = fitting[fitting / durations[fitting - 1] == rate]
    fitting = clean if len(clean) else fitting
    size = int(fitting[np.abs(fitting - rate).argmin()])
    return size, float(durations[size - 1])


def _physical_range(values: np.ndarray, top: int) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    if -top <= low and high < top and (values == np.round(values)).all():
        return -top, top - 1  # Counts keep their values.
    if max(-low, high) >= 1e7:
        raise UserError("The signal has values past 10 million, too long for EDF. Write .npz.")
    # The header has eight characters for each, so microvolts in volts need rounding outwards.
    low, high = math.floor(low * 1e4) / 1e4, math.ceil(high * 1e4) / 1e4
    return low, max(high, low + 1e-4)
