"""The text and hash that describe a message type inside a bag."""

import re
from functools import cache
from importlib import import_module

from rosbags.typesys import Stores, get_types_from_msg, get_typestore

_MSG_NAMES = {"boolean": "bool", "octet": "byte", "float": "float32", "double": "float64"}
_store = get_typestore(Stores.ROS2_JAZZY)


def type_name(message_type: type) -> str:
    return f"{message_type.__module__.partition('.')[0]}/msg/{message_type.__name__}"


@cache
def describe(name: str) -> tuple[str, str]:
    """Return the definition, with those of nested types, and the RIHS01 hash."""
    _register(name)
    return _store.generate_msgdef(name, ros_version=2)[0], _store.hash_rihs01(name)


def _register(name: str) -> None:
    if name in _store.types:
        return
    package, _, short = name.split("/")
    fields = getattr(import_module(f"{package}.msg"), short).get_fields_and_field_types()
    lines = []
    for field, kind in fields.items():
        sequence = re.fullmatch(r"sequence<(.*)>", kind)
        base, bracket, size = (f"{sequence[1]}[]" if sequence else kind).partition("[")
        if "/" in base:
            _register(base.replace("/", "/msg/"))
        lines.append(f"{_MSG_NAMES.get(base, base)}{bracket}{size} {field}")
    _store.register(get_types_from_msg("\n".join(lines), name))
