"""A first look at a result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Mapping

import numpy as np

from . import installation
from .errors import refusal
from .field import Field
from .labelled import COMPONENTS

if TYPE_CHECKING:
    from .result import Result

PANEL_INCHES = 4.0, 3.3


def label(symbol: str, unit: str | None) -> str:
    return f"{symbol} ({unit})" if unit else symbol


def draw_field(panel: Any, field: Field, species: str | None, units: Mapping[str, str]) -> None:
    labels = [label(name, units.get("velocity")) for name in field.names]
    if field.values.ndim == 1:
        panel.plot(field.axes[0], field.values)
        panel.set(xlabel=labels[0])
    else:
        peak = np.nanmax(np.abs(field.values))
        colours = {"cmap": "RdBu_r", "vmin": -peak, "vmax": peak} if field.quantity == "Q" else {}
        panel.figure.colorbar(panel.pcolormesh(*field.axes, field.values.T, rasterized=True, **colours))
        panel.set(xlabel=labels[0], ylabel=labels[1])
    whose = f" of {species}".replace("$", r"\$") if species else ""  # a dollar would start a formula
    panel.set_title(f"{field.quantity}{whose} at t = {field.time:.4g} {units.get('time', '')}")


def draw_pressures(panel: Any, result: Result) -> None:
    """Leaves out the shear stresses that are zero to rounding, as symmetry makes many."""
    tensor = result.moments["pressure_tensor"]
    for i, j in zip(*np.triu_indices(tensor.shape[1])):
        if np.abs(tensor[:, i, j]).max() > 1e-10 * tensor.max():
            panel.plot(result.times, tensor[:, i, j], label=f"$P_{{{COMPONENTS[i]}{COMPONENTS[j]}}}$")
    panel.set(title=label("pressure tensor", result.units.get("pressure_tensor")),
              xlabel=label("t", result.units.get("time")))
    panel.legend()


def plot_run(result: Result, parameters: Mapping[str, Any]) -> Any:
    pyplot = installation.optional("matplotlib.pyplot", debian="python3-matplotlib")
    if not result.times.size:
        raise refusal("", "the result has no output to plot")
    query = {name: value for name, value in parameters.items() if value is not None}
    if result.document["dimension"] == 3 and not {"vx", "vy", "vz", "marginal"} & set(query):
        query["marginal"] = "vz"
    times = [query.pop("time")] if "time" in query else sorted({result.times[0], result.times[-1]})
    gases = [query.pop("species")] if "species" in query else list(result.species) or [None]
    fields = [[result.field(time, species=gas, **query) for time in times] for gas in gases]

    evolves = result.times.size > 1
    rows, columns = len(gases), len(times) + evolves
    figure = pyplot.figure(figsize=(PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    for row, gas in enumerate(gases):
        for column, field in enumerate(fields[row]):
            draw_field(figure.add_subplot(grid[row, column]), field, gas, result.units)
    if evolves:
        draw_pressures(figure.add_subplot(grid[:, -1]), result)
    return figure


def plot_transport(result: Result) -> Any:
    pyplot = installation.optional("matplotlib.pyplot", debian="python3-matplotlib")
    table = result.transport
    names = [name for name in ("viscosity", "conductivity", "diffusion") if np.isfinite(table[name]).all()]
    order = np.argsort(table["temperature"])
    figure = pyplot.figure(figsize=(PANEL_INCHES[0] * len(names), PANEL_INCHES[1]), layout="constrained")
    for panel, name in zip(figure.subplots(1, len(names)), names):
        panel.plot(table["temperature"][order], table[name][order], marker=".")
        panel.set(title=label(name, result.units.get(name)), xlabel=label("T", result.units.get("temperature")))
    return figure
