"""What a notebook shows: progress, and animations."""

import base64
import importlib
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._options import PathLike

Report = Callable[[int, int], object]
Progress = bool | Report | None


def _is_in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


class _Bar:
    """In a notebook it is HTML that is updated in place, and elsewhere a line on standard error."""

    _SECONDS_APART = 0.2

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._start = time.monotonic()
        self._shown = -self._SECONDS_APART
        self._is_full = False
        self._handle: Any = None

    def __call__(self, done: int, total: int) -> None:
        seconds = time.monotonic() - self._start
        if self._is_full or (done < total and seconds < self._shown + self._SECONDS_APART):
            return
        self._shown, self._is_full = seconds, done == total
        timing = f"{seconds:.1f} s" if done in (0, total) else f"{seconds * (total - done) / done:.0f} s left"
        text = f"{done:,} of {total:,} {self._noun}, {timing}"
        if not _is_in_notebook():
            print(f"\r[{'#' * (30 * done // total):.<30}] {text:50}", end="\n" * self._is_full, file=sys.stderr)
            return
        bundle = {"text/html": f'<progress value="{done}" max="{total}"></progress> {text}', "text/plain": text}
        if self._handle is None:
            self._handle = importlib.import_module("IPython.display").display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)


def reporter(progress: Progress, noun: str) -> Report | None:
    """None asks for a bar in a notebook alone."""
    if callable(progress):
        return progress
    return _Bar(noun) if progress or (progress is None and _is_in_notebook()) else None


@dataclass(frozen=True)
class Animation:
    """A GIF that a notebook plays."""

    gif: bytes = field(repr=False)

    def save(self, path: PathLike) -> None:
        Path(path).write_bytes(self.gif)

    def _repr_html_(self) -> str:
        data = base64.b64encode(self.gif).decode()
        return f'<img src="data:image/gif;base64,{data}" alt="An animation of the model">'
