"""Processor time and memory of the headless, simulated ubhand rig, over all its processes."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

SECONDS = 30


def main() -> None:
    command = [Path(sys.executable).parent / "myoros", "run", "ubhand", "--headless"]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as rig:
        try:
            if not any(line.startswith("Running") for line in rig.stdout or ()):
                sys.exit("The rig did not start.")
            parent = psutil.Process(rig.pid)
            processes = [parent, *parent.children(recursive=True)]
            before = sum(sum(process.cpu_times()[:2]) for process in processes)
            time.sleep(SECONDS)
            used = sum(sum(process.cpu_times()[:2]) for process in processes) - before
            memory = sum(process.memory_info().rss for process in processes)
        finally:
            rig.send_signal(signal.SIGINT)
    print(
        f"ubhand, headless, 8 simulated channels at 1 kHz: {used / SECONDS:.1%} of a core and "
        f"{memory / 1e6:.0f} MB resident, in {len(processes)} process(es)."
    )


if __name__ == "__main__":
    main()
