"""Cellular automata and evolving agents, on CPUs and GPUs."""

from . import evolu
from ._core import Error, SourceError, UsageError, version
from ._model import Model, load, loads
from ._options import BiotaWarning, Diagnostic, diagnostics, examples
from ._sweep import sweep

__version__ = version()
__all__ = [
    "BiotaWarning",
    "Diagnostic",
    "Error",
    "Model",
    "SourceError",
    "UsageError",
    "diagnostics",
    "evolu",
    "examples",
    "load",
    "loads",
    "sweep",
]
