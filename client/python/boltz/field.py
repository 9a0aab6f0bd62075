"""f, or Q, on a grid."""

from __future__ import annotations

import json
import tempfile
from dataclasses import dataclass
from typing import IO, Any, Mapping, Protocol

import numpy as np

from .errors import refusal
from .labelled import Array


class Outputs(Protocol):
    """Where a job's outputs are: in a daemon's store, or saved by boltz-solve."""

    def write(self, file: IO[bytes], form: str, parameters: Mapping[str, str]) -> None:
        """Fills the empty `file` with a field in that format, or with the dataset for "nc"."""

    def integral(self, formula: str, species: str | None = None) -> dict[str, Any]:
        """The API's document for the integral of f times the formula."""


@dataclass(frozen=True, eq=False)
class Field:
    """`values[i, j]` is at `axes[0][i]`, `axes[1][j]`. `names` are those of the axes, and `quantity` is "f", "Q"
    or "ratio"."""

    values: Array
    axes: list[Array]
    names: list[str]
    time: float
    quantity: str

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {axis.size}" for name, axis in zip(self.names, self.axes))
        return f"<boltz.Field {self.quantity}({sizes}) at time {self.time:g}>"


def as_query(parameters: Mapping[str, Any]) -> dict[str, str]:
    """Lists become text with commas, and None is left out."""
    return {name: value if isinstance(value, str) else ",".join(map(str, np.ravel(value).tolist()))
            for name, value in parameters.items() if value is not None}


def even_axis(first: float, last: float, points: int) -> Array:
    """Rounds as the programs do, which np.linspace does not."""
    steps = np.arange(points, dtype=np.float64)
    axis = (first * steps[::-1] + last * steps) / max(points - 1, 1)
    axis[0], axis[-1] = first, last
    return axis


def read_field(outputs: Outputs, parameters: Mapping[str, Any]) -> Field:
    """NPY is quick but has no axes, so the field's corners follow as JSON. `parameters` must fix the time of a job
    that is still running."""
    query = as_query(parameters)
    if "format" in query:
        raise refusal("format", "is not for Python, where a field is always an array")
    with tempfile.TemporaryFile() as file:
        outputs.write(file, "npy", query)
        file.seek(0)
        values = np.load(file)
    with tempfile.TemporaryFile() as file:
        outputs.write(file, "json", {**query, **as_query({"points": np.minimum(values.shape, 2)})})
        file.seek(0)
        outline = json.load(file)
    axes = [even_axis(ends[0], ends[-1], points) for ends, points in zip(outline["axes"], values.shape)]
    return Field(values, axes, outline["names"], float(outline["time"]), outline["quantity"])
