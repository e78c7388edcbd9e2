"""A running model of any kind."""

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import FIELD_TYPES, Columns, exactly
from ._notebook import Animation
from ._options import PathLike, lasting, make_options, whole
from ._population import read_population, write_population

if TYPE_CHECKING:
    from typing_extensions import Self


def load(path: PathLike | None = None, **options: Any) -> "Model":
    """Starts a program or a pattern, or resumes a checkpoint.

    The keywords are the options of `biota run`, such as `seed`, `backend`, `init`, `rule` and `set={"width": 64}`.
    """
    return Model(_core.Model(os.fspath(path or ""), None, make_options(**options)), lasting(options))


def loads(text: str, name: str = "text", **options: Any) -> "Model":
    """As `load`, from a program's text. Messages call it `name`."""
    return Model(_core.Model(name, text, make_options(**options)), lasting(options))


class Model:
    """What `load` gives. Other threads run while it works, and take turns at it.

    It is a value: `copy`, `deepcopy` and `pickle` each give a separate model with the same future.
    """

    def __init__(self, core: _core.Model, options: Mapping[str, Any] | None = None) -> None:
        self._core = core
        self._options = dict(options or {})

    def __getstate__(self) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.biota")
            unsaved = self._core.freeze(str(path))
            return {**self.__dict__, "_core": (path.read_bytes(), unsaved)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        checkpoint, unsaved = state["_core"]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.biota")
            path.write_bytes(checkpoint)
            self._core = _core.Model(str(path), None, make_options(**self._options))
        self._core.thaw(unsaved)

    def advance(self, steps: int = 1) -> "Self":
        """Takes steps, or in evolution generations. After Ctrl-C the model is whole, at some earlier step."""
        if steps < 0:
            raise _core.UsageError(f"cannot take {steps} steps")
        self._core.advance(str(whole(steps, "the steps", 0, 2**1000)))
        return self

    @property
    def kind(self) -> str:
        return self._core.kind()

    @property
    def backend(self) -> str:
        return self._core.backend()

    @property
    def seed(self) -> int:
        return self._core.seed()

    @property
    def step(self) -> int:
        return int(self._core.step())

    @property
    def finished(self) -> bool:
        """Whether it has reached its goal or met its `until`, and so takes no more steps."""
        return self._core.has_reached_goal()

    @property
    def hash(self) -> str:
        return self._core.hash()

    @property
    def stats(self) -> dict[str, int | float]:
        stats = dict(self._core.statistics())
        if any(isinstance(value, float) and value >= 2**63 for value in stats.values()):
            stats.update((name, int(digits)) for name, digits in self._core.large_statistics())
        return stats

    @property
    def fields(self) -> list[str]:
        return self._core.field_names()

    def field(self, name: str) -> NDArray[Any]:
        """A copy of an automaton's field, indexed [y, x]."""
        return self.located_field(name)[0]

    def located_field(self, name: str) -> tuple[NDArray[Any], tuple[int, int]]:
        """The same, and the (x, y) of its first cell, which for a pattern is seldom (0, 0)."""
        data, kind, rows, columns, x, y = self._core.field(name, True)
        return np.frombuffer(data, FIELD_TYPES[kind]).reshape(rows, columns), (x, y)

    def set_field(self, name: str, values: ArrayLike, at: ArrayLike | None = None) -> None:
        """Writes a block whose first cell is `at`, or without that all of what `field` gives."""
        _, kind, rows, columns, x, y = self._core.field(name, False)
        block = np.atleast_2d(exactly(values, np.dtype(FIELD_TYPES[kind]), f"the array for '{name}'"))
        if block.ndim != 2 or (at is None and block.shape != (rows, columns)):
            raise _core.UsageError(f"'{name}' has the shape {(rows, columns)}, not {block.shape}; `at` places a block")
        corner = exactly((x, y) if at is None else at, np.int64, "`at`")
        if corner.shape != (2,):
            raise _core.UsageError(f"`at` must be an x and a y, not {at!r}")
        self._core.set_field(name, block.ravel(), block.shape[0], block.shape[1], int(corner[0]), int(corner[1]))

    def population(self) -> Columns:
        """A copy of the critters, the genomes or Simulanka's individuals, with a row for each."""
        return read_population(self._core)

    def set_population(self, columns: Mapping[str, ArrayLike]) -> None:
        """Writes back what `population` gave. A critter whose row is left out is removed."""
        write_population(self._core, columns)

    def ask(self, topic: str, **arguments: Any) -> Any:
        """A question of the viewer's, such as `ask("critter", id=3)`."""
        return json.loads(self._core.inspect(False, topic, json.dumps(arguments, default=lambda array: array.tolist())))

    def edit(self, edit: str, **arguments: Any) -> Any:
        """An edit of the viewer's, such as `edit("place", type="rock", count=9)`."""
        return json.loads(self._core.inspect(True, edit, json.dumps(arguments, default=lambda array: array.tolist())))

    def save(self, path: PathLike) -> None:
        """A checkpoint if the name ends in .biota, and otherwise as `--dump`."""
        self._core.save(os.fspath(path))

    def png(self, scale: int = 0, longest_side: int = 4096) -> bytes:
        return self._core.png(
            whole(scale, "the scale", -(2**31), 2**31 - 1), whole(longest_side, "the longest side", -(2**31), 2**31 - 1)
        )

    def animate(self, steps: int = 100, every: int = 1, fps: int = 25, longest_side: int = 512) -> Animation:
        """Takes steps, with a frame at the start, at each multiple of `every`, and at the end."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.gif")
            self._core.film(
                str(path),
                whole(steps, "the steps", 0, 2**62),
                whole(every, "every", 1),
                whole(fps, "fps", 1, 240),
                whole(longest_side, "the longest side", 1, 32768),
            )
            return Animation(path.read_bytes())

    def _repr_png_(self) -> bytes:
        return self.png(longest_side=1024)

    def __repr__(self) -> str:
        return f"<biota {self.kind} on {self.backend} at step {self.step}: {self._core.description()}>"
