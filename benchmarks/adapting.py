"""Adapting, as a multiple of the time that training takes on the recordings behind it."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.append(str(Path(__file__).resolve().parents[1] / "test/support"))  # For public_data.

TARGET = 2.0


def seconds(work: Callable[[], object]) -> float:
    """The least CPU time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    from cuttings import cut, read
    from emg_processing.adaptation import adapt, adapt_to_donors, gather_donors
    from emg_processing.learning.training import train
    from public_data import DATA, people

    if not DATA.is_dir():
        sys.exit(f"The public recordings are not in {DATA}. Set MYOROS_SHARED.")
    own = [read("shift", people("shift")[0], "train")]
    old, turned = train(own), cut(read("shift", people("shift")[0], "shifted1"), ["extension"], 2)
    donors = [read("myo_donors", person, "train") for person in people("myo_donors")]
    new = cut(read("myo", people("myo")[0], "train"), ["ulnar"], 2)
    print(f"| From | Adapting | Training | Ratio (target {TARGET:g}) |\n|---|---|---|---|")
    for name, behind, work in [
        ("the old profile", own, lambda: adapt(turned, old)),
        (f"{len(donors)} donors", donors, lambda: adapt_to_donors(new, gather_donors(donors, new))),
    ]:
        adapting, training = seconds(work), seconds(lambda behind=behind: train(behind))
        print(f"| {name} | {adapting:.2f} s | {training:.2f} s | {adapting / training:.2f} |")


if __name__ == "__main__":
    main()
