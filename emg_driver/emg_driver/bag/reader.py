"""The signal, cues, profiles and parameters of a bag. The samples stay on the disk."""

import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from emg_driver.bag.foreign import read_foreign
from emg_driver.bag.lazy import LazySamples
from emg_driver.bag.storage import stored_messages
from emg_driver.bag.summary import summarize_bag
from emg_driver.bag.topic import Topic
from emg_driver.formats.columns import fold
from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions
from emg_runtime.channels import choose_channels, listed, numbered
from emg_runtime.errors import UserError
from emg_runtime.labels import labels_of
from emg_runtime.recording import Targets
from emg_runtime.safety.engagement import CHECKPOINT, GESTURE, Event
from emg_runtime.samples import RAW, REPLAYED, SIMULATED, Cue

_BLOCK = "emg_msgs/msg/EmgBlock"
_IMU = "sensor_msgs/msg/Imu"
_EVENTS = {
    "emg/cue": "emg_msgs/msg/Cue",
    "emg/profile": "emg_msgs/msg/ActiveProfile",
    "rig/config": "std_msgs/msg/String",
    "emg/channels": "emg_msgs/msg/Channels",
    "emg/targets": "emg_msgs/msg/Targets",
    "rig/engagement": "emg_msgs/msg/Engagement",
    "rig/labels": "emg_msgs/msg/Labels",
}


def read_bag(path: Path, options: ReadOptions) -> Contents:
    try:
        return _read_own(path, options) or read_foreign(path, options)
    except (AttributeError, TypeError) as error:
        raise UserError(
            f"{path} has messages of another version of myoros ({error}). Upgrade myoros."
        ) from error


