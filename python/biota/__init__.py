"""Cellular automata and evolving agents, on CPUs and GPUs."""

from . import _companions, _core, evolu
from ._batch import Batch
from ._core import Error, SourceError, UsageError, version
from ._model import Model, load, loads
from ._notebook import Animation
from ._options import BiotaWarning, Diagnostic, diagnostics, examples
from ._search import Findings, search
from ._sweep import sweep

_core.set_python_path(_companions.python_path())

__version__ = version()
__all__ = [
    "Animation",
    "Batch",
    "BiotaWarning",
    "Diagnostic",
    "Error",
    "Findings",
    "Model",
    "SourceError",
    "UsageError",
    "diagnostics",
    "evolu",
    "examples",
    "load",
    "loads",
    "search",
    "sweep",
]
