"""Serves `enable` and `stop` by passing each call on to the nodes that move a robot."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

_DONE = {"enable": "enabled", "stop": "stopped"}
_ANSWER_LIMIT = 5.0


@dataclass(eq=False)
class _Call:
    verb: str
    turns: list[list[str]]  # Nodes that are asked together. A refusal ends the call.
    reply: Callable[[Trigger.Response], None]
    answers: dict[str, Any] = field(default_factory=dict)
    deadline: float = 0.0


class Switchboard:
    """Stops all at once. Enables in the rig's order, so a driver comes after its controller."""

    def __init__(self, node: Node, order: Sequence[str]) -> None:
        self.lost: list[str] = []  # Nodes without which the robot must not be enabled.
        self._node, self._order = node, order
        self._clients: dict[str, dict[str, Any]] = {}
        self._calls: list[_Call] = []
        for verb in _DONE:
            service: Any = node.create_service(Trigger, verb, lambda _, response: response)
            # The events executor cannot await in a callback, so the reply is held back instead.
            service.send_response = partial(self._on_request, verb, service.send_response)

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

    def stop(self, reply: Callable[[Trigger.Response], None] = lambda response: None) -> None:
        for call in [call for call in self._calls if call.verb == "enable"]:
            self._end(call, ["the robot was stopped meanwhile"])
        self._begin(_Call("stop", [list(self._clients)], reply))

    def settle(self) -> None:
        """Move on with each call whose nodes have answered, or have had long enough."""
        for call in list(self._calls):
            if time.monotonic() > call.deadline or all(it.done() for it in call.answers.values()):
                refusals = [
                    answer.result().message if answer.done() else f"{name} does not answer"
                    for name, answer in call.answers.items()
                    if not (answer.done() and answer.result().success)
                ]
                if call.turns and not refusals:
                    self._ask(call)
                    continue
                self._end(call, refusals)
                # All or nothing: a controller must not run on ahead of a driver that refused.
                if refusals and call.verb == "enable" and self._enabled_any(call):
                    self.stop()

    def _enabled_any(self, call: _Call) -> bool:
        return len(call.turns) < len(self._clients) - 1 or not all(
            answer.done() for answer in call.answers.values()
        )

    def _on_request(self, verb: str, send: Callable[[Any, Any], None], _: Any, header: Any) -> None:
        def reply(response: Trigger.Response) -> None:
            send(response, header)

        if verb == "stop":
            self.stop(reply)
        elif self.lost:
            reply(_response(verb, [f"{name} is lost" for name in self.lost]))
        else:
            names = dict.fromkeys([*self._order, *self._clients])
            self._begin(_Call(verb, [[name] for name in names if name in self._clients], reply))

    def _begin(self, call: _Call) -> None:
        if self._clients:
            self._calls.append(call)
            self._ask(call)
        else:
            call.reply(_response(call.verb, ["no node that moves a robot has reported"]))

    def _ask(self, call: _Call) -> None:
        call.deadline = time.monotonic() + _ANSWER_LIMIT
        call.answers = {
            name: self._clients[name][call.verb].call_async(Trigger.Request())
            for name in call.turns.pop(0)
        }
        for answer in call.answers.values():
            answer.add_done_callback(lambda _: self.settle())

    def _end(self, call: _Call, refusals: list[str]) -> None:
        self._calls.remove(call)
        call.reply(_response(call.verb, refusals))


def _response(verb: str, refusals: list[str]) -> Trigger.Response:
    if refusals:
        reasons = "; ".join(dict.fromkeys(refusal.rstrip(".") for refusal in refusals))
        return Trigger.Response(success=False, message=f"Not {_DONE[verb]}: {reasons}.")
    return Trigger.Response(success=True, message=f"{_DONE[verb].capitalize()}.")
