"""NumPy archives with `emg`, and optionally `rate`, `scale`, `label`, `classes` and `trial`."""

import zipfile
import zlib
from pathlib import Path

import numpy as np

from emg_driver.formats.contents import Contents, cues_of, numbered
from emg_driver.recording import changes
from emg_runtime.errors import UserError


def read_npz(path: Path) -> Contents:
    try:
        with np.load(path, allow_pickle=False) as archive:
            return _contents(path, {key: archive[key] for key in archive.files})
    except (ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise UserError(
            f"{path} is damaged, or is no .npz archive of plain arrays. Copy or export it again."
        ) from error


def _contents(path: Path, arrays: dict[str, np.ndarray]) -> Contents:
    emg = arrays.get("emg")
    if emg is None or emg.ndim not in (1, 2) or emg.dtype.kind not in "iuf":
        raise UserError(
            f"{path} has no numeric array `emg` of samples by channels. "
            f"It holds: {', '.join(arrays) or 'nothing'}."
        )
    emg = emg[:, None] if emg.ndim == 1 else emg
    for key in ("label", "trial"):
        if key in arrays and arrays[key].shape != (len(emg),):
            raise UserError(f"{path}: `{key}` must have one value for each of {len(emg)} samples.")
    contents = Contents("npz", emg, numbered(emg.shape[1]))
    contents.rate = float(arrays["rate"].item()) if "rate" in arrays else None
    scale = float(arrays["scale"].item()) if "scale" in arrays else np.nan
    if np.isfinite(scale):
        contents.samples, contents.unit = emg * scale, "V"
    elif emg.dtype.kind in "iu":
        contents.unit = "counts"
    if "trial" in arrays:
        contents.events["gaps"] = changes(arrays["trial"])
    if "label" in arrays and len(emg):
        labels = arrays["label"].astype(int)
        names = [str(name) for name in arrays.get("classes", range(labels.max() + 1))]
        if labels.max() >= len(names):
            raise UserError(f"{path}: `label` reaches {labels.max()}, past the end of `classes`.")
        contents.events["cues"] = cues_of(labels, names)
    return contents
