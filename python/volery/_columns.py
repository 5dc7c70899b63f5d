"""What `FeatureSelector` makes of its `X` and `y`. It needs scikit-learn."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_array

from ._values import shown, warn

Truth = NDArray[np.uint32] | NDArray[np.float64]

# As `volery select` has it: whole numbers with more different values than this are amounts.
MAX_NUMBERED_CLASSES = 20


def positions(parameter: str, given: Any, names: Iterable[str], count: int) -> list[int]:
    """The columns that a parameter gives by name, by position from 0, or as a mask."""
    if given is None:
        return []
    wanted = [given] if isinstance(given, str | numbers.Integral) else list(given)
    if len(wanted) == count and all(isinstance(it, bool | np.bool_) for it in wanted):
        return [at for at, is_wanted in enumerate(wanted) if is_wanted]
    known: dict[object, int] = {name: at for at, name in enumerate(names)}
    known.update((at, at) for at in range(count))
    for column in wanted:
        if isinstance(column, bool | np.bool_) or column not in known:
            raise ValueError(
                f"`{parameter}` has {shown(column)}, which is neither a column's name nor a "
                f"position from 0 to {count - 1}"
            )
    return sorted({known[column] for column in wanted})


def of_text(table: Any) -> list[int]:
    """The columns of a pandas frame that hold words or categories."""
    if not hasattr(table, "iloc"):
        return []
    return [
        at
        for at, dtype in enumerate(table.infer_objects().dtypes)
        if getattr(dtype, "kind", "O") not in "biuf"
    ]


def codes(values: Iterable[Any]) -> list[int]:
    """Numbers the values as they first appear. All missing ones share a code."""
    seen: dict[object, int] = {}
    return [seen.setdefault(None if _is_missing(it) else it, len(seen)) for it in values]


def _is_missing(value: Any) -> bool:
    # pandas' own NA answers a comparison with itself.
    return value is None or (is_same := value == value) is not True and is_same is not np.True_


def as_numbers(table: Any, categorical: list[int]) -> NDArray[np.float64]:
    """The table with codes in its categorical columns, and NaN for a missing number."""
    result = np.empty(table.shape)
    cells = table.iloc if hasattr(table, "iloc") else table
    for at in categorical:
        result[:, at] = codes(cells[:, at])
    if others := sorted(set(range(table.shape[1])) - set(categorical)):
        result[:, others] = check_array(
            cells[:, others], dtype=np.float64, ensure_all_finite="allow-nan", input_name="X"
        )
    return result


def truth(y: NDArray[Any], has_classes: bool | None) -> Truth:
    """Codes in the order of the sorted classes, or amounts."""
    if y.dtype.kind in "Of" and any(_is_missing(it) for it in y):
        raise ValueError("`y` has a missing value; leave out those rows")
    if y.dtype.kind == "O":
        y = np.array(y.tolist())
    values, inverse = np.unique(y, return_inverse=True)
    if has_classes is None:
        has_classes = y.dtype.kind not in "iuf" or _are_classes(values, len(y))
    return inverse.astype(np.uint32) if has_classes else y.astype(np.float64)


def _are_classes(values: NDArray[Any], rows: int) -> bool:
    count, are_whole = len(values), bool((values % 1 == 0).all())
    if count <= 2 or (are_whole and count <= min(MAX_NUMBERED_CLASSES, rows // 2)):
        return True
    if are_whole and 5 * count <= rows:
        warn(f"the {count} whole numbers in `y` were taken as amounts; set `task` to say which")
    return False
