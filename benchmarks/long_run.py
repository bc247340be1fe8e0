"""Records a long simulated run and one a tenth as long, then decodes and replays both bags.

Times are processor seconds of all processes. Start-up is that of a run of two seconds.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from emg_driver.formats import read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from measured import myoros

FLAT_OUT = ["run", "ubhand", "--headless", "--speed", "0"]
START_UP_SECONDS = 2


def measure(*arguments: Any) -> tuple[float, list[float]]:
    """Processor seconds, and resident MB through the run."""
    with myoros(*arguments) as command:
        seconds, memory = zip(*command.follow(), strict=True)
    return max(seconds), list(memory)


def show(task: str, results: list[tuple[float, list[float]]]) -> None:
    start_up, short, long = (seconds for seconds, _ in results)
    times = f"{start_up:.1f} s | {short:.1f} s | {long:.1f} s | {long / short:.1f}"
    peaks = " | ".join(f"{max(memory):.0f} MB" for _, memory in results[1:])
    print(f"| {task} | {times} | {peaks} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60, help="of the long run")
    parser.add_argument("--replay", type=float, default=10, help="minutes of each bag, at most")
    options = parser.parse_args()
    lengths = [START_UP_SECONDS, 6 * options.minutes, 60 * options.minutes]
    print(f"ubhand, 8 simulated channels at 1 kHz, for {options.minutes:g} minutes and a tenth\n")
    print("| Task | Start-up | Time, short | Time, long | Ratio | Peak, short | Peak, long |")
    print("|---|---|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        profile = Path(scratch) / "simulated.profile"
        train([SimulatedWearer().perform("meattini")]).save(profile)
        bags = {Path(scratch) / f"bag{index}": length for index, length in enumerate(lengths)}
        recorded = [
            measure(*FLAT_OUT, "--profile", profile, "--record", bag, "--duration", length)
            for bag, length in bags.items()
        ]
        show("Record", recorded)
        show("Decode", [measure("decode", bag, "-o", bag.with_suffix(".csv")) for bag in bags])
        share = min(1, options.replay / options.minutes)
        replayed = [
            measure(*FLAT_OUT, "--source", f"replay:{bag}", "--duration", max(share * length, 2))
            for bag, length in bags.items()
        ]
        show("Replay" if share == 1 else f"Replay the first {share:.0%}", replayed)
        recording = read_recording(list(bags)[-1])
        expected = round(lengths[-1] * recording.stream.rate)
    memory = recorded[-1][1]
    tenth = len(memory) // 10
    early, late = (median(memory[start * tenth :][:tenth]) for start in (2, 8))
    print(
        f"\nThe long bag has {len(recording)} of {expected} samples, and {len(recording.gaps)} "
        f"gaps. Its rig held {early:.0f} MB early in the run, and {late:.0f} MB near its end."
    )


if __name__ == "__main__":
    main()
