"""A job and its data, from what Python has to the bytes that the programs read."""

from __future__ import annotations

import io
import json
import os
import re
from pathlib import Path
from typing import Any, Mapping, NamedTuple, Union

import numpy as np

from .errors import refusal
from .field import Field
from .labelled import Array, is_labelled, real_array, velocity_dimensions

Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]
VALUES, VELOCITIES = "/initial/values", "/initial/velocities"
STRING = r'"(?:[^"\\]|\\.)*"'
COMMENT = re.compile(rf"({STRING})|(?:#|//|```)[^\r\n]*|/\*.*?\*/", re.S)
TRAILING_COMMA = re.compile(rf"({STRING}|[\[{{,:]\s*,)|,(?=\s*[\]}}])", re.S)

# Units that need no conversion. The table reader judges any other.
PLAIN_UNITS = {"", "1", "m/s", "s^3/m^6"}


class Submission(NamedTuple):
    job: bytes
    data: bytes | None


def prepare(job: Job, data: Any) -> Submission:
    text = encode(job) if isinstance(job, Mapping) else read_job_file(job)
    if data is None or isinstance(data, bytes):
        return Submission(text, data)
    if isinstance(data, (str, os.PathLike)):
        return Submission(text, Path(data).expanduser().read_bytes())
    if isinstance(data, Field):
        return on_axes(text, data.values, data.axes)
    if takes_particles(text):
        return Submission(text, particle_bytes(data))
    if is_labelled(data):
        return from_labelled(text, data)
    if isinstance(data, Mapping) and is_mixture(parse(text)):
        parts = {name: prepare({"species": []}, part).data or b"" for name, part in data.items()}
        return Submission(text, bundle(parts))
    return Submission(text, npy_bytes(real_array(data, VALUES)))


def is_mixture(job: Any) -> bool:
    return isinstance(job, dict) and "species" in job


def bundle(parts: Mapping[str, bytes]) -> bytes:
    """Several named files as one. docs/formats.md has the layout."""
    pieces = [piece for name, content in parts.items() for piece in (name.encode(), content)]
    return b"\x89BZPARTS" + b"".join(len(piece).to_bytes(8, "little") + piece for piece in pieces)


