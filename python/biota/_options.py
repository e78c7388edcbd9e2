"""Keyword arguments in the engine's terms, and its messages in Python's."""

import json
import os
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from . import _core

PathLike = str | os.PathLike[str]


class BiotaWarning(UserWarning):
    """A warning about a program or a back end."""


class Diagnostic(TypedDict):
    """One message, as `biota check --json` gives it."""

    file: str
    line: int | None
    column: int | None
    end_column: int | None
    severity: str
    message: str
    help: str | None


def diagnostics(error: Exception) -> list[Diagnostic]:
    """The messages of an Error or a BiotaWarning, each with its place."""
    found: list[Diagnostic] = json.loads(_core.diagnostics(str(error)))
    return found


def examples() -> Path:
    """The folder of the example programs."""
    here = Path(__file__).resolve().parent
    installed = here / "share" / "biota" / "examples"
    return installed if installed.exists() else here.parent.parent / "examples"


def as_text(value: object) -> str:
    """A value as the command line would spell it."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return "x".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _warn(text: str) -> None:
    warnings.warn(text.rstrip(), BiotaWarning, stacklevel=3)


def _print(text: str) -> None:
    sys.stdout.write(text)


def make_options(
    *,
    backend: str = "auto",
    threads: int = 0,
    device: int | None = None,
    seed: int | None = None,
    lang: str | None = None,
    set: Mapping[str, object] | None = None,
    **own: Any,
) -> _core.Options:
    if seed is not None and not 0 <= seed < 2**64:
        raise _core.UsageError(f"the seed must be from 0 to 2**64 - 1, not {seed}")
    options = [
        (name.replace("_", "-"), "" if each is True else as_text(each))
        for name, value in own.items()
        for each in (value if isinstance(value, list) else [value])
        if each is not None and each is not False
    ]
    settings = {name: as_text(value) for name, value in (set or {}).items()}
    return _core.Options(backend, threads, device, seed, lang, settings, options, _warn, _print)
