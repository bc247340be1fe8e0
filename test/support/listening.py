"""Reads a source as its node does."""

import time
from contextlib import closing, contextmanager

import numpy as np
import pytest

from emg_driver.formats import ReadOptions
from emg_driver.sources import make_source
from emg_runtime.errors import UserError


class Listener:
    def __init__(self, source):
        self.source, self.stream = source, source.open()
        self.blocks, self.motions = [], []

    @property
    def samples(self):
        return np.concatenate([block.samples for block in self.blocks])

    @property
    def lost(self):
        return sum(block.lost for block in self.blocks)

    def until(self, condition, what="the condition", timeout=30):
        deadline = time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < deadline, f"No {what}. {self.source.fault()}"
            if len((block := self.source.read()).samples):
                self.blocks.append(block)
            self.motions += self.source.motions()

    def hear(self, count):
        """That many more samples, the last of them fresh. Returns their blocks."""
        start = len(self.blocks)
        enough = lambda: sum(len(it.samples) for it in self.blocks[start:]) >= count  # noqa: E731
        self.until(lambda: enough() and not self.blocks[-1].late, "samples")
        return self.blocks[start:]

    def survive(self, cut, mend):
        """A loss is named, and after the mending there is a gap, then samples again."""
        cut()
        self.until(lambda: "Lost" in self.source.fault(), "word of the loss")
        fault = self.source.fault()
        mend()
        first = self.hear(20)[0]
        assert first.gap and first.lost and not self.source.fault()
        return fault


@contextmanager
def listening(text, **options):
    with closing(make_source(text, ReadOptions(**options))) as source:
        yield Listener(source)


def refusal(text, **options):
    with pytest.raises(UserError) as error, listening(text, **options):
        pass
    return str(error.value)


def save_samples(path, samples, rate):
    """An emulator's `source` that plays these samples: whole numbers as counts, others as volts."""
    np.savez(path, emg=samples, rate=rate, **({"scale": 1.0} if samples.dtype.kind == "f" else {}))
    return f"replay:{path}"


def assert_stretch_of(played, heard):
    """`heard` is a stretch of `played`, which goes round, with nothing missing or changed."""
    [start] = np.flatnonzero((played == heard[0]).all(axis=1))
    np.testing.assert_array_equal(heard, played[(start + np.arange(len(heard))) % len(played)])
