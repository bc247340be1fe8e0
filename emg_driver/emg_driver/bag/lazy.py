"""Samples that stay on the disk until they are asked for."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from emg_runtime.errors import UserError


class LazySamples:
    """Stands in for a float32 array. Slices of rows, taken in order, need flat memory."""

    dtype, ndim = np.dtype(np.float32), 2

    def __init__(self, parts: Callable[[], Iterator[np.ndarray]], shape: tuple[int, int]) -> None:
        self.shape, self.size = shape, shape[0] * shape[1]
        self._open = parts
        self._rewind()

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return self[:].astype(dtype or self.dtype, copy=False)

    def __getitem__(self, rows: Any) -> np.ndarray:
        if not isinstance(rows, slice) or rows.step not in (None, 1):
            return self[:][rows]
        start, stop, _ = rows.indices(len(self))
        if start < self._first:
            self._rewind()
        result = np.empty((max(stop - start, 0), self.shape[1]), self.dtype)
        at = start
        while at < stop:
            piece = self._part[at - self._first : stop - self._first]
            result[at - start : at - start + len(piece)] = piece
            at += len(piece)
            if at < stop:
                self._advance()
        return result

    def _rewind(self) -> None:
        self._parts, self._first = self._open(), 0
        self._part = np.empty((0, self.shape[1]), self.dtype)

    def _advance(self) -> None:
        self._first += len(self._part)
        part = next(self._parts, None)
        if part is None:
            raise UserError("The recording became shorter while it was read. Open it again.")
        self._part = part
