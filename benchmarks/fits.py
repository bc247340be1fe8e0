"""The three fits of mbes against many-start scipy.optimize.curve_fit: R² and CPU time."""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.append(str(Path(__file__).resolve().parent.parent / "test/support"))

import numpy as np

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.bursts import SimulatedBursts
from emg_processing.learning.training import train
from emg_processing.methods.bursts import base
from emg_processing.methods.bursts.curves import fit_curves
from emg_runtime.recording import Recording
from public_data import DATA, people
from scipy_fits import many_start_r_squared

STARTS, TOLERANCE = 20, 1e-4


def bursts_of(recording: Recording) -> list[np.ndarray]:
    profile = train([recording], "mbes")
    threshold, rate = base.threshold_of(profile.model), base.envelope_rate(profile)
    found = base.envelope_of(recording, profile).bursts(threshold, rate)
    return [burst.envelope.mean(axis=1) for burst in found if burst.ended]


def sets() -> Iterator[tuple[str, list[np.ndarray]]]:
    wearers = [SimulatedBursts("", ReadOptions(kind=kind)) for kind in ("envelope", "raw")]
    takes = [wearer.perform("mbes", take) for wearer in wearers for take in (1, 2, 3)]
    yield "simulated", [burst for take in takes for burst in bursts_of(take)]
    if DATA.is_dir():
        days = [
            read_recording(DATA / "envelope" / f"{person}_day1.npz", ReadOptions(channels="1"))
            for person in people("envelope")
        ]
        yield "`envelope`, day 1", [burst for day in days for burst in bursts_of(day)]


def main() -> None:
    print(f"| Bursts | Count | All three R² as good, to {TOLERANCE:g} | Largest shortfall ", end="")
    print(f"| Ours | curve_fit, {STARTS} starts | Ratio |\n|{'---|' * 7}")
    for name, bursts in sets():
        shortfalls, ours, theirs = [], 0.0, 0.0
        for burst in bursts:
            began = time.process_time()
            own = [fit.r_squared for fit in fit_curves(burst)]
            between = time.process_time()
            shortfalls.append(max(many_start_r_squared(burst, STARTS) - own))
            ours, theirs = ours + between - began, theirs + time.process_time() - between
        count = len(bursts)
        print(
            f"| {name} | {count} | {np.mean(np.array(shortfalls) <= TOLERANCE):.1%} "
            f"| {max(shortfalls):.1g} | {1000 * ours / count:.1f} ms "
            f"| {1000 * theirs / count:.0f} ms | {theirs / ours:.0f}× |",
            flush=True,
        )


if __name__ == "__main__":
    main()
