"""Simulanka's individuals as columns."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Columns

WORLD = "world#"


def read_individuals(model: _core.Model) -> Columns:
    with tempfile.TemporaryDirectory() as folder:
        dump = Path(folder, "worlds.json")
        model.save(str(dump))
        worlds = json.loads(dump.read_bytes()).get("worlds", [])
    rows = [{WORLD: rank, **each} for rank, world in enumerate(worlds) for each in world["individuals"]]
    columns: Columns = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name, 0) for row in rows]
        whole = all(isinstance(value, int) for value in values)
        columns[name] = np.fromiter(values, np.int64 if whole else object, len(values))
    return columns


def write_individuals(model: _core.Model, columns: Mapping[str, Any]) -> None:
    """Only what differs is written, since a dump does not show which lists are shared."""
    before = read_individuals(model)
    worlds = before.get(WORLD, np.zeros(0, np.int64))
    if not np.array_equal(columns.get(WORLD, worlds), worlds):
        raise _core.UsageError("individuals cannot be added, removed or moved to another world")
    places = np.arange(len(worlds)) - np.searchsorted(worlds, worlds)
    changes = []
    for name in columns:
        values = _plain(columns[name])
        if not isinstance(values, list) or len(values) != len(worlds):
            raise _core.UsageError(f"'{name}' must have a value for each of the {len(worlds)} individuals")
        old = before.get(name, np.zeros_like(worlds)).tolist()
        changes += [
            (int(worlds[row]), int(places[row]), name, new) for row, new in enumerate(values) if new != old[row]
        ]
    model.revise_individuals(json.dumps(changes))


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
