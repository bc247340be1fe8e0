"""The kept episodes of a teleoperated run, as one table at one rate."""

from bisect import bisect_right
from collections import defaultdict
from pathlib import Path

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_runtime.errors import UserError

_TOPICS = ("study/episode", "emg/rms", "emg/axes", "arm/command", "hand/command", "joint_states")


def episode_table(bag: Path, rate: float) -> tuple[list[str], list[list[float | str]]]:
    """The header and the rows. A cell is the newest value at its row's time, never a later one.

    Parameters
    ----------
    bag : Path
    rate : float
        Rows a second.

    Raises
    ------
    UserError
        If the bag has no episode that was kept.
    """
    columns: dict[str, dict[int, float]] = defaultdict(dict)
    begun: dict[int, int] = {}
    kept, commanded, signal_rate = [], 0, 0.0
    for topic, it in read_messages(bag, _TOPICS):
        if topic == "study/episode":
            begun.setdefault(it.number, it.tick.sample)
            kept += [(it.number, it.tick.sample)] * (it.mark == "keep")
            continue
        if topic == "emg/rms":
            signal_rate = it.tick.rate
            cells = {f"emg_rms.{number}": value for number, value in enumerate(it.values, 1)}
            cells["doubt"] = int(bool(it.tick.doubt))
        elif topic == "emg/axes":
            cells = _named("axis", it.names, it.values)
        elif topic == "arm/command":
            commanded = it.tick.sample
            cells = _named("command", it.names, it.position) | {"holding": int(it.holding)}
        elif topic == "hand/command":
            cells = {"command.closure": it.sigma}
        else:
            cells = _named("joint", it.name, it.position)
        # A joint state has no sample index, so it goes with the command that was recorded last.
        sample = commanded if topic == "joint_states" else it.tick.sample
        for name, value in cells.items():
            columns[name][sample] = value
    if not (kept and signal_rate):
        raise UserError(
            f"{bag} has no episode that was kept. Record the teleop rig, and press Start episode "
            "and then Keep on its dashboard."
        )
    names = sorted(columns, key=lambda name: name.partition(".")[0])
    series = [(sorted(columns[name]), columns[name]) for name in names]
    rows: list[list[float | str]] = []
    for number, end in kept:
        for step, sample in enumerate(np.arange(begun[number], end + 0.5, signal_rate / rate)):
            places = [(bisect_right(known, sample), known, values) for known, values in series]
            found = [values[known[at - 1]] if at else "" for at, known, values in places]
            rows.append([number, round(step / rate, 6), int(sample), *found])
    return ["episode", "time", "sample", *names], rows


def _named(kind: str, names: list[str], values: list[float]) -> dict[str, float]:
    return {f"{kind}.{name}": value for name, value in zip(names, values, strict=False)}
