"""Arrays whose axes have names, as xarray's do. They are known by their attributes, so xarray need not be installed."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import refusal

Array = NDArray[np.float64]
COMPONENTS = ("x", "y", "z")


def is_labelled(values: Any) -> bool:
    return hasattr(values, "dims") and hasattr(values, "coords")


def velocity_dimensions(values: Any) -> list[Any]:
    """Those with names such as vx, V_x or x, in the order x, y, z."""
    def component(name: Any) -> str:
        return str(name).lower().lstrip("vuc").lstrip("_ ")
    return sorted((name for name in values.dims if component(name) in COMPONENTS), key=component)


def real_array(values: Any, pointer: str) -> Array:
    """A masked value becomes NaN, so that it is refused and not taken for whatever the mask hides."""
    try:
        array = np.asanyarray(values)
    except ValueError as error:
        raise refusal(pointer, f"is not an array: {error}") from None
    if array.dtype.kind not in "biuf":
        hint = f"; pick one of {list(values)[:8]}" if hasattr(values, "keys") else ""
        raise refusal(pointer, f"must hold real numbers, but is a {type(values).__name__} of {array.dtype}{hint}")
    doubles = array.astype(np.float64, copy=False)
    return np.asarray(doubles.filled(np.nan) if hasattr(doubles, "filled") else doubles)
