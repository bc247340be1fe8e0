"""myoros beside LibEMG, on the same public recordings, in processor time on one thread.

LibEMG needs numpy 1, so it gets an environment of its own, of about 900 MB, on the first run.
MYOROS_LIBEMG names another folder for it.
"""

import argparse
import json
import os
import subprocess
import sys
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "test/support"))  # For public_data.
ENVIRONMENT = Path(os.environ.get("MYOROS_LIBEMG", HERE.parent / ".venv" / "libemg"))
SIGNALS = {"3dc": ("p05", "10 channels at 1 kHz"), "myo": ("male0", "8 channels at 200 Hz")}
METHODS = {"hudgins": "`hudgins`", "default": "default against WENG"}
SETS, MODELS, COMPARED = ["htd", "tdar", "ls4"], ["lda", "qda"], ["female0", "male0", "male10"]
FEATURES = "mav wl zc ssc rms iav var dasdv wamp ls mfl msr ar tdpsd activity mobility complexity"
FEATURES += " mnf mdf weng"
DECISIONS = 400  # In a round. The two sides take turns, so both meet the same machine.


class Side:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process

    def __call__(self, *request: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(request, default=str), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline() or sys.exit("A side has failed."))


def libemg_python() -> Path:
    python, done = ENVIRONMENT / "bin" / "python", ENVIRONMENT / "installed"
    wanted = HERE / "peer" / "requirements.txt"
    if not done.exists() or done.read_text() != wanted.read_text():
        print(f"Installing LibEMG in {ENVIRONMENT}", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=True)
        if subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", wanted]).returncode:
            sys.exit("LibEMG could not be installed. It needs PyPI, and Python 3.12 or older.")
        done.write_text(wanted.read_text())
    return python


@contextmanager
def both_sides() -> Iterator[tuple[Side, Side]]:
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}

    def start(python: str | Path, side: str) -> subprocess.Popen[str]:
        command = [python, HERE / "peer" / "worker.py", side]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=env)

    with (
        start(sys.executable, "myoros_side") as ours,
        start(libemg_python(), "libemg_side") as peer,
    ):
        yield Side(ours), Side(peer)


def files(dataset: str, person: str, block: str) -> list[Path]:
    from public_data import DATA

    return sorted((DATA / dataset).glob(f"{person}_{block}*.npz"))


def prepare(sides: tuple[Side, Side], dataset: str, method: str, seconds: float) -> None:
    person = SIGNALS[dataset][0]
    for side in sides:
        side("train", files(dataset, person, "train")[0], method)
        side("load", files(dataset, person, "test"), seconds)


def show(measure: str, dataset: str, pairs: list[list[float]], scale: float, unit: str) -> None:
    """Medians over rounds. Each pair is ours and LibEMG's."""
    ours, theirs = (scale * median(values) for values in zip(*pairs, strict=True))
    ratio = median(peer / own for own, peer in pairs)
    cells = [measure, f"`{dataset}`", f"{ours:.0f} {unit}", f"{theirs:.0f} {unit}", f"{ratio:.1f}"]
    print(f"| {' | '.join(cells)} |", flush=True)


def compare_offline(sides: tuple[Side, Side], minutes: float) -> None:
    prepare(sides, "3dc", "hudgins", 60 * minutes)
    name = f"{minutes:g} minutes offline, `hudgins`"
    show(name, "3dc", [[side("offline") for side in sides] for _ in range(3)], 1e3, "ms")
    peaks = [side("memory") for side in sides]
    for key, title in (("allocated", "its peak allocation"), ("resident", "its whole process")):
        show(title, "3dc", [[peak[key] for peak in peaks]], 1e-6, "MB")


