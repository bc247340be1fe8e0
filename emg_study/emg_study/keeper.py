"""Has the recorder keep each run of a task in a bag."""

from pathlib import Path
from typing import Any

from emg_msgs.srv import Record
from std_msgs.msg import String

from emg_runtime.errors import UserError
from emg_runtime.labels import Labels, new_bag, wearer_folder
from emg_runtime.ros.node import OK, WARN, RigNode


class Keeper:
    """A recording that someone else began is used, and left running."""

    def __init__(self, node: RigNode, root: Path) -> None:
        self.bag = ""  # The one that is being recorded.
        self._node, self._root, self._own = node, root, set[str]()
        self._record = node.create_client(Record, "record")
        node.subscribe("rig/recording", self._on_recording)

    def begin(self, task: str, labels: Labels) -> None:
        name = f"{task} {labels._replace(wearer='')}"
        try:
            path = str(new_bag(wearer_folder(self._root, labels.wearer), name))
        except UserError as error:
            self._report(str(error))
            return
        self._own.add(path)
        self._record.call_async(Record.Request(path=path)).add_done_callback(self._on_answer)

    def end(self) -> None:
        if self.bag in self._own:
            self._record.call_async(Record.Request())

    def _on_recording(self, path: String) -> None:
        self.bag = path.data

    def _on_answer(self, call: Any) -> None:
        self._report("" if call.result().success or self.bag else call.result().message)

    def _report(self, problem: str) -> None:
        if problem:
            self._node.report("bag", WARN, f"The task has not started. {problem}")
        else:
            self._node.report("bag", OK, "Each run is recorded.")