def encode(job: Mapping[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return dict(value)
        if hasattr(value, "__array__"):
            array = np.asanyarray(value)
            return (array.astype(float) if array.dtype.kind == "f" else array).tolist()
        if isinstance(value, range):
            return list(value)
        raise TypeError(f"a job cannot hold a {type(value).__name__}")
    return json.dumps(job, default=plain).encode()


def read_job_file(path: str | os.PathLike[str]) -> bytes:
    """Comments and trailing commas become spaces, as the programs have it, so that a fault keeps its place."""
    is_text = isinstance(path, str) and path.lstrip().startswith("{")
    raw = str(path).encode() if is_text else Path(path).expanduser().read_bytes()
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        return raw  # the programs name the place
    for pattern in (COMMENT, TRAILING_COMMA):
        text = pattern.sub(lambda found: found[1] or re.sub(r"[^\n]", " ", found[0]), text)
    return text.encode()


def npy_bytes(values: Array) -> bytes:
    file = io.BytesIO()
    np.save(file, values)
    return file.getvalue()


def csv_bytes(names: list[str], columns: list[Array]) -> bytes:
    file = io.BytesIO()
    file.write(",".join('"' + name.replace('"', '""') + '"' for name in names).encode() + b"\n")
    np.savetxt(file, np.column_stack(columns), fmt="%.16e", delimiter=",")
    return file.getvalue()


def table_bytes(values: Array, axes: list[Array], units: list[str]) -> bytes:
    names = [*("vx", "vy", "vz")[:len(axes)], "f"]
    return csv_bytes([f"{name} [{unit}]" if unit else name for name, unit in zip(names, units)],
                     [column.ravel() for column in (*np.meshgrid(*axes, indexing="ij"), values)])


def takes_particles(text: bytes) -> bool:
    job = parse(text)
    return isinstance(job, dict) and isinstance(job.get("initial"), dict) and job["initial"].get("type") == "particles"


def particle_bytes(data: Any) -> bytes:
    """Columns that have names, as in a dict, a data frame or a structured array, keep them for the table reader."""
    keys = data.keys() if hasattr(data, "keys") else getattr(getattr(data, "dtype", None), "names", None) or []
    columns = {key: data[key] for key in keys if isinstance(key, str) and np.asarray(data[key]).dtype.kind in "biuf"}
    if not columns:
        return npy_bytes(real_array(data, VELOCITIES))
    if len({np.shape(column) for column in columns.values()}) > 1 or any(np.ndim(c) != 1 for c in columns.values()):
        raise refusal(VELOCITIES, f"the columns {list(columns)} must each have one number for every particle")
    return csv_bytes(list(columns), [real_array(column, VELOCITIES) for column in columns.values()])


def parse(text: bytes) -> Any:
    def unique(members: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(members)) < len(members):
            raise ValueError("duplicate key")
        return dict(members)
    try:
        return json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError):
        return None


def check_agreement(initial: Mapping[str, Any], axes: list[Array]) -> None:
    """Coordinates that the job states must be those of the data, to a small part of their spacing."""
    places: dict[str, Any] = {"min": 0, "max": -1, "axes": slice(None)}
    for key, place in places.items():
        stated = initial.get(key)
        if stated is None:
            continue
        each = stated if isinstance(stated, list) else [stated] * len(axes)
        try:
            agree = len(each) == len(axes) and all(np.allclose(given, axis[place], 0, 1e-3 * np.diff(axis).min())
                                                   for given, axis in zip(each, axes))
        except (TypeError, ValueError):
            agree = False
        if not agree:
            raise refusal(f"/initial/{key}", "differs from the coordinates of the data, which are enough; leave it out")


def on_axes(text: bytes, values: Array, axes: list[Array], units: list[str] | None = None) -> Submission:
    """A job whose data has coordinates needs no `initial`."""
    job = parse(text)
    if is_mixture(job):
        return Submission(text, table_bytes(values, axes, units or [""] * (len(axes) + 1)))
    initial = (job.get("initial") or {}) if isinstance(job, dict) else None
    if not isinstance(initial, dict):
        return Submission(text, npy_bytes(values))  # the programs say what is wrong with it
    initial = {"type": "grid", **initial}
    if units and not PLAIN_UNITS.issuperset(units):
        return Submission(encode({**job, "initial": initial}), table_bytes(values, axes, units))
    check_agreement(initial, axes)
    initial = {key: value for key, value in initial.items() if key not in ("min", "max")}
    return Submission(encode({**job, "initial": {**initial, "axes": axes}}), npy_bytes(values))


def from_labelled(text: bytes, data: Any) -> Submission:
    if hasattr(data, "data_vars"):
        names = ["f"] if "f" in data.data_vars else list(data.data_vars)
        if len(names) != 1:
            raise refusal(VALUES, f"the dataset has no variable f; pick one of {names}")
        data = data[names[0]]
    data = data.squeeze()
    dimensions = velocity_dimensions(data) or list(data.dims)
    if len(dimensions) != data.ndim or data.ndim not in (2, 3):
        raise refusal(VALUES, f"has the dimensions {data.dims}, but must have just vx, vy and perhaps vz; "
                              "select the rest, as with .isel(time=-1)")
    data = data.transpose(*dimensions)
    with_coordinates = [name for name in dimensions if name in data.coords]
    if not with_coordinates:
        return Submission(text, npy_bytes(real_array(data.values, VALUES)))
    if with_coordinates != dimensions:
        raise refusal(VALUES, f"has coordinates for {with_coordinates} only")
    data = data.sortby(dimensions)
    axes = [real_array(data[name].values, "/initial/axes") for name in dimensions]
    units = [str(part.attrs.get("units", "")) for part in (*(data[name] for name in dimensions), data)]
    return on_axes(text, real_array(data.values, VALUES), axes, units)
