"""Checks a config against the schema, and reads its values as people meant them."""

import argparse
import codecs
import math
import re
import sys
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from seqdfo._errors import InputError, suggestion
from seqdfo._workflow.locations import ROOT

_EXPONENT_FORM = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")


class _Loader(yaml.SafeLoader):
    """A YAML loader that refuses a key that is given twice. PyYAML would silently keep the last."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, seen = super().compose_mapping_node(anchor), set()
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
            if key.value in seen:
                where = f"{self.name}, line {key.start_mark.line + 1}"
                raise InputError(f"{where}: the key {key.value} is given twice. Keep one.")
            seen.add(key.value)
        return node


class _OptionLoader(_Loader):
    """A loader for values of --config. It reads `None` as null, as Snakemake's manual writes it."""


_OptionLoader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("None$"), ["N"])


def _load(text: str | bytes, name: str, kind: type[_Loader] = _Loader) -> Any:
    """Parse YAML text with the loader class `kind`, which calls it `name` in messages."""
    loader = kind(text)
    loader.name = name
    return loader.get_single_data()


def config_options(words: list[str]) -> tuple[list[list[str]], list[list[str]], list[str]]:
    """Split arguments into the values of --configfile, those of --config, and the rest."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="append", default=[])
    parser.add_argument("--config", "-C", nargs="*", action="append", default=[])
    found, others = parser.parse_known_args(words)
    return found.configfile, found.config, others


def given_to(workflow: Any, config: dict[str, Any]) -> dict[str, Any]:
    """Return the user's config merged over ours. Correct or refuse what Snakemake would misread."""
    files, entries, _ = config_options(sys.argv[1:] if workflow.is_main_process else [])
    if len(files) > 1 or len(entries) > 1:
        flag = "--configfile" if len(files) > 1 else "--config"
        raise InputError(f"Snakemake keeps only the last {flag}. Give all values after one.")
    for file in workflow.overwrite_configfiles or []:
        with suppress(yaml.YAMLError):  # JSON that is not YAML
            _load(Path(file).read_bytes(), str(file))
    for key, _, text in (entry.partition("=") for given in entries for entry in given):
        if key in config and text.lstrip().startswith("{"):  # Snakemake reads nested values as text
            config = _merged(config, {key: _load(text, f"--config {key}", _OptionLoader)})
    return config if workflow.config_settings.replace_workflow_config else over_shipped(config)


@cache
def _schema() -> dict[str, Any]:
    return yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_bytes())


@cache
def shipped_config() -> dict[str, Any]:
    """Return the contents of config/config.yaml."""
    require_utf8(path := ROOT / "config/config.yaml")
    try:
        config = _load(path.read_bytes(), str(path)) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} must be {_schema()['description']}.")
    return config


def require_utf8(path: Path) -> None:
    """Raise InputError if a config file is not UTF-8, before Snakemake fails on it."""
    data = path.read_bytes() if path.is_file() else b""
    if b"\0" in data or data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"The config file {path} is UTF-16 or UTF-32. Save it as UTF-8.")
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"The config file {path} is not UTF-8: see line {line}. Save it as UTF-8."
        ) from None


def over_shipped(own: dict[str, Any]) -> dict[str, Any]:
    """Return config/config.yaml with the user's keys merged over it."""
    base = shipped_config()
    if not validated({"shipped_studies": own.get("shipped_studies", True)})["shipped_studies"]:
        base = base | {"studies": {}}
    return _merged(base, own)


def _merged(base: Any, own: Any) -> Any:
    """Merge two configs recursively. Where both have a value, `own` wins."""
    if isinstance(base, dict) and isinstance(own, dict):
        return base | {key: _merged(base.get(key), value) for key, value in own.items()}
    return own


def validated(config: dict[str, Any]) -> dict[str, Any]:
    """Return the config with its defaults filled in. Raise InputError for the first bad key."""
    return _read(config, _schema(), "")


def validated_key(key: str, value: Any, where: str) -> Any:
    """Return the checked value of an option of one of our solvers. `where` is for messages."""
    return _read(value, (_schema()["properties"] | _schema()["$defs"])[key], where)


def _read(value: Any, schema: dict[str, Any], key: str) -> Any:
    """Return the value of a config key, converted to the schema's type and checked against it."""
    if schema["type"] == "object" and isinstance(value, dict | None):
        return _read_mapping(value or {}, schema, key)
    if "object" in schema["type"] and isinstance(value, dict):  # a solver with a label or options
        return _read_mapping(value, schema, key)
    if schema["type"] == "array":
        listed = value if isinstance(value, list) else [value]
        items = [_read(item, schema["items"], key) for item in listed]
        meant = [item for k, item in enumerate(items) if item not in items[:k]]
    else:
        meant = _as_meant(value, schema["type"])
    if meant != meant or not Draft202012Validator(schema).is_valid(meant):  # NaN passes any range
        raise InputError(f"Config key {key} must be {schema['description']}, not {value!r}.")
    return meant


def _read_mapping(mapping: dict[Any, Any], schema: dict[str, Any], where: str) -> dict[str, Any]:
    """Return a mapping with each entry read by `_read`. Refuse unknown and missing keys."""
    known, prefix = schema.get("properties", {}), f"{where}." if where else ""
    result = {
        key: rule["default"] for key, rule in known.items() if "default" in rule and not where
    }
    for key, value in mapping.items():
        if "propertyNames" in schema:
            key = _read(key, schema["propertyNames"], where)
        rule = known.get(key, schema["additionalProperties"])
        if not rule:
            raise InputError(f"Unknown config key {prefix}{key}.{suggestion(str(key), known)}")
        path = f"{prefix}{key}"
        result[key] = _free_value(value, path) if rule is True else _read(value, rule, path)
    if missing := [key for key in schema.get("required", []) if key not in result]:
        raise InputError(f"Config key {prefix}{missing[0]} is missing.")
    return result


def _free_value(value: Any, key: str) -> Any:
    """Return an option of a user's solver, which has no schema but must be storable as JSON."""
    if isinstance(value, list):
        return [_free_value(item, key) for item in value]
    if isinstance(value, dict) and all(isinstance(name, str) for name in value):
        return {name: _free_value(item, f"{key}.{name}") for name, item in value.items()}
    if not isinstance(value, str | int | float | None) or value != value:
        raise InputError(f"Config key {key} must be made of numbers and text, not {value!r}.")
    return float(value) if isinstance(value, str) and _EXPONENT_FORM.fullmatch(value) else value


def _as_meant(value: Any, kind: str) -> Any:
    """Convert a value from YAML to the JSON Schema type `kind`, where the intent is clear.

    YAML reads 1e-2 as text and the name 2024 as a number, and a count may be written as 1.0e4.
    """
    if kind == "boolean" and isinstance(value, str):  # as from --config
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, bool):
        return value
    if kind == "string" and isinstance(value, int | float | date):
        return str(value)
    if kind not in ("number", "integer") or (kind == "integer" and isinstance(value, int)):
        return value
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(value) + 0.0):  # adding zero turns -0.0 into 0.0
            return int(number) if kind == "integer" and number.is_integer() else number
    return str(value)
