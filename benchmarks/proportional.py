"""The figures of docs/proportional.md: python benchmarks/proportional.py [PART...]"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test/support"))

import proportional_figures as figures
from emg_processing.decoding.pipeline import Pipeline
from emg_processing.learning.training import fit
from emg_runtime.samples import Block
from public_data import people


def show(title, rows):
    for key in rows[0]:
        values = [row[key] for row in rows]
        print(f"{title}, {key}: {np.mean(values):.3f} ({min(values):.3f} to {max(values):.3f})")


def speed():
    taught, later = figures.blocks("combined", people("combined")[0])
    for method in ("default", "proportional"):
        pipeline = Pipeline(fit([taught], method), later.stream)
        began = time.process_time()
        for first in range(0, 10_000, 5):
            pipeline.process(Block(later.samples[first : first + 5]), first)
        print(f"{method}: {(time.process_time() - began) / 2:.3f} ms a decision")


if __name__ == "__main__":
    for part in sys.argv[1:] or [*figures.PARTS, "speed"]:
        if part == "speed":
            speed()
        else:
            dataset, measure = figures.PARTS[part]
            show(part, [measure(person) for person in people(dataset)])
