"""Opening a recording in any supported format."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions, guess_kind
from emg_driver.formats.datasets.beside import label_from_beside, named_file
from emg_driver.formats.datasets.folder import is_bag, people_of, read_folder
from emg_driver.formats.datasets.pattern import is_pattern, label_from_path
from emg_driver.formats.detect import read_any
from emg_driver.formats.labels.spelling import tidied
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import MIN_RATE, Stream

__all__ = [
    "ReadOptions",
    "as_recording",
    "open_recording",
    "read_by_wearer",
    "read_contents",
    "read_recording",
]

_WHOLE = (".npz", ".mat", ".edf", ".bdf", ".xdf", ".c3d")  # Each can hold its own labels.


def read_contents(
    path: str | Path, options: ReadOptions | None = None, person: str = ""
) -> Contents:
    """What the file holds, with the options applied. The rate may still be unknown.

    Of a folder, only the files of `person` are read, if one is named.
    """
    path, options = Path(path).expanduser(), options or ReadOptions()
    if not path.exists():
        raise UserError(f"{path} does not exist. Check the path.")
    with np.errstate(all="ignore"):
        if path.is_dir() and not is_bag(path):
            contents = read_folder(path, options, _read_file, person)
        else:
            contents = _read_file(path, options)
        # The cues of myoros's own bags are exact, and a replay must repeat them.
        if (cues := contents.events.get("cues")) and "config" not in contents.events:
            contents.events["cues"] = tidied(cues, len(contents.samples), contents.notes)
        contents.layout = options.layout or contents.layout
        contents.events["selection"] = options.channels
        contents.kind = options.kind or contents.kind or guess_kind(contents.samples, contents.rate)
    _stream(contents, MIN_RATE if contents.rate is None else contents.rate)
    return contents


def _read_file(path: Path, options: ReadOptions) -> Contents:
    if is_pattern(options.labels):
        contents = _read_file(path, replace(options, labels=NO_LABELS))
        label_from_path(path, contents, options.labels)
        return contents
    label_file = named_file(path, options.labels)
    contents = read_any(path, replace(options, labels="") if label_file else options)
    if isinstance(contents.samples, np.ndarray):
        contents.samples = np.ascontiguousarray(contents.samples, dtype=np.float32)
    if not contents.samples.size:
        raise UserError(f"{path} holds no samples. Record again, or choose another file.")
    for flag, own in [("rate", contents.rate), ("unit", contents.unit)]:
        given = getattr(options, flag)
        if given and own and own not in (given, "counts"):
            contents.notes.append(f"The file gives its {flag} as {own}; --{flag} replaced it.")
    contents.rate = contents.rate if options.rate is None else options.rate
    contents.unit = options.unit or contents.unit
    has_labels = any(cue.name for _, cue in contents.events.get("cues", []))
    if label_file or not (options.labels or has_labels):
        label_from_beside(path, contents, contents.rate, label_file)
    return contents


def read_recording(path: str | Path, options: ReadOptions | None = None) -> Recording:
    """Load a recording in any supported format.

    Parameters
    ----------
    path : str or Path
        A file, a bag, or a folder of them.
    options : ReadOptions, optional
        What the file does not say, or says wrongly.

    Returns
    -------
    Recording
        Its `samples` are float32 (samples, channels), in the unit of its `stream`.

    Raises
    ------
    UserError
        If it cannot be read. The message names the option to pass.

    Examples
    --------
    >>> np.savez("emg.npz", emg=np.eye(400, 2), rate=200)
    >>> read_recording("emg.npz").samples.shape
    (400, 2)
    """
    recording = open_recording(path, options)
    recording.samples = np.asarray(recording.samples)
    return recording


def read_by_wearer(path: str | Path, options: ReadOptions | None = None) -> list[Recording]:
    """A folder gives each of its files if they label themselves, or else each of its people."""
    path, options = Path(path).expanduser(), options or ReadOptions()
    if not path.is_dir() or is_bag(path):
        return [read_recording(path, options)]
    files = [] if is_pattern(options.labels) else sorted(path.iterdir())
    whole = [read_recording(it, options) for it in files if it.suffix in _WHOLE]
    if whole and all(it.classes or it.targets for it in whole):
        return whole
    if len(people := people_of(path, options)) < 2:
        return [read_recording(path, options)]
    return [
        replace(as_recording(str(path / it), read_contents(path, options, it)), wearer=it)
        for it in people
    ]


def open_recording(path: str | Path, options: ReadOptions | None = None) -> Recording:
    """The same for a single pass with `blocks`: a bag's samples stay on the disk."""
    return as_recording(str(path), read_contents(path, options))


def as_recording(name: str, contents: Contents) -> Recording:
    if contents.rate is None:
        hints = "".join(f" {note}" for note in contents.notes if "--rate" in note)
        raise UserError(
            f"{name} does not state its sampling rate. "
            f"Pass it in hertz, such as --rate 1000.{hints}"
        )
    stream = _stream(contents, contents.rate)
    events = dict(contents.events)
    if (targets := events.get("targets")) and not targets.rate:  # They share the signal's rate.
        events["targets"] = replace(targets, rate=stream.rate)
    return Recording(name, contents.samples, stream, notes=contents.notes, **events)


def _stream(contents: Contents, rate: float) -> Stream:
    shape = float(rate), contents.samples.shape[1], contents.unit, contents.kind
    return Stream(*shape, tuple(contents.names) if contents.named else (), contents.layout)
