"""A search over a model's constants or its rule."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Columns
from ._notebook import Progress, reporter
from ._options import PathLike, as_text, whole
from ._runs import make_runs, numbers


class Findings(dict[str, Any]):
    """What `biota search --json` prints, with the table of `--out` and the picture of `--plot` as attributes."""

    table: Columns
    png: bytes | None

    def _repr_png_(self) -> bytes | None:
        return self.png


def _spelt(ranges: Mapping[str, object] | Iterable[str] | str | None) -> list[str]:
    """As the command's options, which may also be given as they are."""
    if isinstance(ranges, Mapping):
        return [f"{name}={as_text(ends, ':')}" for name, ends in ranges.items()]
    return [ranges] if isinstance(ranges, str) else list(ranges or [])


def _either(british: str | None, american: str | None) -> str | None:
    if british is not None and american is not None:
        raise _core.UsageError("the goal is given in both spellings")
    return american if british is None else british


def _column(name: str, cells: list[str]) -> Any:
    if cells and set(cells) <= {"false", "true"}:
        return np.array(cells) == "true"
    try:
        return np.array(cells, object) if name == "hash" else numbers(cells)
    except ValueError:
        return np.array(cells, object)


def search(
    source: PathLike | None = None,
    vary: Mapping[str, object] | Iterable[str] | None = None,
    *,
    text: str | None = None,
    maximise: str | None = None,
    minimise: str | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    map: Mapping[str, object] | Iterable[str] | None = None,
    evaluations: int = 10_000,
    seeds: int | Iterable[int] = 1,
    steps: int | None = None,
    average_from: int | None = None,
    out: PathLike | None = None,
    plot: PathLike | bool = False,
    restart: bool = False,
    progress: Progress = None,
    **options: Any,
) -> Findings:
    """Searches as `biota search` does, and finds the same.

    `vary` gives each name its (low, high), or `rule` its family. `map` gives each expression its (low, high, bins).
    `plot` is a file for the picture, or True to have it in the result alone.
    """
    picture = None if isinstance(plot, bool) or plot is None else Path(plot)
    if picture and (picture.suffix.lower() != ".png" or not os.access(picture.parent, os.W_OK)):
        raise _core.UsageError(f"cannot write {picture}: it must end in .png, and be in a folder that can be written")
    kept = out or picture
    summary, names, rows, png = _core.search(
        make_runs(source, text, seeds, steps, average_from, **options),
        _spelt(vary),
        _either(maximise, maximize),
        _either(minimise, minimize),
        _spelt(map),
        whole(evaluations, "the evaluations", 1),
        None if out is None else os.fspath(out),
        None if kept is None else f"{os.fspath(kept)}.journal",
        restart,
        bool(plot),
        reporter(progress, "evaluations"),
    )
    if picture:
        picture.write_bytes(png)
    findings = Findings(json.loads(summary))
    findings["best"]["score"] = float(findings["best"]["score"])
    findings.table = {name: _column(name, [row[place] for row in rows]) for place, name in enumerate(names)}
    findings.png = png or None
    return findings
