"""Evolu for any optimiser: languages, programs, and the scores of many genomes at once."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Genomes, exactly, pack_genomes
from ._core import PERFECT_SCORE, Program
from ._options import PathLike, make_options

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["PERFECT_SCORE", "Evaluator", "Language", "Program"]

Genome = bytes | bytearray | NDArray[np.integer[Any]]
Command = Callable[[Program, Any], object]
Step = str | tuple[str | None, Sequence[str]]


def _bytes(genome: Genome) -> bytes:
    return bytes(genome if isinstance(genome, bytes | bytearray) else exactly(genome, np.uint8, "the genome").data)


class Language:
    """The standard pack's commands, as far as they are asked for, and then custom ones in the order of their adding.

    A custom command is called with the running program and its parameter: one of its `choices`, or an int if it has
    none, or None if the genome gives no parameter. The program is good only during the call.
    """

    def __init__(
        self, name: str, inputs: Sequence[str] = (), outputs: Sequence[str] = (), variables: bool = True
    ) -> None:
        self._core = _core.Language(name, inputs, outputs, variables)

    def add_action(self, name: str, act: Command, choices: Sequence[str] = ()) -> "Self":
        return self._add(name, act, list(choices), False)

    def add_condition(self, name: str, test: Command, choices: Sequence[str] = ()) -> "Self":
        return self._add(name, test, list(choices), True)

    def _add(self, name: str, command: Command, choices: list[str], is_condition: bool) -> "Self":
        def call(program: Program, parameter: str | None) -> bool:
            result = command(program, parameter if choices or parameter is None else int(parameter))
            return is_condition and bool(result)

        self._core.add(name, choices, is_condition, call)
        return self

    def program(self, genome: Genome) -> Program:
        """Any bytes will do. Commands that are added later do not change it."""
        return Program(self._core.copy(), _bytes(genome))

    def listing(self, genome: Genome, strip: bool = False) -> str:
        return self._core.listing(_bytes(genome), strip)

    def assemble(self, listing: str) -> bytes:
        return bytes(self._core.assemble(listing))


class Evaluator:
    """Scores genomes against tests, in kernels unless the language has custom commands.

    A test is a list of steps. A step is a signal that should get no answer, or a signal and the outputs that it
    should get. A first step with None for its signal says what the start should send.
    """

    def __init__(self, language: Language, tests: Iterable[Sequence[Step]], **options: Any) -> None:
        steps: list[tuple[str | None, Sequence[str]]] = []
        for test in tests:
            own = [(step, ()) if isinstance(step, str) else step for step in test]
            steps += own if own and own[0][0] is None else [(None, ()), *own]
        self.language = language
        self._core = _core.Evaluator(language._core, steps, make_options(**options))

    @classmethod
    def from_task(cls, path: PathLike, **options: Any) -> "Self":
        task = _core.Task(os.fspath(path))
        evaluator = cls.__new__(cls)
        evaluator.language = Language.__new__(Language)
        evaluator.language._core = task.language.copy()
        evaluator._core = _core.Evaluator(task, make_options(**options))
        return evaluator

    def score(self, genomes: Genomes, lengths: ArrayLike | None = None) -> NDArray[np.int64]:
        """From 0 to PERFECT_SCORE, for each row of an array of bytes, cut to its length, or each of a list of bytes."""
        data, used = pack_genomes(genomes, lengths)
        starts = np.concatenate([[0], np.cumsum(used)])
        scores = np.empty(len(used), np.int64)
        # In pieces, so that Ctrl-C gets its turn.
        for first in range(0, len(used), 1 << 16):
            end = min(first + (1 << 16), len(used))
            scores[first:end] = np.frombuffer(
                self._core.score(data[starts[first] : starts[end]], used[first:end]), np.int64
            )
        return scores

    def trace(self, genome: Genome) -> list[list[str]]:
        """What it sends at each step of each test, the starts included."""
        return self._core.trace(_bytes(genome))
