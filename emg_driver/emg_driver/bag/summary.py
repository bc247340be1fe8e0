"""What a bag holds, kept in its metadata.yaml so that a list of bags costs no reading."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import yaml

_LARGEST_METADATA = 4 << 20
_KEY = "myoros_summary"


@dataclass
class BagSummary:
    """While a bag is being recorded, and after a kill, it may be a few seconds behind."""

    started: float = 0.0  # Unix time.
    samples: int = 0
    rate: float = 0.0
    channels: int = 0
    unit: str = ""
    origin: str = ""
    classes: list[str] = field(default_factory=list)
    finished: bool = False  # The recorder closed it.

    @property
    def seconds(self) -> float:
        return self.samples / self.rate if self.rate else 0.0

    def note_block(self, block: Any) -> None:
        self.samples += len(block.samples) // max(block.channels, 1)
        self.rate, self.channels = block.rate, block.channels
        self.unit, self.origin = block.unit, block.origin

    def note_cue(self, name: str) -> None:
        if name and name not in self.classes:
            self.classes.append(name)

    def as_custom_data(self) -> dict[str, str]:
        return {_KEY: json.dumps(asdict(self))}


def summarize_bag(folder: Path) -> BagSummary | None:
    """None if the folder is no bag that myoros wrote."""
    try:
        return BagSummary(**json.loads(read_metadata(folder)["custom_data"][_KEY]))
    except (KeyError, TypeError, ValueError, RecursionError):
        return None


def read_metadata(folder: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged: the storage files say all that is needed."""
    try:
        with (folder / "metadata.yaml").open("rb") as file:
            text = file.read(_LARGEST_METADATA)
        # The quick loader recurses in C, so it gets only text that cannot nest deeply.
        shallow = sum(map(text.count, (b"[", b"{", b"- ", b"? "))) < 1000
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader) if shallow else yaml.SafeLoader
        return dict(yaml.load(text, loader)["rosbag2_bagfile_information"])
    except (OSError, yaml.YAMLError, KeyError, TypeError, ValueError, RecursionError):
        return {}
