"""Another lab's bag: any topic with numbers in it."""

from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.bag.label_topic import LabelTopic
from emg_driver.bag.storage import stored_messages
from emg_driver.bag.topic import Topic
from emg_driver.formats.columns import Column, Role, column, role_of
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import MAX_NESTING, MAX_UNPACKED, check_columns
from emg_driver.formats.selection import select
from emg_runtime.channels import listed, numbered
from emg_runtime.errors import UserError

_CHANNEL_COUNTS = ("channels", "channel_count", "num_channels", "n_channels", "nb_channels")
_RATES = ("rate", "sample_rate", "sampling_rate", "sampling_frequency", "frequency", "fs")
_BOOKKEEPING = ("header", "layout", "stamp")


def read_foreign(path: Path, options: ReadOptions) -> Contents:
    name = f"/{options.topic.lstrip('/')}" if options.topic else _find_topic(path)
    values, stamps, sizes = array("d"), array("d"), array("q")
    first, field = None, ""
    arrivals, labels = array("d"), LabelTopic(path, options.labels)

    def wanted(topic: Topic) -> bool:
        return _absolute(topic) == name or labels.wants(topic)

    for topic, nanoseconds, data in stored_messages(path, wanted):
        message = topic.parse(data)
        if _absolute(topic) != name:
            labels.add(message, nanoseconds / 1e9, _stamp(message))
            continue
        if first is None:
            first, field = message, _choose_field(path, name, message, options.field)
        numbers = np.concatenate([_numbers(message, it.split(".")) for it in field.split(",")])
        if 8 * (len(values) + len(numbers)) > MAX_UNPACKED:
            raise UserError(f"{name} in {path} is past the limit of {MAX_UNPACKED >> 30} GiB.")
        if len(numbers):
            values.frombytes(numbers.tobytes())
            stamps.append(_stamp(message) or nanoseconds / 1e9)
            arrivals.append(nanoseconds / 1e9)
            sizes.append(len(numbers))
    if not sizes:
        raise UserError(f"{path} has no numbers on {name}. {_inventory(path)[1]}")
    notes = [] if options.topic and options.field else [f"Read --topic {name} --field {field}."]
    counts = np.frombuffer(sizes, np.int64)
    samples = _as_samples(path, np.frombuffer(values), counts, first, options, notes)
    check_columns(path, samples.shape[1])
    rate = next((it for key in _RATES if _is_count(it := getattr(first, key, None))), None)
    unit = unit if isinstance(unit := getattr(first, "unit", ""), str) else ""
    names = numbered(samples.shape[1])
    columns = [column(name, samples[:, at], unit, rate) for at, name in enumerate(names)]
    times = np.full(len(samples), np.nan)
    times[newest := np.cumsum(counts) // samples.shape[1] - 1] = stamps
    columns.append(Column("its messages", times, "s", role=Role.TIME))
    if cued := labels.column(newest, np.array(arrivals), np.array(stamps), notes):
        columns.append(cued)
    contents = select(path, "bag", columns, options)
    contents.notes, contents.others = notes + contents.notes, []
    return contents


def _absolute(topic: Topic) -> str:
    return f"/{topic.name.lstrip('/')}"


def _is_count(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < 1e9


def _stamp(message: Any) -> float:
    stamp = getattr(getattr(message, "header", message), "stamp", None)
    return stamp.sec + stamp.nanosec / 1e9 if hasattr(stamp, "nanosec") else 0.0  # type: ignore[union-attr]


def _numeric_fields(message: Any, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, bool]]:
    """Each dotted name, and whether it has several values."""
    for field in fields(message) if depth < MAX_NESTING else ():
        value, name = getattr(message, field.name), prefix + field.name
        many = isinstance(value, list | np.ndarray)
        item = value[0] if isinstance(value, list) and value else value
        if field.name in _BOOKKEEPING or field.name.isupper():
            continue
        if is_dataclass(item):
            inner = _numeric_fields(item, f"{name}.", depth + 1)
            yield from ((key, many or several) for key, several in inner)
        elif not isinstance(item, list) and np.asarray(item).dtype.kind in "iuf":
            yield name, many


def _numbers(value: Any, names: list[str]) -> np.ndarray:
    if isinstance(value, list):
        return np.concatenate([np.empty(0), *(_numbers(item, names) for item in value)])
    if names:
        return _numbers(getattr(value, names[0]), names[1:])
    return np.asarray(value, float).ravel()


def _choose_field(path: Path, topic: str, message: Any, wanted: str) -> str:
    found = dict(_numeric_fields(message))
    asked = [name.strip() for name in wanted.split(",")]
    arrays = [name for name, many in found.items() if many] or list(found)
    fitting = [name for name in arrays if role_of(name) is Role.EMG] or arrays
    if all(name in found for name in asked):
        return ",".join(asked)
    if not wanted and len(fitting) == 1:
        return fitting[0]
    problem = f"has no numeric field {wanted}" if wanted else "needs --field"
    raise UserError(
        f"{topic} in {path} {problem}. Its numeric fields: {listed(found)}. "
        "Name one with --field, or several with commas between them."
    )


def _as_samples(
    path: Path,
    values: np.ndarray,
    sizes: np.ndarray,
    message: Any,
    options: ReadOptions,
    notes: list[str],
) -> np.ndarray:
    """A message is one sample, or a block of them if it or --channels says how many channels."""
    axes = getattr(getattr(message, "layout", None), "dim", [])
    same = bool((sizes == sizes[0]).all())
    if len(axes) == 2 and same and axes[0].size * axes[1].size == sizes[0]:
        blocks = values.reshape(-1, axes[0].size, axes[1].size)
        channels_first = axes[0].label.lower().startswith("ch")
        blocks = blocks.transpose(0, 2, 1) if channels_first else blocks
        return blocks.reshape(-1, blocks.shape[2])
    counts = [getattr(message, key, None) for key in _CHANNEL_COUNTS]
    counts.append(int(options.channels) if options.channels.strip().isdecimal() else None)
    for count in counts:
        if isinstance(count, int) and _is_count(count) and not (sizes % count).any():
            if sizes.max() > count:
                notes.append(f"Each message was read as a block of samples of {count} channels.")
            return values.reshape(-1, count)
    if not same:
        raise UserError(
            f"The messages in {path} hold from {sizes.min()} to {sizes.max()} values. If they are "
            "blocks of whole samples, give the number of channels with --channels."
        )
    if sizes[0] > 1 and not options.channels:
        notes.append(
            f"Each message was read as one sample of {sizes[0]} channels. If it is a block of "
            "samples, give the number of channels with --channels."
        )
    return values.reshape(-1, sizes[0])


def _inventory(path: Path) -> tuple[dict[str, list[str]], str]:
    """The arrays of each topic, and a sentence about them all."""
    topics: dict[str, Topic] = {}
    firsts: dict[str, bytes] = {}
    counts: Counter[str] = Counter()
    for topic, _, data in stored_messages(path, lambda it: bool(topics.setdefault(it.name, it))):
        counts[topic.name] += 1
        firsts.setdefault(topic.name, data)
    arrays: dict[str, list[str]] = {}
    for name, data in firsts.items():
        try:
            arrays[name] = [key for key, many in _numeric_fields(topics[name].parse(data)) if many]
        except UserError:
            arrays[name] = []
    titles = (
        f"{name} ({topics[name].type}, {counts[name]} messages"
        + (f"; arrays {listed(arrays[name], 5)})" if arrays.get(name) else ")")
        for name in sorted(topics, key=lambda name: -counts[name])
    )
    return arrays, f"It holds: {listed(titles)}. Choose a signal with --topic and --field."


def _find_topic(path: Path) -> str:
    arrays, sentence = _inventory(path)
    # The features and RMS of a myoros bag that lacks its signal are no EMG.
    fitting = [it for it in arrays if arrays[it] and role_of(it.rpartition("/")[2]) is Role.EMG]
    if len(fitting) != 1:
        raise UserError(f"{path} has no samples on emg/raw. {sentence}")
    return f"/{fitting[0].lstrip('/')}"
