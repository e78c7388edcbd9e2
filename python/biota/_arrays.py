"""Checked conversions of what users pass as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._core import UsageError

Columns = dict[str, NDArray[Any]]
Genomes = ArrayLike | Sequence[bytes]

FIELD_TYPES = (np.bool_, np.int32, np.float64)


def exactly(values: ArrayLike, dtype: DTypeLike, what: str) -> NDArray[Any]:
    """The values in that type, which must hold each without loss."""
    given = np.asarray(values)
    if given.dtype.kind not in "biuf":
        raise UsageError(f"{what} must be numbers, not {given.dtype}")
    with np.errstate(invalid="ignore"):
        result = np.ascontiguousarray(given, dtype)
    if given.dtype != result.dtype and not np.array_equal(result, given, equal_nan=result.dtype.kind == "f"):
        raise UsageError(f"{what} has a value that {result.dtype} cannot hold")
    return result


def pack_genomes(genomes: Genomes, lengths: ArrayLike | None) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The bytes end to end, and the lengths."""
    if isinstance(genomes, list | tuple) and all(isinstance(genome, bytes | bytearray) for genome in genomes):
        if lengths is not None:
            raise UsageError("lengths go with an array, not with a list of bytes")
        return np.frombuffer(b"".join(genomes), np.uint8), np.array([len(genome) for genome in genomes], np.int64)
    rows = exactly(np.asarray(genomes), np.uint8, "the genomes")
    if rows.ndim != 2:
        raise UsageError("the genomes must be a 2-D array with a row for each, or a list of bytes")
    count, width = rows.shape
    if lengths is None:
        return rows.ravel(), np.full(count, width, np.int64)
    used = exactly(lengths, np.int64, "the lengths")
    if used.shape != (count,) or np.any((used < 0) | (used > width)):
        raise UsageError(f"there must be {count} lengths, each from 0 to {width}")
    return rows[np.arange(width) < used[:, None]], used
