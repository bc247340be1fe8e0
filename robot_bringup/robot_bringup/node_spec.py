"""One node of a planned run."""

import importlib
from dataclasses import dataclass
from typing import Any

from emg_runtime.errors import UserError


@dataclass(frozen=True)
class NodeSpec:
    name: str
    run: str  # PACKAGE/NODE: the class XNode in the module PACKAGE.x_node.
    parameters: dict[str, Any]
    own_process: bool = False
    listener: bool = False  # The run goes on without it.

    @property
    def package(self) -> str:
        return self.run.partition("/")[0]

    @property
    def executable(self) -> str:
        return f"{self.run.partition('/')[2]}_node"

    def create(self, namespace: str) -> Any:
        from rclpy.parameter import Parameter

        try:
            module = importlib.import_module(f"{self.package}.{self.executable}")
        except ModuleNotFoundError as error:
            raise UserError(
                f"The node {self.name} ({self.run}) needs {error.name}, which is not installed."
            ) from error
        overrides = [Parameter(key, value=uniform(it)) for key, it in self.parameters.items()]
        return getattr(module, self.executable.title().replace("_", ""))(
            self.name, namespace=namespace, parameter_overrides=overrides, enable_rosout=False
        )


def uniform(value: Any) -> Any:
    """ROS takes only lists of one type. A node converts text back to what it needs."""
    return [str(item) for item in value] if isinstance(value, list) else value
