"""Services that must wait for other nodes, which no callback of the events executor may do."""

import threading
from collections.abc import Callable
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from emg_runtime.errors import explain

ANSWER_LIMIT = 5.0


class ThreadedService:
    """Answers in a thread of its own. `answer` takes the request, and gives success and message."""

    def __init__(
        self, owner: Node, kind: Any, name: str, answer: Callable[[Any], tuple[bool, str]]
    ) -> None:
        self._answer, self._ending = answer, threading.Event()
        self._node = Node(
            f"_{owner.get_name()}_{name}",
            namespace=owner.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._node.create_service(kind, name, self._respond)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self._thread = threading.Thread(target=self._spin, name=name, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._ending.set()
        self._executor.shutdown()
        self._thread.join()
        self._node.destroy_node()

    def _spin(self) -> None:
        while not self._ending.is_set():
            self._executor.spin_once(timeout_sec=1.0)

    def _respond(self, request: Any, response: Any) -> Any:
        try:
            response.success, response.message = self._answer(request)
        except Exception as error:
            response.message = explain(error)
        return response


def refusal(name: str, call: Any) -> str:
    """Wait for a `call_async` to `name`, and return why it failed. Empty if it succeeded."""
    done = threading.Event()
    call.add_done_callback(lambda _: done.set())
    if not done.wait(ANSWER_LIMIT):
        return f"{name} does not answer"
    return "" if call.result().success else call.result().message
