"""Many runs that are stepped together."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import FIELD_TYPES, Columns, exactly
from ._options import PathLike, as_seed, whole
from ._runs import is_single, listed, make_runs, texts_of

if TYPE_CHECKING:
    from typing_extensions import Self

_MOST_RUNS = 10_000_000


def _count_of(columns: Mapping[str, Any]) -> int:
    lengths = {name: len(values) for name, values in columns.items()}
    count = max(lengths.values())
    if 0 in lengths.values() or any(length not in (1, count) for length in lengths.values()):
        told = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise _core.UsageError(f"each array needs a value for every run, or one for all, but {told}")
    if count > _MOST_RUNS:
        raise _core.UsageError(f"a batch of {count} runs is too large: it can have {_MOST_RUNS}")
    return count


def _sized(values: Any) -> Any:
    """Without a copy if it has a length, so that one that is too long is refused at once."""
    return values if not is_single(values) and hasattr(values, "__len__") else listed(values)


class Batch:
    """Runs of one model, each with its own constants and seed. Each is what `load` would give for those.

    A value in `set` is an array with an entry for each run, or one value for all. `seeds` is likewise an array, or how
    many runs there are, with seeds that count up from `seed`. Without it, every run has that one seed.
    """

    def __init__(
        self,
        source: PathLike | None = None,
        set: Mapping[str, object] | None = None,
        seeds: int | Iterable[int] = 1,
        *,
        text: str | None = None,
        **options: Any,
    ) -> None:
        seed = options.pop("seed", None)
        if seed is not None and not is_single(seeds):
            raise _core.UsageError("give either a list of seeds, or `seed` and how many")
        first = as_seed(1 if seed is None else seed)
        chosen = range(first, first + whole(seeds, "seeds", 1)) if is_single(seeds) else _sized(seeds)
        columns = {name: _sized(values) for name, values in (set or {}).items()}
        self._count = _count_of({**{f"'{name}'": values for name, values in columns.items()}, "`seeds`": chosen})
        parameters = [(name, texts_of(values)) for name, values in columns.items()]
        self._core = _core.Batch(make_runs(source, text, list(chosen), **options), parameters, self._count)

    def __len__(self) -> int:
        return self._count

    def advance(self, steps: int = 1) -> "Self":
        """After Ctrl-C every run is whole, and all have taken as many steps."""
        self._core.advance(whole(steps, "the steps", 0, 2**62))
        return self

    @property
    def step(self) -> int:
        """That of the runs that have not finished."""
        return max(self._core.steps())

    @property
    def steps(self) -> NDArray[np.int64]:
        """Each run's own, which stays behind once it has met its `until`."""
        return np.array(self._core.steps(), np.int64)

    @property
    def hashes(self) -> list[str]:
        return self._core.hashes()

    @property
    def stats(self) -> Columns:
        return {
            name: np.frombuffer(data, np.int64 if is_whole else np.float64)
            for name, is_whole, data in self._core.statistics()
        }

    @property
    def fields(self) -> list[str]:
        return self._core.field_names()

    def field(self, name: str) -> NDArray[Any]:
        """A copy of an automaton's field, indexed [run, y, x]."""
        kind, rows, columns = self._core.outline(name)
        values = np.empty((self._count, rows, columns), FIELD_TYPES[kind])
        self._core.exchange_field(name, values.ravel(), False)
        return values

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Writes what `field` gives. [y, x] serves for every run, and a line of cells may be given as [run, x]."""
        kind, rows, columns = self._core.outline(name)
        shape = (self._count, rows, columns)
        block = exactly(values, np.dtype(FIELD_TYPES[kind]), f"the array for '{name}'")
        if rows == 1 and block.shape in ((self._count, columns), (columns,)):
            block = block[..., None, :]
        if block.shape not in (shape, shape[1:]):
            raise _core.UsageError(f"'{name}' has the shape {shape}, not {block.shape}")
        self._core.exchange_field(name, np.broadcast_to(block, shape).ravel(), True)

    def __repr__(self) -> str:
        return f"<biota batch of {self._count} runs at step {self.step}>"
