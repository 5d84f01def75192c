"""Settings from Snakemake's `--config` and `--configfile`, or from a `module`'s config."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from doublings.settings.base import parse_section
from doublings.settings.config import Settings
from doublings.study.config import load_settings


def _merged(base: Any, over: Any) -> Any:
    """Maps are merged key by key, as Snakemake merges configs. All else is replaced."""
    if not isinstance(over, Mapping):
        # Inside the braces of a --config value, Snakemake leaves every word as text.
        return None if over in ("null", "~") else over
    known = base if isinstance(base, dict) else {}
    return known | {str(key): _merged(known.get(str(key)), value) for key, value in over.items()}


def _typed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    with suppress(TypeError, ValueError):
        if isinstance(read := json.loads(value), bool | int | float) and math.isfinite(read):
            return read
    return {"True": True, "False": False}.get(value, value)


def with_own_typed(overrides: Mapping[str, Any], typed: Mapping[str, Any]) -> Mapping[str, Any]:
    """Turn the text that --config gives under the key `own` into numbers and flags."""
    if not isinstance(typed.get("own"), Mapping):
        return overrides
    return {**overrides, "own": _merged(overrides.get("own"), _typed(typed["own"]))}


def _changed(before: Any, after: dict[str, Any]) -> dict[str, Any]:
    changed = {}
    for key, value in after.items():
        if key in before and isinstance(before[key], dict) and isinstance(value, dict):
            if inner := _changed(before[key], value):
                changed[key] = inner
        elif key not in before or before[key] != value:
            changed[key] = value
    return changed


def settings_with_overrides(
    root: Path, overrides: Mapping[str, Any]
) -> tuple[Settings, dict[str, Any]]:
    """Give the settings in force, and those of them that differ from the config file's."""
    stored = load_settings(root)
    if not overrides:
        return stored, {}
    before = stored.model_dump(mode="json")
    settings = parse_section(Settings, _merged(before, overrides), "--config or --configfile")
    return settings, _changed(before, settings.model_dump(mode="json"))


def dotted_keys(overrides: Mapping[str, Any]) -> Iterator[str]:
    """Name each overridden key by its path, such as `forecast.to`."""
    for key, value in overrides.items():
        if isinstance(value, Mapping) and value:
            yield from (f"{key}.{inner}" for inner in dotted_keys(value))
        else:
            yield key
