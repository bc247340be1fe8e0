"""Reading a large text table of simulated EMG, beside numpy.loadtxt on its plainest form."""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from emg_driver.formats import read_recording

RATE, CHANNELS = 2000, 8


def seconds(read: Callable[[], object]) -> float:
    start = time.process_time()
    read()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=5)
    count = round(parser.parse_args().minutes * 60 * RATE)
    signal = np.random.default_rng(0).normal(0, 0.1, (count, CHANNELS))
    names = ",".join(["time", *(f"emg{at}" for at in range(CHANNELS))])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        table = np.column_stack([np.arange(count) / RATE, signal])
        np.savetxt(path, table, "%.6f", ",", header=names, comments="")
        plain = path.read_text()
        floor = seconds(partial(np.loadtxt, path, delimiter=",", skiprows=1))
        print(f"{count} rows, {len(plain) / 1e6:.0f} MB. numpy.loadtxt: {floor:.2f} s.")
        forms = {
            "plain": plain,
            "with labels": plain.replace("\n", ",fist\n").replace("fist", "label", 1),
            "decimal commas": plain.replace(",", ";").replace(".", ","),
            "empty cells": plain.replace("\n", ", , \n"),
            "spaces": plain.replace(",", " "),
        }
        for name, text in forms.items():
            path.write_text(text)
            taken = seconds(partial(read_recording, path))
            print(f"{name:15} {taken:.2f} s, {taken / floor:.1f} times loadtxt")


if __name__ == "__main__":
    main()
