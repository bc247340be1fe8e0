"""Serves `enable` and `stop` by passing each call on to the nodes that move a robot."""

from collections.abc import Sequence
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

from emg_runtime.ros.services import ThreadedService, refusal


class EnableService:
    """Stops all at once. Enables in the rig's order, so a driver comes after its controller.

    Each service has its own thread, so a Stop waits neither for an Enable nor for the signal.
    """

    def __init__(self, node: Node, order: Sequence[str]) -> None:
        self.vetoes: list[str] = []  # Why the robot must not be enabled just now.
        self._node, self._order = node, order
        self._clients: dict[str, dict[str, Any]] = {}
        self._stops = 0
        self._services = [
            ThreadedService(node, Trigger, "enable", self._on_enable),
            ThreadedService(node, Trigger, "stop", self._on_stop),
        ]

    def add(self, name: str) -> None:
        if name not in self._clients:
            own = {
                it: self._node.create_client(Trigger, f"{name}/{it}") for it in ("enable", "stop")
            }
            self._clients = self._clients | {name: own}  # Other threads go through the old one.

    def not_connected(self) -> list[str]:
        return [
            name
            for name, clients in self._clients.items()
            if not all(client.service_is_ready() for client in clients.values())
        ]

    def stop(self) -> dict[str, Any]:
        """Tell every node to stop, and return the calls without waiting for them."""
        self._stops += 1
        return {
            name: it["stop"].call_async(Trigger.Request()) for name, it in self._clients.items()
        }

    def close(self) -> None:
        for service in self._services:
            service.close()

    def _on_stop(self, _: Trigger.Request) -> tuple[bool, str]:
        return self._answer("stopped", [refusal(*it) for it in self.stop().items()])

    def _on_enable(self, _: Trigger.Request) -> tuple[bool, str]:
        if self.vetoes:
            return self._answer("enabled", self.vetoes)
        stops, clients = self._stops, self._clients
        names = [name for name in dict.fromkeys([*self._order, *clients]) if name in clients]
        for name in names:
            call = clients[name]["enable"].call_async(Trigger.Request())
            reason = refusal(name, call)
            if not reason and self._stops != stops:
                reason = "the robot was stopped meanwhile"
            if reason:
                # All or nothing: a controller must not run on ahead of a driver that refused.
                if name != names[0] or not call.done() or call.result().success:
                    self.stop()
                return self._answer("enabled", [reason])
        return self._answer("enabled", [])

    def _answer(self, done: str, refusals: list[str]) -> tuple[bool, str]:
        if not self._clients:
            refusals = ["no node that moves a robot has reported"]
        reasons = "; ".join(dict.fromkeys(it.rstrip(".") for it in refusals if it))
        return (False, f"Not {done}: {reasons}.") if reasons else (True, f"{done.capitalize()}.")
