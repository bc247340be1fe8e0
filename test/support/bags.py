"""A bag's decisions: as recorded, and as `myoros decode` gives them."""

import csv
from collections import Counter, defaultdict

from rosbags.highlevel import AnyReader

from harness import myoros


def read_bag(path):
    """Through an independent reader, which knows only what the bag itself says."""
    messages = defaultdict(list)
    with AnyReader([path]) as reader:
        for connection, _, data in reader.messages():
            messages[connection.topic[1:]].append(reader.deserialize(data, connection.msgtype))
    return messages


def decisions(bag, interrupted=False):
    """Ctrl-C may come while the last gestures are on their way to the state machine."""
    pairs = list(zip(bag["emg/gesture"], bag["grasp/reference"], strict=not interrupted))
    assert all(it.tick.sample == ref.tick.sample for it, ref in pairs)
    return [
        (it.tick.sample, it.name, it.accepted, ref.grasp or "selecting", ref.sigma, ref.xi)
        for it, ref in pairs
        if not it.tick.doubt
    ]


def decoded(bag_path):
    myoros("decode", bag_path, "--force", "-o", table := bag_path.with_suffix(".csv"))
    with table.open() as file:
        return [
            (
                int(row["sample"]),
                *(row[key] for key in ("gesture", "accepted", "state")),
                *(float(row[key]) for key in ("sigma", "xi")),
            )
            for row in csv.DictReader(file)
        ]


def independent_counts(path):
    with AnyReader([path]) as reader:
        return Counter(connection.topic for connection, _, _ in reader.messages())
