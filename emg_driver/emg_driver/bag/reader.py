"""The signal, cues, profiles and parameters of a myoros bag."""

import json
from bisect import bisect_right
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_driver.formats.contents import Contents, numbered
from emg_runtime.errors import UserError
from emg_runtime.samples import REPLAYED, SIMULATED, Cue


def read_bag(path: Path) -> Contents:
    found: dict[str, list[Any]] = {
        "emg/raw": [],
        "emg/cue": [],
        "emg/profile": [],
        "rig/config": [],
    }
    for topic, message in read_messages(path, list(found)):
        found[topic].append(message)
    blocks = [block for block in found["emg/raw"] if len(block.samples)]
    if not blocks:
        raise UserError(f"{path} has no samples on emg/raw. Choose a bag that myoros recorded.")
    head = blocks[0]
    if any((block.rate, block.channels) != (head.rate, head.channels) for block in blocks):
        raise UserError(f"{path}: emg/raw changes its rate or channels. Record each rig apart.")
    samples = np.concatenate([block.samples for block in blocks]).reshape(-1, head.channels)
    firsts = [block.first for block in blocks]
    sizes = [len(block.samples) // head.channels for block in blocks]
    rows = np.cumsum([0, *sizes]).tolist()

    def row_of(sample: int) -> int:
        block = max(bisect_right(firsts, sample) - 1, 0)
        return rows[block] + min(max(sample - firsts[block], 0), sizes[block])

    cues = [
        (row_of(cue.sample), Cue(cue.name, cue.repetition, cue.effort, cue.purpose))
        for cue in found["emg/cue"]
    ]
    events = {
        "gaps": [
            rows[i]
            for i in range(1, len(blocks))
            if blocks[i].gap or firsts[i] != firsts[i - 1] + sizes[i - 1]
        ],
        "late": [(rows[i], rows[i + 1]) for i, block in enumerate(blocks) if block.late],
        "cues": sorted(cues, key=lambda cue: cue[0]),
        "origin": SIMULATED if head.origin == SIMULATED else REPLAYED,
        "profiles": list(
            {row_of(it.sample): it.data.tobytes() for it in found["emg/profile"]}.items()
        ),
        "config": json.loads(found["rig/config"][0].data) if found["rig/config"] else {},
    }
    names = numbered(head.channels)
    return Contents("rosbag2", samples, names, head.rate, head.unit, head.kind, events)
