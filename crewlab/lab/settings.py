"""Between plain configuration and the registered dataclasses, whose fields are the typed parameters."""

from __future__ import annotations

import dataclasses
import json
import typing
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import ConfigDict, Field, PydanticUserError, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from crewlab import registry
from crewlab.lab.catalogue import REQUIRED, field_defaults
from crewlab.model.errors import InputError, Refusal, require

STRATEGY_FAMILIES = tuple(family for family in registry.FAMILIES if family != "instance")

_LENIENT = ConfigDict(arbitrary_types_allowed=True, coerce_numbers_to_str=True)


@dataclass(frozen=True)
class Limits:
    """The arguments of `crewlab.solve` beside the strategies, checked before a long read rather than after it."""

    time_limit: Annotated[float, Field(gt=0)] | None
    gap: Annotated[float, Field(ge=0, lt=1)] | None
    seed: Annotated[int, Field(ge=0)]
    threads: Annotated[int, Field(ge=1)] | None


@dataclass(frozen=True)
class Tracking:
    enabled: bool
    uri: str | None
    experiment: str | None


def default_settings(strategy: type) -> dict[str, Any]:
    """Each parameter's default as plain data."""
    return {key: plain(default) for key, default in field_defaults(strategy).items()}


def settings_of(name: str, strategy: Any) -> dict[str, Any]:
    return {"name": name} | {key: plain(getattr(strategy, key)) for key in default_settings(type(strategy))}


def plain(value: object) -> Any:
    return to_jsonable_python(value, fallback=lambda odd: getattr(odd, "__qualname__", type(odd).__name__))


def build_choice(family: str, settings: Mapping[str, Any]) -> Any:
    """The strategy or instance that `settings` names, with its parameters converted to their types."""
    name = settings["name"]
    strategy = registry.find(family, name)
    defaults = default_settings(strategy)
    hints = _hints(strategy)
    given = {key: value for key, value in settings.items() if key != "name"}
    for key, value in (defaults | given).items():
        require(value != REQUIRED, f"{family}={name} needs {family}.{key}")
    # A default goes as it is, since plain data cannot hold every value. Rules have a reader of their own.
    changed = {
        key: typed(f"{family}.{key}", value, Any if key == "rules" else hints.get(key, Any))
        for key, value in given.items()
        if key not in defaults or json.dumps(value) != json.dumps(defaults[key])
    }
    return registry.build(family, name, **changed)


def build_instance(config: Mapping[str, Any]) -> Any:
    """The instance, with the `rules` node in place of its own rules."""
    settings = config.get("instance") or {}
    require("name" in settings, f"name an instance, such as instance=paek7; there are {_instances()}")
    if config.get("rules"):
        if "rules" not in default_settings(registry.find("instance", settings["name"])):
            raise Refusal(f"instance={settings['name']} takes no rules; leave out rules=")
        settings = {**settings, "rules": config["rules"]}
    return build_choice("instance", settings)


def read_section(section: Any, values: Mapping[str, Any], prefix: str = "") -> Any:
    """`Limits` or `Tracking` from their keys in `values`."""
    return section(**{key: typed(prefix + key, values.get(key), hint) for key, hint in _hints(section).items()})


def typed(key: str, value: Any, hint: Any) -> Any:
    """The value as the type asks for it. One item will do for a list."""
    try:
        adapter: TypeAdapter[Any] = TypeAdapter(tuple[hint], config=_LENIENT)
    except PydanticUserError:
        return value
    try:
        (converted,) = adapter.validate_python((value,))
    except ValidationError as error:
        with suppress(ValidationError):
            return adapter.validate_python(([value],))[0]
        raise InputError(f"{key}={as_text(value)}: {error.errors()[0]['msg'].replace('Input ', 'it ')}") from None
    require(isinstance(converted, bool) or not isinstance(value, bool), f"{key}={as_text(value)}: it is not a switch")
    return converted


def as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _hints(strategy: type) -> dict[str, Any]:
    try:
        return typing.get_type_hints(strategy, include_extras=True)
    except NameError:
        # Some annotation names a type that is imported for type checkers only.
        simple = {kind.__name__: kind for kind in (bool, int, float, str)}
        return {field.name: simple.get(str(field.type), Any) for field in dataclasses.fields(strategy)}


def _instances() -> str:
    return ", ".join(registry.names("instance"))
