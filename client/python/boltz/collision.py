"""libboltz: the collision operator on a grid of your own."""

from __future__ import annotations

import copy
import ctypes
import functools
import math
import numbers
import threading
import weakref
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import installation
from .errors import Failed, NotInstalled, refusal
from .labelled import Array, is_labelled, real_array, velocity_dimensions

REFUSALS = ("invalid", "unresolved", "too_large")


class Error(ctypes.Structure):
    """BoltzError in boltz.h."""

    _fields_ = [("status", ctypes.c_int), ("place", ctypes.c_char * 96), ("detail", ctypes.c_char * 512)]


@functools.lru_cache
def library() -> ctypes.CDLL:
    loaded = installation.load_library()
    if not hasattr(loaded, "boltz_options_create"):
        raise NotInstalled(f"libboltz is older than this package. {installation.ADVICE}")
    address, text, size, error = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t, ctypes.POINTER(Error)
    signatures: dict[str, tuple[Any, list[Any]]] = {
        "status_name": (text, [ctypes.c_int]),
        "options_create": (address, []),
        "options_destroy": (None, [address]),
        "options_set_number": (ctypes.c_int, [address, text, ctypes.c_double]),
        "options_set_text": (ctypes.c_int, [address, text, text]),
        "options_set_array": (ctypes.c_int, [address, text, size, address]),
        "grid_plan_create_with": (ctypes.c_int, [address, address, ctypes.POINTER(address), error]),
        "grid_plan_collide_cells": (ctypes.c_int, [address, size, address, address, address, address, error]),
        "grid_plan_destroy": (None, [address]),
    }
    for name, signature in signatures.items():
        function = getattr(loaded, f"boltz_{name}")
        function.restype, function.argtypes = signature
    return loaded


def exception_for(error: Error, where: str = "") -> Exception:
    kind, detail = library().boltz_status_name(error.status).decode(), where + error.detail.decode(errors="replace")
    if kind in REFUSALS:
        return refusal(error.place.decode(), detail)
    return MemoryError(detail) if kind == "out_of_memory" else Failed(kind, detail)


def set_option(options: int, key: str, value: Any) -> None:
    """Dicts and lists become the paths of their members. Making the plan reports any failure."""
    if isinstance(value, (Mapping, list, tuple)):
        for name, member in value.items() if isinstance(value, Mapping) else enumerate(value):
            set_option(options, f"{key}/{name}", member)
    elif isinstance(value, str):
        library().boltz_options_set_text(options, key.encode(), value.encode())
    elif isinstance(value, (numbers.Real, np.bool_)) or (isinstance(value, np.ndarray) and not value.ndim):
        library().boltz_options_set_number(options, key.encode(), float(value))
    elif isinstance(value, np.ndarray):
        array = np.ascontiguousarray(value, float)
        library().boltz_options_set_array(options, key.encode(), array.size, array.ctypes.data)
    elif value is not None:
        raise refusal(key[1:], f"cannot be a {type(value).__name__}")


