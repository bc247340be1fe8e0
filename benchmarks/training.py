"""The memory of `train` on many files, and `adapt` beside `train` on many channels."""

import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.append(str(Path(__file__).resolve().parents[1] / "test/support"))

from dataclasses import replace

import numpy as np

from emg_driver.formats.export import write_npz
from emg_driver.sim.forearm import Forearm
from emg_runtime.channels import numbered
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue, Stream
from measured import myoros
from public_data import DATA

FILES, CHANNELS, RATE = 50, 256, 1000
GESTURES = ["neutral", "fist", "open", "flexion", "extension"]


def cost(*arguments: object) -> tuple[float, float]:
    """Processor seconds, and peak resident MB."""
    with myoros(*arguments) as command:
        seconds, megabytes = np.max(command.follow(), axis=0)
    return seconds, megabytes


def simulate(path: Path, gestures: list[str], seconds: float, take: int) -> Path:
    forearm, count = Forearm(RATE, CHANNELS, take=take), round(seconds * RATE)
    samples = np.concatenate([forearm.contract(count, name, 0.5, 0) for name in gestures])
    cues = [(index * count, Cue(name)) for index, name in enumerate(gestures)]
    recording = Recording("simulated", samples, Stream(RATE, CHANNELS, "V"), cues=cues)
    write_npz(path, replace(recording, origin="simulated"), numbered(CHANNELS), lambda _: None)
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if paths := sorted(DATA.glob("myo*/*.npz")):
            paths = (2 * paths)[:FILES]
            peak = cost("train", *paths, "-o", folder / "myo.profile")[1]
            print(f"`train` on {len(paths)} Myo files: {peak:.0f} MB (target 400).")
        long = simulate(folder / "long.npz", GESTURES * 3, 3, take=0)
        short = simulate(folder / "short.npz", GESTURES[:2], 3.5, take=1)
        training = cost("train", long, "-o", old := folder / "old.profile")
        adapting = cost("adapt", short, "--profile", old, "-o", folder / "new.profile")
    for name, (seconds, peak) in [("`train` on 45 s", training), ("`adapt` on 7 s", adapting)]:
        print(f"{name} of {CHANNELS} simulated channels: {seconds:.1f} s, {peak:.0f} MB.")


if __name__ == "__main__":
    main()
