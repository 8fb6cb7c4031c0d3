"""A mapping as a JSON file, to read next season's data with."""

import json
import re
from dataclasses import replace
from typing import Any

from ..common import DAMAGE, Refusal, is_json_object, quote
from ..options import FLAG, NAME, WORDS, keyed
from .mapping import VERSION, Mapping, TableMapping
from .roles import Role

FORMAT = "tagshed-mapping"
SUFFIX = ".mapping.json"
_LARGEST = 5_000_000  # bytes
_PAIR = keyed("", NAME)


def is_mapping(data: bytes) -> bool:
    """Whether a file's content is a saved mapping, whatever the file is called."""
    names_format = rb'"format"\s*:\s*"%s"' % FORMAT.encode()
    return is_json_object(data) and bool(re.search(names_format, data[:_LARGEST]))


def to_json(mapping: Mapping) -> str:
    """The mapping as JSON. Its keys are the options' names. It names the columns used or declined."""
    tables = list(map(table_to_json, mapping.tables))
    record: dict[str, Any] = {"format": FORMAT, "version": mapping.version, "layout": None, "tables": tables}
    specs = mapping.specs()
    for name in mapping.to_options():
        value, metadata = getattr(mapping, specs[name].name), specs[name].metadata
        is_keyed = metadata["many"] and isinstance(value[0], tuple)
        record[name] = dict(value) if is_keyed else value
    return json.dumps(record, ensure_ascii=False, indent=2, default=str) + "\n"


def from_json(name: str, data: bytes) -> Mapping:
    """The mapping in a file of this name. Raises Refusal for any other content."""
    if len(data) > _LARGEST or not is_mapping(data):
        raise Refusal(f"{quote(name)} is not a mapping saved by tagshed. Give the file that it saved.")
    try:
        record = dict(json.loads(data))
        if record.pop("format") != FORMAT or (version := record.pop("version")) not in (1, VERSION):
            raise Refusal("It comes from a newer tagshed. Update tagshed, or describe the file again.")
        tables = tuple(map(table_from_json, record.pop("tables")))
        options = {key: _texts(key, value) for key, value in record.items() if value is not None}
        mapping = replace(Mapping().with_options(options), version=version, tables=tables)
        if not (mapping.layout and len(tables) in (1, 2)):
            raise ValueError(tables)
    except Refusal as why:
        raise Refusal(f"The mapping {quote(name)} cannot be used. {why}") from None
    except DAMAGE:
        text = f"The mapping {quote(name)} is damaged. Describe the file again, and save a new one."
        raise Refusal(text) from None
    return mapping


def table_to_json(table: TableMapping) -> dict[str, Any]:
    record = {"sheets": list(table.sheets), "columns": dict(table.columns), "declined": list(table.declined)}
    return record if table.declined else {key: record[key] for key in ("sheets", "columns")}


def table_from_json(record: dict[str, Any]) -> TableMapping:
    columns = []
    for name, role in record["columns"].items():
        if role not in tuple(Role):
            raise Refusal(f"{quote(name)} has the role {quote(role)}, which does not exist. Correct it.")
        columns.append((name, Role(role)))
    sheets, declined = (tuple(map(str, record.get(key, []))) for key in ("sheets", "declined"))
    return TableMapping(sheets, tuple(columns), declined)


def _texts(key: str, value: Any) -> list[str]:
    """A JSON value as the texts that its option would be given."""
    if isinstance(value, dict):
        return [_PAIR.write(pair) for pair in value.items()]
    if isinstance(value, bool):
        return [FLAG.write(value)]
    if key == "tag-names":
        return [WORDS.write(value)]
    return [str(item) for item in (value if isinstance(value, list) else [value])]
