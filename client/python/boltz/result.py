"""What a job has found."""

from __future__ import annotations

import os
import tempfile
import warnings
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import installation
from .errors import BoltzWarning
from .field import Field, Outputs, as_query, read_field
from .labelled import Array
from .plot import plot_run, plot_transport

NOT_NUMBERS = "name", "species", "first_approximation"


def gather(records: Sequence[Mapping[str, Any]]) -> dict[str, Array]:
    """One array for each member of the records, whatever those are. A null is NaN."""
    def series(name: str) -> Array:
        values = [record.get(name) for record in records]
        absent = np.full(np.shape(next((value for value in values if value is not None), 0)), np.nan)
        return np.array([absent if value is None else value for value in values], dtype=np.float64)
    names = dict.fromkeys(name for record in records for name in record if name not in NOT_NUMBERS)
    return {name: series(name) for name in names}


class Result:
    """A job's moments, and its fields on any grid.

    times           The output times.
    moments         An array for each moment's name, with time as its first axis.
    species         In a mixture, the same for each species' name.
    transport       For the task `transport`, an array over the temperatures for each coefficient's name.
    first_approximation
                    The same for Chapman and Cowling's first approximation.
    error_estimate  The largest error of f over its peak; None if the job has not succeeded.
    smoothing       For rough data, the width below which the collided part of f is not resolved; else None.
    trusted_speed   How far from the mean velocity the last f stays above ten times its error, or None.
    warnings        Sentences about a missed accuracy or doubtful data.
    document        The whole result, as the API gives it. `id`, `job`, `solver` and `units` are from there.
    """

    def __init__(self, document: dict[str, Any], outputs: Outputs) -> None:
        records = document["moments"]
        self.document, self._outputs = document, outputs
        self.moments = gather(records)
        self.times: Array = self.moments.get("time", np.empty(0))
        self.species = {series[0]["name"]: gather(series)
                        for series in zip(*(record.get("species") or [] for record in records))}
        coefficients = document.get("transport") or []
        self.transport = gather(coefficients)
        self.first_approximation = gather([record["first_approximation"] for record in coefficients])
        self.error_estimate: float | None = document["error_estimate"]
        self.smoothing: float | None = document.get("smoothing")
        self.trusted_speed: float | None = document.get("trusted_speed")
        self.warnings: list[str] = document["warnings"]
        self.id: str | None = document["id"]
        self.job: dict[str, Any] | None = document.get("job")
        self.solver: dict[str, Any] | None = document["solver"]
        self.units: dict[str, str] = document["units"] or {}

    def __repr__(self) -> str:
        error = "partial" if self.error_estimate is None else f"error estimate {self.error_estimate:.1e}"
        size = f"{self.transport['temperature'].size} temperatures" if self.transport else f"{self.times.size} outputs"
        return f"<boltz.Result: {size}, {error}, {len(self.warnings)} warnings>"

    def field(self, time: float | None = None, min: ArrayLike | None = None, max: ArrayLike | None = None,
              points: ArrayLike | None = None, **parameters: Any) -> Field:
        """f, or Q, at an output time, by default the last.

        `min`, `max` and `points` are a number, or one for each axis. `vz=0` slices, and `marginal=["vy", "vz"]`
        integrates; any parameter of the API's field will do, such as `marginal="directions"` or `quantity="ratio"`.
        A mixture needs `species`.
        """
        if time is None and self.times.size:
            time = self.times[-1]
        return read_field(self._outputs, {"time": time, "min": min, "max": max, "points": points, **parameters})

    def integral(self, of: str, species: str | None = None) -> Array:
        """The integral of f times a formula in vx, vy, vz, v and c, at each of `times`: "c^6", or "v > 3"."""
        document = self._outputs.integral(of, species)
        for warning in document["warnings"]:
            warnings.warn(warning, BoltzWarning, stacklevel=2)
        return np.array(document["values"][:self.times.size], dtype=np.float64)

    def to_netcdf(self, path: str | os.PathLike[str], **parameters: Any) -> None:
        """Writes every field and moment to one NetCDF-4 file. Takes the parameters of `field`."""
        save_dataset(self._outputs, path, parameters)

    def to_xarray(self, **parameters: Any) -> Any:
        """That file as an xarray.Dataset, in memory."""
        xarray = installation.optional("xarray", debian="python3-xarray")
        engine = installation.optional("netCDF4", "h5netcdf", debian="python3-netcdf4").__name__.lower()
        with tempfile.TemporaryDirectory() as folder:
            self.to_netcdf(Path(folder, "run.nc"), **parameters)
            return xarray.load_dataset(Path(folder, "run.nc"), engine=engine)

    def plot(self, **parameters: Any) -> Any:
        """A Matplotlib figure of the first and last field, and of the pressure tensor over time.

        Takes the parameters of `field`. In 3D it integrates over vz, unless they slice or integrate.
        For the task `transport` it shows the coefficients over the temperature.
        """
        return plot_transport(self) if self.transport else plot_run(self, parameters)


def save_dataset(outputs: Outputs, path: str | os.PathLike[str], parameters: Mapping[str, Any]) -> None:
    """An earlier file stays until the new one is complete."""
    target = Path(path).expanduser().resolve()
    unfinished = target.with_name(f".boltz-{os.urandom(6).hex()}")
    try:
        with open(unfinished, "x+b") as file:
            outputs.write(file, "nc", as_query(parameters))
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


def announce_warnings(result: Result) -> None:
    """As from the line that called the caller."""
    for warning in result.warnings:
        warnings.warn(warning, BoltzWarning, stacklevel=3)
