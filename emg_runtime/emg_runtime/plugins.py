"""Finding sources and decoders by name, ours and those of other packages."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

from emg_runtime.errors import UserError


def load_plugin(kind: str, name: str, built_in: dict[str, str]) -> Any:
    """Import `name` from a table of "module:object", or from entry point group myoros.<kind>s."""
    group = f"myoros.{kind}s"
    if name in built_in:
        return EntryPoint(name, built_in[name], group).load()
    others = {point.name: point for point in entry_points(group=group)}
    if name not in others:
        known = ", ".join([*built_in, *others])
        raise UserError(f"There is no {kind} called {name!r}. Choose one of: {known}.")
    return others[name].load()
