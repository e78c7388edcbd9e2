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

_FORMS = _core.option_forms()
_LARGE = {2**63 - 1: "2**63 - 1", 2**64 - 1: "2**64 - 1", 2**1000: "2**1000"}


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
    found: list[Diagnostic] = json.loads(getattr(error, "_messages", None) or _core.messages(str(error)))
    return found


def examples() -> Path:
    """The folder of the example programs."""
    here = Path(__file__).resolve().parent
    installed = here / "share" / "biota" / "examples"
    return installed if installed.exists() else here.parent.parent / "examples"


def plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's own numbers and lists."""
    if isinstance(value, np.floating):
        # By way of its text, so that float32(0.1) is 0.1, as it is shown.
        return float(str(value))
    if isinstance(value, np.ndarray):
        return plain(value[()]) if value.ndim == 0 else [plain(each) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def whole(value: Any, what: str, least: int = -(2**63), most: int = 2**63 - 1) -> int:
    """Any kind of number that is whole and in that range, as an int."""
    number = plain(value)
    if not (isinstance(number, int) or (isinstance(number, float) and number.is_integer())):
        raise _core.UsageError(f"{what} must be a whole number, not {number!r}")
    if not least <= number <= most:
        raise _core.UsageError(f"{what} must be from {least} to {_LARGE.get(most, most)}, not {number}")
    return int(number)


def as_seed(value: Any) -> int:
    return whole(value, "the seed", 0, 2**64 - 1)


def as_text(value: object, joint: str = "x") -> str:
    """A value as the command line would spell it. `joint` goes between the parts of a list or a tuple."""
    value = plain(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return joint.join(map(as_text, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _option_texts(name: str, value: Any) -> list[str]:
    """The value of each time that the command line would have the option."""
    form, repeats, _ = _FORMS.get(name, ("", False, False))
    joint = {"WxH": "x", "COLUMNSxROWS": "x", "X,Y": ",", "FILE:COUNT": ":"}.get(form)
    value = plain(value)
    each = [plain(part) for part in value] if isinstance(value, list | tuple) else [value]
    # The parts of one value, such as [8, 8], are told from a list of whole values, such as ["8x8"], by their last.
    if joint and len(each) > 1 and isinstance(each[-1], int | float | str) and joint not in str(each[-1]):
        each = [each]
    # Where options pair off, as fields do with patterns, None keeps a place.
    if repeats and name.startswith("pattern-") and len(each) > 1:
        each = ["" if part is None else part for part in each]
    return [
        "" if part is True else as_text(part, joint or "x") for part in each if part is not None and part is not False
    ]


def lasting(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a model's keywords that its checkpoint does not hold, and that a copy needs."""
    return {
        name: value
        for name, value in options.items()
        if name in ("backend", "threads", "device", "tune", "until", "every")
        or _FORMS.get(name.replace("_", "-"), ("", False, False))[2]
    }


def _warn(text: str, messages: str) -> None:
    warning = BiotaWarning(text.rstrip())
    vars(warning)["_messages"] = messages
    warnings.warn(warning, stacklevel=3)


def _print(text: str) -> None:
    sys.stdout.write(text)


def make_options(
    *,
    backend: str = "auto",
    threads: int = 0,
    device: int | None = None,
    tune: bool = True,
    seed: int | None = None,
    lang: str | None = None,
    set: Mapping[str, object] | None = None,
    **own: Any,
) -> _core.Options:
    dashed = {name.replace("_", "-"): value for name, value in own.items()}
    # The engine pairs an option with the --pattern that it follows, or in order if all those come first.
    names = sorted(dashed, key=lambda name: name != "pattern")
    return _core.Options(
        backend,
        whole(threads, "threads", -(2**31), 2**31 - 1),
        None if device is None else whole(device, "the device", 0, 1023),
        None if seed is None else as_seed(seed),
        lang,
        {name: as_text(value) for name, value in (set or {}).items()},
        [(name, text) for name in names for text in _option_texts(name, dashed[name])],
        _warn,
        _print,
        bool(whole(tune, "tune", 0, 1)),
    )
