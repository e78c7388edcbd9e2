"""What sweeps, batches and searches take alike."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import PathLike, as_seed, as_text, make_options, plain, whole


def numbers(cells: list[str]) -> NDArray[Any]:
    """A column of text as ints, or else as floats."""
    try:
        return np.array([int(cell) for cell in cells])
    except ValueError:
        return np.array([float(cell or "nan") for cell in cells])


def is_single(value: Any) -> bool:
    """Whether it is one value, rather than a collection of them."""
    return isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0


def listed(values: Any) -> list[Any]:
    return [values] if is_single(values) else list(values)


def texts_of(values: Iterable[object]) -> list[str]:
    """As `as_text` gives each. A plain array of numbers is spelt many times as fast."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and (values.dtype.kind in "iu" or values.dtype == float):
        return list(map(str, values.tolist()))
    return [as_text(value) for value in values]


def make_runs(
    source: PathLike | None,
    text: str | None,
    seeds: int | Iterable[int],
    steps: int | None = None,
    average_from: int | None = None,
    **options: Any,
) -> _core.Runs:
    """`source` is a file, or a program's text, which is known by a line end or a semicolon."""
    if text is None and isinstance(source, str) and ("\n" in source or ";" in source) and not os.path.exists(source):
        source, text = None, source
    counted = plain(seeds)
    chosen = [as_seed(seed) for seed in counted] if isinstance(counted, Iterable) else whole(counted, "seeds")
    steps = None if steps is None else whole(steps, "the steps")
    if (len(chosen) if isinstance(chosen, list) else chosen) < 1 or (steps or 0) < 0:
        raise _core.UsageError("a run needs a seed, and steps from 0 up")
    averaging = None
    if average_from is not None:
        every = options.get("every") if options.get("until") else options.pop("every", None)
        averaging = whole(average_from, "average_from", 0), whole(1 if every is None else every, "every", 1)
    name = os.fspath(source or ("" if text is None else "text"))
    return _core.Runs(name, text, chosen, steps, averaging, make_options(**options))
