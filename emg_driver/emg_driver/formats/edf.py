"""EDF, EDF+ and BDF, through edfio."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import column, fold
from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions
from emg_driver.formats.labels.markers import Marker, marked
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import cues_from, select
from emg_runtime.errors import require
from emg_runtime.samples import SIMULATED

# Annotations as MNE knows them: samples that were never measured, and a break in the signal.
# After @@ comes the label of the one channel that is meant.
NO_DATA, BOUNDARY = "BAD_ACQ_SKIP", "EDGE boundary"


def read_edf(path: Path, options: ReadOptions) -> Contents:
    edfio = require("edfio", "Reading EDF and BDF files")
    with path.open("rb") as file:
        format = "BDF" if file.read(1) == b"\xff" else "EDF"
    with library_reading(path, f"{format} file") as notes:
        check_unpacked(path, 4 * path.stat().st_size)
        read = edfio.read_bdf if format == "BDF" else edfio.read_edf
        edf = read(path, header_encoding="latin-1")
        check_columns(path, len(edf.signals))
        columns = [
            column(it.label, it.data, it.physical_dimension, rate, it.transducer_type)
            for it in edf.signals
            for rate in [float(f"{it.sampling_frequency:.9g}")]
        ]
        annotations = edf.annotations
        starts = _record_starts(path, format, edf) if edf.reserved.endswith("+D") else None
    contents = select(path, format, columns, options)
    contents.notes += notes
    if any(it.transducer_type.startswith(SIMULATED) for it in edf.signals):
        contents.events["origin"] = SIMULATED
    if contents.rate:
        labelled = fold(options.labels) != NO_LABELS
        _apply(
            path, contents, contents.rate, annotations, starts, edf.data_record_duration, labelled
        )
    return contents


def _record_starts(path: Path, format: str, edf: Any) -> np.ndarray:
    """When each record of an interrupted recording begins. edfio keeps that to itself."""
    with path.open("rb") as file:
        count = int(file.read(256)[252:])
        header = file.read(256 * count)
        sizes = [
            int(header[216 * count + 8 * at :][:8]) * (3 if format == "BDF" else 2)
            for at in range(count)
        ]
        clock = next(at for at in range(count) if b"Annotations" in header[16 * at : 16 * at + 16])
        starts = []
        for record in range(edf.num_data_records):
            file.seek(256 * (count + 1) + record * sum(sizes) + sum(sizes[:clock]))
            starts.append(float(re.split(rb"[\x14\x15]", file.read(sizes[clock]))[0]))
    return np.array(starts) - starts[0]


def _apply(
    path: Path,
    contents: Contents,
    rate: float,
    annotations: Any,
    starts: np.ndarray | None,
    duration: float,
    labelled: bool,
) -> None:
    length = len(contents.samples)
    gaps = set(contents.events["gaps"])
    if starts is not None:
        jumps = np.flatnonzero(np.diff(starts) > duration + 0.5 / rate) + 1
        gaps.update(round(record * duration * rate) for record in jumps.tolist())

    def row_of(seconds: float) -> int:
        if starts is not None:
            record = max(int(np.searchsorted(starts, seconds, "right")) - 1, 0)
            seconds = record * duration + min(seconds - starts[record], duration)
        return round(min(max(seconds * rate, 0), len(contents.samples)))

    markers: list[Marker] = []
    for onset, seconds, text in annotations:
        start, stop = row_of(onset), row_of(onset + (seconds or 0))
        if text == BOUNDARY:
            gaps.add(start)
        elif text == NO_DATA:
            contents.samples[start:stop] = np.nan
            length = min(length, start) if stop >= len(contents.samples) else length
        elif text.startswith(f"{NO_DATA}@@"):
            of_channel = [name == text.partition("@@")[2] for name in contents.names]
            contents.samples[start:stop, of_channel] = np.nan
        else:
            markers.append(Marker(start, text, stop if seconds else None))
    contents.samples = contents.samples[:length]
    contents.events["gaps"] = sorted(row for row in gaps if 0 < row < length)
    if "cues" not in contents.events and labelled:
        labels = marked("the annotations", markers, length, contents.notes)
        cues = cues_from(path, labels, length, None, contents.notes) if labels.words else []
        contents.events["cues"] = [(row, cue) for row, cue in cues if row or cue.name]
