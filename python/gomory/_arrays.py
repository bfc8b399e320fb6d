"""Models from NumPy and SciPy arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _native
from .errors import InputError


def numbers(name: str, given: Any) -> Any:
    try:
        if np.iscomplexobj(given):
            raise TypeError("they are complex")
        return np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None


def vector(name: str, given: Any, length: int | None = None) -> Any:
    """`given` in one dimension. One number stands for `length` of them."""
    array = np.atleast_1d(numbers(name, given).squeeze())
    if array.ndim != 1 or (length is not None and array.size not in (1, length)):
        wanted = "a vector" if length is None else f"one number or {length}"
        raise InputError(f"{name} must be {wanted}, but has the shape {array.shape}")
    return array if length is None else np.broadcast_to(array, length)


def compressed(matrix: Any, width: int) -> tuple[int, Any, Any, Any]:
    """The height of a matrix, the length of each column, and the entries' rows and values."""
    is_sparse = hasattr(matrix, "tocsc")
    if not is_sparse:
        matrix = (
            np.zeros((0, width)) if matrix is None else np.atleast_2d(numbers("the matrix", matrix))
        )
    if len(matrix.shape) != 2 or matrix.shape[1] != width:
        raise InputError(f"the matrix has the shape {matrix.shape}, but there are {width} costs")
    if is_sparse:
        matrix = matrix.tocsc()
        lengths, rows, values = np.diff(matrix.indptr), matrix.indices, matrix.data
    else:
        columns, rows = np.nonzero(matrix.T)
        lengths, values = np.bincount(columns, minlength=width), matrix[rows, columns]
    return matrix.shape[0], lengths, rows, numbers("the matrix", values)


def build(
    costs: Any, matrix: Any, row_ends: tuple[Any, Any], ends: tuple[Any, Any], integer: Any
) -> _native.Model:
    costs = vector("the costs", costs)
    height, lengths, rows, values = compressed(matrix, costs.size)
    lower, upper = (vector("a bound", end, costs.size).tobytes() for end in ends)
    row_lower, row_upper = (vector("a row's bound", end, height).tobytes() for end in row_ends)
    flags = (vector("integer", integer, costs.size) != 0).tobytes()
    return _native.Model.from_arrays(
        (costs.tobytes(), lower, upper, flags),
        (row_lower, row_upper),
        (lengths.astype(np.uint64).tobytes(), rows.astype(np.uint64).tobytes(), values.tobytes()),
    )
