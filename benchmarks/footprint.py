"""Processor time and memory of the headless, simulated ubhand rig, over all its processes."""

import argparse
import time

from measured import myoros


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    seconds = parser.parse_args().seconds
    with myoros("run", "ubhand", "--headless") as rig:
        rig.wait_until_running()
        before, _ = rig.sample()
        time.sleep(seconds)
        after, memory = rig.sample()
        count = len(rig.processes())
    print(
        f"ubhand, headless, 8 simulated channels at 1 kHz: {(after - before) / seconds:.1%} of a "
        f"core and {memory:.0f} MB resident, in {count} process(es)."
    )


if __name__ == "__main__":
    main()