def _read_own(path: Path, options: ReadOptions) -> Contents | None:
    def wanted(topic: Topic) -> bool:
        if topic.type == _BLOCK:
            return options.topic.lstrip("/") in ("", topic.name.lstrip("/"))
        kinds = _EVENTS | {"emg/imu": _IMU}
        return any(topic.name.endswith(it) and topic.type == kinds[it] for it in kinds)

    signals: dict[str, _Signal] = defaultdict(partial(_Signal, path))
    events: dict[str, list[tuple[int, Any]]] = defaultdict(list)  # With the blocks before each.
    blocks = 0
    accelerations: dict[str, np.ndarray] = defaultdict(partial(np.zeros, 4))  # Sums, and a count.
    for topic, _, data in stored_messages(path, wanted):
        message = topic.parse(data)
        if topic.type == _IMU:
            vector = message.linear_acceleration
            accelerations[topic.name] += (vector.x, vector.y, vector.z, 1)
        elif topic.type != _BLOCK:
            events[topic.name].append((blocks, message))
        elif len(message.samples):
            signals[topic.name].add(message)
            blocks += 1
    if not signals:
        return None
    if len(signals) > 1:
        raise UserError(f"{path} has several signals: {listed(signals)}. Name one with --topic.")
    ((name, signal),) = signals.items()
    namespace, head = name.removesuffix("emg/raw"), signal.head
    cues, profiles, engagement = (
        events[namespace + topic] for topic in ("emg/cue", "emg/profile", "rig/engagement")
    )
    configs, channels, targets, labels = (
        [message for _, message in events[namespace + topic]]
        for topic in ("rig/config", "emg/channels", "emg/targets", "rig/labels")
    )
    named = bool(channels) and len(channels[-1].names) == head.channels
    names = list(channels[-1].names) if named else numbered(head.channels)
    chosen = choose_channels(options.channels, names) if options.channels else range(len(names))
    samples = LazySamples(partial(_parts, path, name, list(chosen)), (signal.rows, len(chosen)))
    contents = Contents("bag", cast(np.ndarray, samples), [names[at] for at in chosen], head.rate)
    contents.unit, contents.kind = head.unit, head.kind or RAW
    contents.named = named or bool(options.channels)
    contents.layout = channels[-1].layout if channels and not options.channels else ""
    # Of several for one row, as at the start of a bag that began mid-run, the last holds.
    placed = sorted(signal.place(cues), key=lambda it: (it[0], it[2].sample))
    cue_at: dict[int, Cue] = {}
    for run in range(len(signal.runs) if fold(options.labels) != NO_LABELS else 0):
        if cue_at:  # The last cue of a run ends with it.
            cue_at[signal.runs[run].stretches[0][1]] = Cue()
        for _, row, it in (it for it in placed if it[0] == run):
            cue_at[row] = Cue(it.name, it.repetition, it.effort, it.purpose)
    profile_at = {row: it.data.tobytes() for _, row, it in signal.place(profiles)}
    if len(signal.runs) > 1:
        starts = ", ".join(f"{it.stretches[0][1] / head.rate:.1f}" for it in signal.runs)
        contents.notes.append(f"The bag has {len(signal.runs)} runs, which begin at {starts} s.")
    contents.events = {
        "gaps": signal.gaps,
        "late": signal.late,
        "cues": sorted((it for it in cue_at.items() if it[0] < signal.rows), key=lambda it: it[0]),
        "origin": SIMULATED if head.origin == SIMULATED else REPLAYED,
        "profiles": sorted(profile_at.items()),
        "events": _engagement(path, engagement, signal),
        "config": _config(path, configs[0].data) if configs else {},
    }
    contents.events |= labels_of(labels[-1] if labels else None)._asdict()
    if targets and (width := len(targets[0].names)):
        values = np.concatenate([it.values for it in targets])
        rows = values[: len(values) // width * width].reshape(-1, width)
        contents.events["targets"] = Targets(tuple(targets[0].names), rows, targets[0].rate)
    if (sums := accelerations[f"{namespace}emg/imu"])[3] and np.isfinite(sums).all():
        contents.events["gravity"] = tuple((sums[:3] / sums[3]).tolist())
    if (summary := summarize_bag(path)) and summary.finished and summary.samples > signal.rows:
        lost = summary.samples - signal.rows
        contents.notes.append(f"The bag is cut short: its last {lost} samples are missing.")
    return contents


class _Run(NamedTuple):
    """Each run counts its samples anew."""

    blocks_before: int
    first_block_end: int
    stretches: list[tuple[int, int]]  # First sample index and first row of each.


class _Signal:
    """Where the blocks of one topic lie. It grows with the breaks, not with the blocks."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.runs: list[_Run] = []
        self._expected, self._blocks = -1, 0
        self.head: Any = None
        self.rows = 0
        self.gaps: list[int] = []
        self.late: list[tuple[int, int]] = []

    def add(self, block: Any) -> None:
        head = self.head = self.head or block
        if (block.rate, block.channels) != (head.rate, head.channels):
            raise UserError(
                f"{self._path}: emg/raw changes its rate or channels. Record each rig apart."
            )
        if not block.channels or len(block.samples) % block.channels:
            raise UserError(
                f"{self._path}: a block on emg/raw has {len(block.samples)} values for "
                f"{block.channels} channels. Its publisher must send whole samples."
            )
        count = len(block.samples) // block.channels
        if not self.runs or block.first < self._expected:
            self.runs.append(_Run(self._blocks, block.first + count, []))
        self._blocks += 1
        if block.first != self._expected:
            self.runs[-1].stretches.append((block.first, self.rows))
        if self.rows and (block.gap or block.first != self._expected):
            self.gaps.append(self.rows)
        if block.late:
            goes_on = self.late and self.late[-1][1] == self.rows
            self.late.append((self.late.pop()[0] if goes_on else self.rows, self.rows + count))
        self._expected, self.rows = block.first + count, self.rows + count

    def place(self, events: list[tuple[int, Any]]) -> Iterator[tuple[int, int, Any]]:
        """The run and the row of each event, given how many blocks were recorded before it."""
        for blocks, event in events:
            run = max(bisect_right(self.runs, blocks, key=lambda it: it.blocks_before) - 1, 0)
            # Between two runs lie the last events of one, and the first of the next.
            between = run and blocks == self.runs[run].blocks_before
            if between and event.sample > self.runs[run].first_block_end:
                run -= 1
            yield run, self._row_of(run, event.sample), event

    def _row_of(self, run: int, sample: int) -> int:
        own = self.runs[run].stretches
        at = max(bisect_right(own, sample, key=lambda it: it[0]) - 1, 0)
        later = own[at + 1 : at + 2] + [it.stretches[0] for it in self.runs[run + 1 : run + 2]]
        first, row = own[at]
        return min(row + max(sample - first, 0), later[0][1] if later else self.rows)


def _parts(path: Path, name: str, channels: list[int]) -> Iterator[np.ndarray]:
    for topic, _, data in stored_messages(path, lambda it: (it.name, it.type) == (name, _BLOCK)):
        if len((block := topic.parse(data)).samples):
            samples = block.samples.reshape(-1, block.channels)
            yield samples if channels == list(range(block.channels)) else samples[:, channels]


def _engagement(path: Path, messages: list[Any], signal: _Signal) -> list[Event]:
    """The state that the bag began in, and the events that no sample could tell."""
    own, begun = [], set()
    for run, row, it in signal.place(messages):
        if it.sample < signal.runs[run].stretches[0][0] or it.kind == GESTURE:
            continue
        if it.kind != CHECKPOINT or run not in begun:
            own.append((row, it))
        if it.kind == CHECKPOINT:
            begun.add(run)
    try:
        return [Event(row, it.kind, json.loads(it.data)) for row, it in own]
    except ValueError as error:
        raise UserError(f"{path} is damaged, in rig/engagement. Copy the bag again.") from error


def _config(path: Path, text: str) -> dict[str, Any]:
    try:
        config = json.loads(text)
        if config.get("version", 1) > 1:
            raise UserError(f"{path} was recorded by a newer myoros. Upgrade myoros.")
        if all(isinstance(it, dict) for it in config.get("parameters", {}).values()):
            return config
    except (ValueError, TypeError, AttributeError, RecursionError):
        pass
    raise UserError(f"{path} is damaged: rig/config holds no parameters. Copy the bag again.")
