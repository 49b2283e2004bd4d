"""A job's configuration as it is recorded: its name, its parameters, and the hash by which attempts are matched."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from crewlab import registry
from crewlab.lab.running.overrides import key_of, value_of
from crewlab.lab.settings import as_text

# These say how a job is run and kept, not what it computes.
BOOKKEEPING = ("experiment", "quick", "force", "tracking")


def computing_overrides(overrides: Sequence[str]) -> list[str]:
    return [line.removeprefix("++") for line in overrides if key_of(line).partition(".")[0] not in BOOKKEEPING]


def with_rules(config: dict[str, Any], group: str | None) -> dict[str, Any]:
    """Rules that change only some keys build on the instance's own; a chosen group takes the place of those."""
    instance = config.get("instance") or {}
    if config.get("rules") and "rules" in instance:
        if group:
            return config | {"instance": instance | {"rules": group}}
        return config | {"rules": {"defaults": [instance["rules"]]} | config["rules"]}
    return config


def parameters(config: Mapping[str, Any], overrides: Sequence[str]) -> dict[str, str]:
    """Flat, under the keys that overrides use. Of the rules, only the name and what was overridden."""
    flat = {key.removesuffix(".name") if _names_choice(key) else key: value for key, value in _flat(config).items()}
    overridden = tuple(key_of(line) + "." for line in overrides if key_of(line).startswith("rules."))
    kept = {
        key: value for key, value in flat.items() if not key.startswith("rules.") or f"{key}.".startswith(overridden)
    }
    if "instance.rules" in kept:
        kept["rules"] = kept.pop("instance.rules")
    return {key: as_text(value) for key, value in kept.items()}


def run_name(instance: str, overrides: Sequence[str], varied: Sequence[str] | None) -> str:
    """The instance, then what varies in the sweep; for a single run, what was given."""
    words = [instance]
    for line in overrides:
        key = key_of(line)
        if key not in ("instance", "instance.path") and (varied is None or key in varied):
            value = as_text(value_of(line))
            if key in (*registry.FAMILIES, "rules", "instance.rules"):
                words.append(Path(value).stem)
            else:
                words.append(f"{key if key == 'instance.seed' else key.rpartition('.')[2]}={value}")
    return " ".join(words)[:200].encode(errors="backslashreplace").decode()


def _names_choice(key: str) -> bool:
    return key.removesuffix(".name") in registry.FAMILIES


def _flat(node: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in node.items():
        is_branch = isinstance(value, Mapping) and value
        flat |= _flat(value, f"{prefix}{key}.") if is_branch else {f"{prefix}{key}": value}
    return flat