def with_arrays(keys: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """A copy in which `axes` and `weights` are lists of arrays."""
    copied = {name: copy.deepcopy(value) for name, value in keys.items()}
    for name in ("axes", "weights"):
        if copied.get(name) is not None:
            copied[name] = arrays = [real_array(axis, owner + name) for axis in copied[name]]
            if len(arrays) not in (2, 3) or any(array.ndim != 1 for array in arrays):
                raise refusal(owner + name, "must be two or three arrays of one dimension, such as (vx, vy)")
    return copied


def cells_of(f: Any, shape: tuple[int, ...], pointer: str) -> Array:
    """With the axes of the grid made one."""
    # x and y may be those of space here, so only names with a v count.
    names = [name for name in velocity_dimensions(f) if str(name)[0] in "vV"] if is_labelled(f) else []
    if names and list(f.dims[-len(names):]) != names:
        raise refusal(pointer, f"has the dimensions {f.dims}; transpose it so that they end in {names}")
    values = np.ascontiguousarray(real_array(f, pointer))
    if values.shape[-len(shape):] != shape:
        raise refusal(pointer, f"has the shape {values.shape}, which must end in the grid's, {shape}")
    return values.reshape(*values.shape[:-len(shape)], math.prod(shape))


class Operator:
    """Q(f, f) on a grid with the given axes.

    axes      Two or three increasing arrays of velocities, at any spacing. f is zero outside them.
    typical   An f on which the interpolation is chosen and tried. The operator serves any other too.
    exponent  Of B = strength * g^exponent, from -1 to 1: 0 for Maxwell molecules, 1 for hard spheres.
    accuracy  The largest error of Q over the peak of the loss term.
    strength  By default 1/(2 pi) in 2D and 1/(4 pi) in 3D.
    kernel    As in a job, in place of exponent and strength; or
    gas       as in a job, which makes the units SI.
    species   As in a job, with `pairs`, for a mixture. Each may have `axes` and `weights` of its own. Then `typical`,
              every f and every result are lists, with an array for each species.
    restitution
              From 0 to 1, which is elastic and the default. A pair may have its own.
    conserve  Makes the sums of Q's mass, momentum and energy over the grid vanish to rounding. With a restitution,
              that of the energy is what the collisions lose.
    weights   Of those sums, an array for each axis. By default the spacing at each point.
    threads   The cells of one call are spread over this many.

    Calls release the GIL. One operator serves one call at a time, and separate ones run side by side.
    """

    def __init__(self, axes: Sequence[ArrayLike] | None, typical: Any, exponent: float = 0, accuracy: float = 1e-4, *,
                 strength: float | None = None, kernel: Mapping[str, Any] | None = None,
                 gas: Mapping[str, Any] | None = None, species: Sequence[Mapping[str, Any]] | None = None,
                 pairs: Sequence[Mapping[str, Any]] | None = None, conserve: bool = False,
                 weights: Sequence[ArrayLike] | None = None, threads: int = 1,
                 restitution: float | None = None) -> None:
        if exponent != 0 or strength is not None:
            if kernel is not None or gas is not None:
                raise refusal("exponent" if exponent else "strength", "cannot stand beside `kernel` or `gas`")
            kernel = {"exponent": exponent, "strength": strength}
        keys = with_arrays({"axes": axes, "weights": weights, "accuracy": accuracy, "kernel": kernel, "gas": gas,
                            "pairs": pairs, "restitution": restitution, "conserve": conserve, "threads": threads}, "")
        # libboltz knows of a species by its keys, so each gets at least one.
        keys["species"] = [with_arrays({**own, "name": own.get("name") or ""}, f"species/{index}/")
                           for index, own in enumerate(species or [])]
        self.axes, self._is_mixture = keys["axes"], bool(species)
        grids = [own.get("axes") or self.axes for own in keys["species"] or [keys]]
        if not all(grids):
            raise refusal("axes", "are required, unless every species has its own")
        self._shapes = [tuple(axis.size for axis in grid) for grid in grids]
        self.shape = self._shapes[0]
        values = self._pack(typical, "typical").copy()
        if values.ndim != 1:
            raise refusal("typical", f"must be one cell, not an array of {values.shape[:-1]} cells")
        self._recipe = functools.partial(Operator, typical=self._unpack(values), **keys), ()

        self._plan, self._lock, error = ctypes.c_void_p(), threading.Lock(), Error()
        options = library().boltz_options_create()
        try:
            set_option(options, "", keys)
            if library().boltz_grid_plan_create_with(options, values.ctypes.data, self._plan, error):
                raise exception_for(error)
        finally:
            library().boltz_options_destroy(options)
        # Not at exit, when a daemon thread may still be in a call.
        weakref.finalize(self, library().boltz_grid_plan_destroy, self._plan).atexit = False

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe

    def __call__(self, f: Any) -> Any:
        """Q for one cell, or for many: the last axes of `f` are the grid's, and Q has the same shape."""
        return self._unpack(self._collide(self._pack(f, "f"), None))

    def with_frequency(self, f: Any) -> tuple[Any, Any]:
        """Q, and the loss frequency at every point: Q is the gain less frequency * f."""
        values = self._pack(f, "f")
        frequency = np.empty_like(values)
        return self._unpack(self._collide(values, frequency)), self._unpack(frequency)

    def _collide(self, f: Array, frequency: Array | None) -> Array:
        q, statuses, error = np.empty_like(f), np.zeros(f.shape[:-1], np.intc), Error()
        with self._lock:
            failed = library().boltz_grid_plan_collide_cells(
                self._plan, statuses.size, f.ctypes.data, q.ctypes.data,
                None if frequency is None else frequency.ctypes.data, statuses.ctypes.data, error)
        if failed:
            error.place = error.place.partition(b"[")[0]
            raise exception_for(error, f"in cell {np.argwhere(statuses)[0].tolist()}: " if statuses.ndim else "")
        return q

    def _pack(self, f: Any, pointer: str) -> Array:
        """As libboltz has it: the last axis is a cell, with its species in turn."""
        if not self._is_mixture:
            return cells_of(f, self.shape, pointer)
        if len(f) != len(self._shapes):
            raise refusal(pointer, f"must have an array for each of the {len(self._shapes)} species, not {len(f)}")
        parts = [cells_of(own, shape, f"{pointer}/{index}") for index, (own, shape) in enumerate(zip(f, self._shapes))]
        if len({part.shape[:-1] for part in parts}) > 1:
            raise refusal(pointer, "must have the same cells for every species")
        return np.concatenate(parts, axis=-1)

    def _unpack(self, cells: Array) -> Any:
        parts = np.split(cells, np.cumsum([math.prod(shape) for shape in self._shapes])[:-1], axis=-1)
        arrays = [part.reshape(*cells.shape[:-1], *shape) for part, shape in zip(parts, self._shapes)]
        return arrays if self._is_mixture else arrays[0]
