"""Versioned YAML and JSON documents: rigs, hands, protocols and a profile's header."""

from pathlib import Path
from typing import Any

import yaml

from emg_runtime.errors import UserError

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
FLAG: Schema = {"type": "boolean"}
NUMBER: Schema = {"type": "number"}
POSITIVE: Schema = {"type": "number", "exclusiveMinimum": 0}
SHARE: Schema = {"type": "number", "minimum": 0, "maximum": 1}
COUNT: Schema = {"type": "integer", "minimum": 1}

_LARGEST, _DEEPEST, _MOST_VALUES = 2**20, 32, 100_000
_TOO_MUCH = f"{{}} has over {_DEEPEST} levels or {_MOST_VALUES} values. Simplify it."


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        super().flatten_mapping(node)
        if len(node.value) > _MOST_VALUES:  # Merge keys can double it with each line.
            raise ValueError("a mapping has too many keys")


def record(required: Schema, optional: Schema | None = None) -> Schema:
    """A mapping with these keys and no others, so that a misspelt key is an error."""
    return {
        "type": "object",
        "required": list(required),
        "properties": required | (optional or {}),
        "additionalProperties": False,
    }


def list_of(item: Schema, at_least: int = 0) -> Schema:
    return {"type": "array", "items": item, "minItems": at_least}


def map_of(value: Schema) -> Schema:
    return {"type": "object", "propertyNames": TEXT, "additionalProperties": value}


def load_document(path: Path, kind: str, version: int, schema: Schema) -> dict[str, Any]:
    """Read a YAML file that starts with `format: myoros-<kind>` and `version`."""
    return check_document(read_yaml(path, kind), str(path), kind, version, schema)


def read_yaml(path: Path, kind: str) -> Any:
    try:
        with path.open("rb") as file:
            text = file.read(_LARGEST + 1)
        if len(text) > _LARGEST:
            raise UserError(f"{path} is over 1 MB, so it is no {kind} file. Check the path.")
        depth = 0
        for event in yaml.parse(text, _Loader):  # Deep nesting would overflow the loader's stack.
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                raise UserError(_TOO_MUCH.format(path))
        return yaml.load(text, _Loader)
    except OSError as error:
        raise UserError(f"Cannot read the {kind} file {path}: {error.strerror}.") from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        problem = " ".join(str(error).split())
        raise UserError(f"{path} is not valid YAML: {problem}") from error


def check_document(
    document: Any, name: str, kind: str, version: int, schema: Schema
) -> dict[str, Any]:
    """Return the document without `format` and `version`, or say what is wrong with it."""
    import jsonschema  # Slow to import, and most nodes read no document.

    if not isinstance(document, dict) or document.get("format") != f"myoros-{kind}":
        raise UserError(f"{name} is not a myoros {kind}: it lacks `format: myoros-{kind}`.")
    found = document.get("version")
    if not isinstance(found, int) or found < 1:
        raise UserError(f"{name} states no format version. Add `version: {version}`.")
    if found > version:
        raise UserError(
            f"{name} has format version {found}, but this myoros reads up to {version}. "
            "Upgrade myoros."
        )
    body = {key: value for key, value in document.items() if key not in ("format", "version")}
    _check_values(body, name)
    error = jsonschema.exceptions.best_match(jsonschema.Draft7Validator(schema).iter_errors(body))
    if error:
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        raise UserError(f"{name}, at {place}: {error.message[:300]}. Correct it there.")
    return body


def _check_values(body: Any, name: str) -> None:
    """Aliases can make a small file endless, so count what is visited."""
    waiting, count = [(body, 0)], 0
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, dict | list):
            count += len(value)
            if count > _MOST_VALUES or depth > _DEEPEST:
                raise UserError(_TOO_MUCH.format(name))
            children = value.values() if isinstance(value, dict) else value
            waiting += [(child, depth + 1) for child in children]
        elif isinstance(value, int | float) and not abs(value) < 1e300:
            raise UserError(f"{name} holds NaN or an infinity. Replace it with a number.")
