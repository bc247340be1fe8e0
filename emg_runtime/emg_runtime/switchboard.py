"""Serves `enable` and `stop` by passing each call on to every node that moves a robot."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

_DONE = {"enable": "enabled", "stop": "stopped"}
_ANSWER_LIMIT = 2.0


@dataclass(eq=False)
class _Call:
    verb: str
    answers: dict[str, Any]  # A future for each node.
    reply: Callable[[Trigger.Response], None]
    deadline: float


class Switchboard:
    def __init__(self, node: Node) -> None:
        self.lost: list[str] = []  # Nodes without which the robot must not be enabled.
        self._node = node
        self._clients: dict[str, dict[str, Any]] = {}
        self._calls: list[_Call] = []
        for verb in _DONE:
            service: Any = node.create_service(Trigger, verb, lambda _, response: response)
            # The events executor cannot await in a callback, so the reply is held back instead.
            service.send_response = partial(self._begin, verb, service.send_response)

    def add(self, name: str) -> None:
        if name not in self._clients:
            self._clients[name] = {
                verb: self._node.create_client(Trigger, f"{name}/{verb}") for verb in _DONE
            }

    def not_connected(self) -> list[str]:
        return [
            name
            for name, clients in self._clients.items()
            if not all(client.service_is_ready() for client in clients.values())
        ]

    def call_all(self, verb: str) -> dict[str, Any]:
        return {name: it[verb].call_async(Trigger.Request()) for name, it in self._clients.items()}

    def settle(self) -> None:
        """Reply to each call that every node has answered, or that has waited long enough."""
        for call in list(self._calls):
            if time.monotonic() > call.deadline or all(it.done() for it in call.answers.values()):
                self._calls.remove(call)
                refusals = [
                    answer.result().message if answer.done() else f"{name} does not answer"
                    for name, answer in call.answers.items()
                    if not (answer.done() and answer.result().success)
                ]
                if not call.answers:
                    refusals = ["no node that moves a robot has reported"]
                call.reply(_response(call.verb, refusals))

    def _begin(self, verb: str, send: Callable[[Any, Any], None], _: Any, header: Any) -> None:
        if verb == "enable" and self.lost:
            send(_response(verb, [f"{name} is lost" for name in self.lost]), header)
            return
        answers = self.call_all(verb)
        deadline = time.monotonic() + _ANSWER_LIMIT
        self._calls.append(_Call(verb, answers, lambda it: send(it, header), deadline))
        for answer in answers.values():
            answer.add_done_callback(lambda _: self.settle())


def _response(verb: str, refusals: list[str]) -> Trigger.Response:
    if refusals:
        reasons = "; ".join(dict.fromkeys(refusals))
        return Trigger.Response(success=False, message=f"Not {_DONE[verb]}: {reasons}.")
    return Trigger.Response(success=True, message=f"{_DONE[verb].capitalize()}.")
