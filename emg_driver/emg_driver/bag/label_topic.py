"""The topic of another lab's bag that holds its labels. A message holds until the next."""

import re
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.bag.topic import Topic
from emg_driver.formats.columns import Column, Role, fold, role_of
from emg_driver.formats.contents import NO_LABELS
from emg_driver.formats.labels.markers import label_text, stamped
from emg_runtime.channels import listed
from emg_runtime.errors import UserError

_PLAIN = re.compile(r"std_msgs/msg/(String|U?Int\d+)")


class LabelTopic:
    """`wanted` is --labels: `/gesture`, or `/gesture.name` to name the field too."""

    def __init__(self, path: Path, wanted: str) -> None:
        self._path, self._wanted = path, wanted
        self._topic, _, self._field = wanted.lstrip("/").partition(".")
        self._others: dict[str, str] = {}
        self._messages: list[tuple[float, float, str]] = []

    def wants(self, topic: Topic) -> bool:
        self._others[topic.name] = topic.type
        return topic.name.lstrip("/") == self._topic

    def add(self, message: Any, arrival: float, stamp: float) -> None:
        self._field = self._field or self._only_field(message)
        if not isinstance(value := getattr(message, self._field, None), str | int | float):
            raise UserError(
                f"/{self._topic} in {self._path} has no text or number called {self._field}. "
                f"Its fields: {listed(it.name for it in fields(message))}."
            )
        self._messages.append((arrival, stamp, label_text(value)))

    def column(
        self, rows: np.ndarray, arrivals: np.ndarray, stamps: np.ndarray, notes: list[str]
    ) -> Column | None:
        """`rows` are the newest of each of the signal's messages, and the rest are their times."""
        if not self._messages:
            self._explain(notes)
            return None
        own_arrivals, own_stamps, texts = zip(*self._messages, strict=True)
        # The recorder's clock is common to both, where their senders' may not be.
        shared = all(own_stamps) and stamps[0] <= np.median(own_stamps) <= stamps[-1]
        times, clock = (own_stamps, stamps) if shared else (own_arrivals, arrivals)
        each_row = np.interp(np.arange(rows[-1] + 1), rows, clock)
        return stamped(self._wanted, np.array(times), texts, each_row, notes)

    def _explain(self, notes: list[str]) -> None:
        if not self._wanted:
            plain = [name for name, kind in self._others.items() if _PLAIN.fullmatch(kind)]
            if plain:
                notes.append(f"No labels were read. --labels takes a topic: {listed(plain, 6)}.")
        elif fold(self._wanted) != NO_LABELS and not re.fullmatch(r"ch\d+", self._wanted):
            raise UserError(
                f"--labels asks for {self._wanted}, but {self._path} has no messages there. "
                f"Its other topics: {listed(self._others)}. Name one of them, or none."
            )

    def _only_field(self, message: Any) -> str:
        names = [
            it.name
            for it in fields(message)
            if isinstance(getattr(message, it.name), str | int | float)
            and not (it.name.isupper() or it.name.startswith("_"))
        ]
        fitting = [it for it in names if role_of(it) is Role.LABEL or it == "name"] or names
        if len(fitting) != 1:
            raise UserError(
                f"Name the field of /{self._topic} that holds the label, as in --labels "
                f"/{self._topic}.FIELD. Its texts and numbers: {listed(names)}."
            )
        return fitting[0]
