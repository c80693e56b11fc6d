"""Checks a config against the schema, and reads its numbers as people write them."""

import math
from contextlib import suppress
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from seqdfo._errors import InputError, suggestion
from seqdfo._workflow.locations import ROOT


@cache
def _schema() -> dict[str, Any]:
    return yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_bytes())


def validated(config: dict[str, Any]) -> dict[str, Any]:
    """The config with its defaults filled in, or an error that names the first bad key."""
    return _read(config, _schema(), "")


def _read(value: Any, schema: dict[str, Any], key: str) -> Any:
    if schema["type"] == "object" and isinstance(value, dict | None):
        return _read_mapping(value or {}, schema, key)
    if schema["type"] == "array":
        items = value if isinstance(value, list) else [value]
        meant = list(dict.fromkeys(_read(item, schema["items"], key) for item in items))
    else:
        meant = _as_number(value, schema["type"])
    if meant != meant or not Draft202012Validator(schema).is_valid(meant):  # NaN passes any range
        raise InputError(f"Config key {key} must be {schema['description']}, not {value!r}.")
    return meant


def _read_mapping(mapping: dict[Any, Any], schema: dict[str, Any], where: str) -> dict[str, Any]:
    known, prefix = schema.get("properties", {}), f"{where}." if where else ""
    result = {
        key: rule["default"] for key, rule in known.items() if "default" in rule and not where
    }
    for key, value in mapping.items():
        if "propertyNames" in schema:
            _read(key, schema["propertyNames"], where)
        rule = known.get(key, schema["additionalProperties"])
        if not rule:
            raise InputError(f"Unknown config key {prefix}{key}.{suggestion(str(key), known)}")
        result[key] = _read(value, rule, f"{prefix}{key}")
    return result


def _as_number(value: Any, kind: str) -> Any:
    """YAML reads 1e-2 as a string, and a count may be written 1.0e4."""
    if kind not in ("number", "integer") or isinstance(value, bool):
        return value
    if kind == "integer" and isinstance(value, int):
        return value
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(value) + 0.0):  # adding zero turns -0.0 into 0.0
            return int(number) if kind == "integer" and number.is_integer() else number
    return str(value)
