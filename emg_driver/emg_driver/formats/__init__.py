"""Opening a recording in any supported format."""

from pathlib import Path

import numpy as np

from emg_driver.formats.contents import Contents, ReadOptions, choose_channels, guess_kind
from emg_driver.recording import Recording
from emg_runtime.errors import UserError
from emg_runtime.samples import Stream

__all__ = ["ReadOptions", "read_contents", "read_recording"]


def read_contents(path: str | Path, options: ReadOptions | None = None) -> Contents:
    """What the file holds, with the options applied. The rate may still be unknown."""
    path, options = Path(path).expanduser(), options or ReadOptions()
    if not path.exists():
        raise UserError(f"{path} does not exist. Check the path.")
    contents = _read(path, options)
    if not contents.samples.size:
        raise UserError(f"{path} holds no samples. Record again, or choose another file.")
    if options.channels:
        chosen = choose_channels(options.channels, contents.names)
        contents.samples = contents.samples[:, chosen]
        contents.names = [contents.names[index] for index in chosen]
    with np.errstate(over="ignore"):
        contents.samples = np.ascontiguousarray(contents.samples, dtype=np.float32)
    contents.rate = contents.rate if options.rate is None else options.rate
    contents.unit = options.unit or contents.unit
    contents.kind = options.kind or contents.kind or guess_kind(contents.samples, contents.rate)
    if contents.rate is not None:
        _stream(contents, contents.rate)
    return contents


def read_recording(path: str | Path, options: ReadOptions | None = None) -> Recording:
    """Open a recording, or raise a UserError that names the flag to pass."""
    contents = read_contents(path, options)
    if contents.rate is None:
        raise UserError(
            f"{path} does not state its sampling rate. Pass it in hertz, such as --rate 1000."
        )
    stream = _stream(contents, contents.rate)
    return Recording(str(path), contents.samples, stream, **contents.events)


def _stream(contents: Contents, rate: float) -> Stream:
    return Stream(float(rate), contents.samples.shape[1], contents.unit, contents.kind)


def _read(path: Path, options: ReadOptions) -> Contents:
    # Readers are imported on use, as some pull in large libraries.
    if path.is_dir() or path.suffix.lower() == ".mcap" or path.name == "metadata.yaml":
        from emg_driver.bag.reader import read_bag

        return read_bag(path)
    if path.suffix.lower() == ".npz":
        from emg_driver.formats.npz import read_npz

        return read_npz(path)
    from emg_driver.formats.table import read_table

    return read_table(path)
