"""The channels, scrolling, each with its quality."""

from typing import Any

import numpy as np
from nicegui import ui

from emg_dashboard.feed import Feed
from emg_processing.dsp.filters import HIGHPASS, StreamFilter
from emg_runtime.ros.messages import block_of
from emg_runtime.samples import RAW

_SECONDS, _COLUMN_SECONDS = 5.0, 0.015


class Scope(ui.element, component="scope.js"):
    """Sends the least and the greatest sample of each column, so a fast source costs no more."""

    def __init__(self, rig: Feed) -> None:
        super().__init__()
        self._rig = rig
        self._shape: tuple[float, int, str] | None = None
        rig.watch_all("emg/raw", self._on_blocks)

    def _on_blocks(self, blocks: list[Any]) -> None:
        last = blocks[-1]
        rate, channels, _ = shape = (last.rate, last.channels, last.kind)
        centred = last.kind in ("", RAW)
        if shape != self._shape:
            self._shape, self._rest = shape, np.empty((channels, 0))
            self._filter = StreamFilter(rate, min(HIGHPASS, rate / 5) if centred else 0, ())
        samples = np.concatenate([block_of(it).samples for it in blocks if it.channels == channels])
        if not len(samples):
            return
        finite = np.where(np.isfinite(samples), samples, 0).T.astype(float, order="C")
        signal = np.concatenate([self._rest, self._filter.process(finite)], axis=1)
        size = max(1, round(_COLUMN_SECONDS * rate))
        whole = signal.shape[1] // size * size
        columns, self._rest = signal[:, :whole].reshape(channels, -1, size), signal[:, whole:]
        extremes = np.stack([columns.min(axis=2), columns.max(axis=2)], axis=2)
        quality = self._rig.latest("emg/quality")
        self.run_method(
            "add",
            extremes.reshape(channels, -1).astype(np.float32),
            {
                "length": 2 * round(_SECONDS * rate / size),
                "centred": centred,
                "unit": last.unit,
                "states": list(quality.states) if quality else [],
            },
        )
