"""Finds the method that a profile names. Methods are plug-ins, ours as much as a lab's own."""

from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

from emg_runtime.plugins import load_plugin
from emg_runtime.samples import Stream

DEFAULT = "default"


def full_spec(spec: str) -> str:
    """A SPEC is NAME or NAME:OPTION=VALUE,…. This puts the real name in place of `default`."""
    name, colon, options = spec.partition(":")
    return (_ours("DEFAULT_METHOD") if name == DEFAULT else name) + colon + options


def built_in() -> dict[str, str]:
    """Where each of our own methods is, by its name."""
    return _ours("BUILT_IN")


def find_method(spec: str) -> Any:
    return load_plugin("method", full_spec(spec).partition(":")[0], built_in())


@lru_cache(16)
def make_method(spec: str, stream: Stream) -> Any:
    """A method remembers nothing, so one serves every profile of its SPEC and stream."""
    method = find_method(spec)(stream)
    method.configure(full_spec(spec))
    return method


def _ours(name: str) -> Any:
    return resolve_name(f"emg_processing.methods:{name}")
