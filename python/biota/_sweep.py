"""Many runs, as one table."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Columns
from ._options import PathLike, as_seed, as_text, make_options, plain, whole


def _numbers(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([int(cell) for cell in cells])
    except ValueError:
        return np.array([float(cell or "nan") for cell in cells])


def _listed(values: Any) -> list[Any]:
    is_one = isinstance(values, str) or not isinstance(plain(values), Iterable)
    return [values] if is_one else list(values)


def sweep(
    path: PathLike | None = None,
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    text: str | None = None,
    seeds: int | Iterable[int] = 1,
    steps: int | None = None,
    **options: Any,
) -> Columns:
    """Runs each combination of `vary` for each seed, as `biota sweep` does. The result suits `pandas.DataFrame`.

    `seeds` is how many, counting up from `seed`, or the seeds themselves.
    A run that fails has its cause in the column `error`, and NaN for its numbers.
    """
    given = {name: _listed(each) for name, each in (vary or {}).items()}
    counted = plain(seeds)
    chosen = [as_seed(seed) for seed in counted] if isinstance(counted, Iterable) else whole(counted, "seeds")
    if isinstance(chosen, list) and options.get("seed") is not None:
        raise _core.UsageError("give either a list of seeds, or `seed` and how many")
    steps = None if steps is None else whole(steps, "the steps")
    if (len(chosen) if isinstance(chosen, list) else chosen) < 1 or (steps or 0) < 0 or not all(given.values()):
        raise _core.UsageError("a sweep needs a seed, a value for each parameter, and steps from 0 up")
    fixed = [(name, [as_text(value)]) for name, value in (options.pop("set", None) or {}).items()]
    varied = [(name, [as_text(value) for value in values]) for name, values in given.items()]
    file = os.fspath(path or ("" if text is None else "text"))
    table = _core.sweep(file, text, fixed + varied, chosen, steps, make_options(**options))[len(fixed) :]

    own = {len(varied): "seed", len(varied) + 1: "step", len(varied) + 2: "hash", len(table) - 1: "error"}
    columns: Columns = {}
    for place, (name, cells) in enumerate(table):
        if place < len(varied):
            meanings = dict(zip(varied[place][1], given[name], strict=True))
            column = np.array([meanings[cell] for cell in cells])
        else:
            column = np.array(cells, object) if own.get(place) in ("hash", "error") else _numbers(cells)
        while place not in own and (name in columns or name in own.values()):
            name += "_"
        columns[name] = column
    return columns