def compare_live(sides: tuple[Side, Side], rounds: int) -> None:
    for method, title in METHODS.items():
        for dataset in SIGNALS:
            prepare(sides, dataset, method, 0.025 * DECISIONS * (rounds + 1))
            starts = range(0, rounds * DECISIONS, DECISIONS)
            pairs = [[side("live", start, DECISIONS) for side in sides] for start in starts]
            show(f"One live decision, {title}", dataset, pairs, 1e6, "µs")


def compare_accuracy(sides: tuple[Side, Side], count: int) -> None:
    from public_data import people

    for dataset in SIGNALS:
        scores: list[list[float]] = [[], []]
        for person in people(dataset)[:count]:
            for side, own in zip(sides, scores, strict=True):
                side("train", files(dataset, person, "train")[0], "default")
                own.append(100 * side("accuracy", files(dataset, person, "test")))
        cells = " | ".join(f"{mean(own):.1f} %" for own in scores)
        title = f"Accuracy over {len(scores[0])} people, {METHODS['default']}"
        print(f"| {title} | `{dataset}` | {cells} | |", flush=True)


def compare_comparing(sides: tuple[Side, Side], imports: list[float], block: str) -> None:
    """LibEMG's sets share almost no work, so its whole is the sum of theirs."""
    people, (ours, peer) = [files("myo", person, block) for person in COMPARED], sides
    theirs = {name: peer("compare", people, [name], MODELS) for name in SETS}
    for name, (seconds, _) in theirs.items():
        pair = [ours("compare", people, [name], MODELS)[0], seconds]
        show(f"Comparing `{name}` by two models on three people", "myo", [pair], 1e3, "ms")
    seconds, scores = ours("compare", people, SETS, MODELS)
    pair = [seconds, sum(it[0] for it in theirs.values())]
    show("Comparing all three sets", "myo", [pair], 1e3, "ms")
    show("the same, with the imports", "myo", [np.add(pair, imports).tolist()], 1e3, "ms")
    means = 100 * mean(scores), 100 * mean(mean(it[1]) for it in theirs.values())
    print(f"| its mean accuracy | `myo` | {means[0]:.1f} % | {means[1]:.1f} % | |", flush=True)


def compare_features(sides: tuple[Side, Side]) -> None:
    """The libraries order a window's values differently, so these are compared sorted."""
    for name in FEATURES.split():
        results = [side("feature", name, files("3dc", "p05", "train")[0]) for side in sides]
        ours, theirs = (np.array(values) for _, values in results)
        gap = np.abs(ours - theirs).max() / np.abs(theirs).max()
        pair = [seconds for seconds, _ in results]
        show(f"`{name}` of a window; values differ by {gap:.0e}", "3dc", [pair], 1e6, "µs")


def main() -> None:
    from public_data import DATA

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10, help="decoded offline; 0: skip")
    parser.add_argument("--rounds", type=int, default=15, help="of live decisions; 0: skip")
    parser.add_argument("--people", type=int, default=99, help="at most, for accuracy; 0: skip")
    parser.add_argument("--features", type=int, default=1, help="values and time; 0: skip")
    parser.add_argument("--comparison", type=int, default=1, help="`myoros compare`; 0: skip")
    parser.add_argument("--block", default="", help="compare on this block only, such as train")
    options = parser.parse_args()
    if not DATA.is_dir():
        print(f"Skipped: the public recordings are not in {DATA}. Set MYOROS_SHARED.")
        return
    print("; ".join(f"`{name}`: {about}" for name, (_, about) in SIGNALS.items()))
    print("\n| Measure | Signal | myoros | LibEMG | Ratio |\n|---|---|---|---|---|")
    with both_sides() as sides:
        imports = [side("startup") for side in sides]
        if options.minutes:  # First, as a process's peak memory never falls.
            compare_offline(sides, options.minutes)
        if options.rounds:
            compare_live(sides, options.rounds)
        if options.people:
            compare_accuracy(sides, options.people)
        if options.features:
            compare_features(sides)
        if options.comparison:
            compare_comparing(sides, imports, options.block)


if __name__ == "__main__":
    main()
