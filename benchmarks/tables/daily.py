"""Daily life: brief gestures, later days, and movements that mean nothing"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from cuttings import cut, read, without_first
from daily_life import CLASSES, activities, rounds
from emg_processing.adaptation import adapt
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from public_data import people
from robot_bringup.daily_use import daily_use


def figures(person: str) -> dict[str, float]:
    taught, (ignored, idle) = rounds(person, "day1", 0, 10, [*CLASSES, "snap"]), activities(person)
    later = rounds(person, "day1", 10, classes=[*CLASSES, "snap"])
    shown, next_day = rounds(person, "day2", 0, 1), rounds(person, "day2", 1, classes=CLASSES[1:])
    moved = [rounds(person, f"position{it}", classes=CLASSES[1:]) for it in (1, 2, 3, 4)]
    plain = train([taught], classes=CLASSES)
    full = train([taught], classes=CLASSES, ignore=[ignored], wake="snap")
    result = {}
    for name, profile in {"": plain, ", with `--ignore` and `--wake`": full}.items():
        adapted = adapt(shown, profile).profile
        same, second = daily_use([later, idle], profile), daily_use([next_day], adapted)
        own = {
            "Right, later rounds of the same day{}, %": 100 * same.right,
            "Right, next day, adapted on one round{}, %": 100 * second.right,
            "Wrong, next day{}, %": 100 * second.wrong,
            "Right, then in four arm positions{}, %": 100 * daily_use(moved, adapted).right,
            "False gestures a minute{}": same.false_per_minute,
            "Slips of a closed grasp a minute{}": same.slips_per_minute,
        }
        result |= {key.format(name): it for key, it in own.items()}
    wakes = {"Snaps that switch it, %": 100 * same.woke}
    return result | wakes | {"False wakes an hour": same.false_wakes_per_hour}


def tables() -> Iterator[list[list[str]]]:
    results = [figures(person) for person in people("positions")]
    rows = [["Figure", "Mean", "Worst person", "First, third, …", "Second, fourth, …"]]
    for name in results[0]:
        values = np.array([it[name] for it in results])
        worst = values.min() if name.startswith(("Right", "Snaps")) else values.max()
        numbers = values.mean(), worst, values[::2].mean(), values[1::2].mean()
        rows.append([name, *(f"{it:.{1 if name.endswith('%') else 2}f}" for it in numbers)])
    yield rows
    yield _continuous()


def _continuous() -> list[list[str]]:
    rows = [["Adapted on 2 s of", "Delay, mean", "Median", "Reached", "Worst", "Wrong a minute"]]
    results: dict[str, list[tuple[float, ...]]] = {"extension": [], "each gesture": []}
    for person in people("continuous"):
        old, later = (
            train([read("continuous", person, "take1")]),
            read("continuous", person, "take2"),
        )
        every = [name for name in old.classes if name != "neutral"]
        for own, shown in zip(results.values(), (["extension"], every), strict=True):
            profile = adapt(cut(later, shown, 2, skip=1), old).profile
            made = evaluate([reduce(without_first, shown, later)], profile).transitions
            own.append((1000 * made.delay, 100 * made.reached, made.wrong_per_minute))
    for name, own in results.items():
        delay, reached, wrong = np.transpose(own)
        times = [f"{it:.0f} ms" for it in (delay.mean(), np.median(delay))]
        shares = [f"{it:.0f} %" for it in (reached.mean(), reached.min())]
        rows.append([name, *times, *shares, f"{wrong.mean():.1f}"])
    return rows
