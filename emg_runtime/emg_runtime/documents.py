"""Versioned YAML and JSON documents: rigs, hands, protocols and a profile's header."""

import math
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
    try:
        document = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise UserError(f"Cannot read the {kind} file {path}: {error.strerror}.") from error
    except yaml.YAMLError as error:
        problem = " ".join(str(error).split())
        raise UserError(f"{path} is not valid YAML: {problem}") from error
    return check_document(document, str(path), kind, version, schema)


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
    error = jsonschema.exceptions.best_match(jsonschema.Draft7Validator(schema).iter_errors(body))
    if error:
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        raise UserError(f"{name}, at {place}: {error.message[:300]}. Correct it there.")
    if not _finite(body):
        raise UserError(f"{name} holds NaN or an infinity. Replace it with a number.")
    return body


def _finite(value: Any) -> bool:
    if isinstance(value, dict):
        return all(map(_finite, value.values()))
    if isinstance(value, list):
        return all(map(_finite, value))
    return not isinstance(value, float) or math.isfinite(value)
