"""The descriptor of a Frictionless data package of the main tables."""

import json
from typing import Any

from doublings.files import safe_name
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.tables.catalogue import PACKAGED_TABLES, TABLES, results_path
from doublings.tables.declaration import Column, Table

_TYPES = {
    "text": "string",
    "number": "number",
    "integer": "integer",
    "year": "number",
    "flag": "boolean",
}


def _field(column: Column) -> dict[str, Any]:
    field: dict[str, Any] = {
        "name": column.name,
        "type": _TYPES[column.kind],
        "description": column.described,
    }
    return field | ({"constraints": {"required": True}} if column.required else {})


def _resource(table: Table) -> dict[str, Any]:
    schema: dict[str, Any] = {"fields": [_field(column) for column in table.columns]}
    if table.unique:
        schema["primaryKey"] = table.unique_by
    return {
        "name": table.name,
        "path": results_path(table.name),
        "profile": "tabular-data-resource",
        "format": "csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "lineTerminator": "\n", "skipInitialSpace": False},
        "description": table.meaning,
        "schema": schema,
    }


def data_package(settings: Settings, sources: Sources) -> str:
    """Write `datapackage.json`, with each main table's schema and each source's credit."""
    credits = [
        {"title": ": ".join(filter(None, (name, part, item.credit or item.title, item.licence)))}
        for name, source in sources.sources.items()
        for part, item in source.terms()
    ]
    descriptor = {
        "name": safe_name(settings.title.lower().replace(" ", "-")),
        "title": settings.title,
        "profile": "tabular-data-package",
        "sources": credits,
        "resources": [_resource(TABLES[name]) for name in PACKAGED_TABLES],
    }
    return json.dumps(descriptor, indent=1, ensure_ascii=False) + "\n"
