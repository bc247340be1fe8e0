"""A topic as a bag describes it, and the reading of its messages by that description."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from emg_runtime.errors import UserError

_LONGEST_DEFINITION = 200_000
_MOST_PADDING = 36  # Bytes.


@dataclass(frozen=True)
class Topic:
    file: Path
    name: str
    type: str
    definition: str = ""  # Bags from before ROS 2 Iron have none.
    language: str = "ros2msg"  # Of the definition: ros2msg, ros2idl or ros1msg.
    digest: str = ""
    latched: bool = False

    def parse(self, data: bytes) -> Any:
        try:
            return self._unpadded(data)
        except UserError:
            raise
        except Exception as error:  # The decoder is generated code, with no errors of its own.
            raise UserError(
                f"{self.file} is damaged: a message on {self.name} does not fit its type "
                f"{self.type}. Copy the bag again."
            ) from error

    def _unpadded(self, data: bytes) -> Any:
        """A middleware may send its whole buffer, but rosbags allows only three spare bytes."""
        for spare in range(0, _MOST_PADDING if self.language != "ros1msg" else 0, 4):
            with suppress(self._misfit):
                return self._parser(data[: len(data) - spare])
        return self._parser(data)

    @cached_property
    def _misfit(self) -> Any:
        from rosbags.serde import SerdeError

        return SerdeError

    @cached_property
    def _parser(self) -> Callable[[bytes], Any]:
        from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

        from emg_driver.bag.definitions import describe

        try:
            text = self.definition or describe(self.type)[0]
        except (ImportError, AttributeError, ValueError) as error:
            raise UserError(
                f"{self.file} does not define {self.type}, the type of {self.name}. Source the "
                "workspace that has it, or convert the bag to MCAP with `ros2 bag convert`."
            ) from error
        if len(text) > _LONGEST_DEFINITION:
            raise ValueError("an endless definition")
        store = get_typestore(Stores.EMPTY)
        if self.language == "ros2idl":
            for part in filter(str.strip, re.split(r"={80}\nIDL: .*\n", text)):
                store.register(get_types_from_idl(part))
        else:
            store.register(get_types_from_msg(text, self.type))
        read = store.deserialize_ros1 if self.language == "ros1msg" else store.deserialize_cdr
        return lambda data: read(data, self.type)


Stored = Iterator[tuple[Topic, int, bytes]]  # With the time in nanoseconds, still serialized.
Wanted = Callable[[Topic], bool]  # Asked once for each topic of each file.
