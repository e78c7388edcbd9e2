"""Many runs, as one table."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._arrays import Columns
from ._notebook import Progress, reporter
from ._options import PathLike, as_text
from ._runs import is_single, listed, make_runs, numbers


def sweep(
    path: PathLike | None = None,
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    text: str | None = None,
    seeds: int | Iterable[int] = 1,
    steps: int | None = None,
    average_from: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> Columns:
    """Runs each combination of `vary` for each seed, as `biota sweep` does. The result suits `pandas.DataFrame`.

    `seeds` is how many, counting up from `seed`, or the seeds themselves.
    A run that fails has its cause in the column `error`, and NaN for its numbers.
    """
    given = {name: listed(each) for name, each in (vary or {}).items()}
    if not is_single(seeds) and options.get("seed") is not None:
        raise _core.UsageError("give either a list of seeds, or `seed` and how many")
    if not all(given.values()):
        raise _core.UsageError("a sweep needs a value for each parameter")
    fixed = [(name, [as_text(value)]) for name, value in (options.pop("set", None) or {}).items()]
    varied = [(name, [as_text(value) for value in values]) for name, values in given.items()]
    runs = make_runs(path, text, seeds, steps, average_from, **options)
    table = _core.sweep(runs, fixed + varied, reporter(progress, "runs"))[len(fixed) :]

    own = {len(varied): "seed", len(varied) + 1: "step", len(varied) + 2: "hash", len(table) - 1: "error"}
    columns: Columns = {}
    for place, (name, cells) in enumerate(table):
        if place < len(varied):
            meanings = dict(zip(varied[place][1], given[name], strict=True))
            column = np.array([meanings[cell] for cell in cells])
        else:
            column = np.array(cells, object) if own.get(place) in ("hash", "error") else numbers(cells)
        while place not in own and (name in columns or name in own.values()):
            name += "_"
        columns[name] = column
    return columns
