"""A model's population as columns. populations.cpp gives the forms in which they cross."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Columns, exactly, pack_genomes


def read_population(model: _core.Model) -> Columns:
    readers: dict[str, Any] = {"ints": _ints, "byte_strings": _byte_strings, "values": _values}
    return {name: readers[form](*parts) for name, form, *parts in model.population()}


def write_population(model: _core.Model, columns: Mapping[str, Any]) -> None:
    forms = model.written_columns() or [(name, "values") for name in columns]
    model.set_population([(str(name), *_packed(columns, name, form)) for name, form in forms])


def _ints(data: bytearray, width: int, labels: list[str]) -> NDArray[Any]:
    ints = np.frombuffer(data, np.int64)
    return np.array(labels, object)[ints] if labels else ints.reshape(-1, width) if width else ints


def _byte_strings(data: bytearray, lengths: bytearray) -> NDArray[Any]:
    length = np.frombuffer(lengths, np.int64)
    rows = np.zeros((len(length), length.max()), np.uint8)
    rows[np.arange(rows.shape[1]) < length[:, None]] = np.frombuffer(data, np.uint8)
    return rows


def _values(text: str) -> NDArray[Any]:
    values = json.loads(text)
    whole = all(isinstance(value, int) for value in values)
    return np.fromiter(values, np.int64 if whole else object, len(values))


def _packed(columns: Mapping[str, Any], name: str, form: str) -> tuple[Any, ...]:
    if form == "values":
        return form, json.dumps(_plain(columns[name]))
    if form == "byte_strings":
        return form, *pack_genomes(columns[name], columns.get("length"))
    ints = exactly(columns[name], np.uint64 if form == "ids" else np.int32, f"'{name}'").astype(np.int64)
    return "ints", ints.ravel(), ints.shape[1] if ints.ndim > 1 else 0


def _plain(value: Any) -> Any:
    """As JSON holds it. What Simulanka has no kind for becomes None, which is refused with its place."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, int | str) else None
