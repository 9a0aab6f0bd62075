"""libboltz: the collision operator on a grid of your own."""

from __future__ import annotations

import ctypes
import functools
import threading
import weakref
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import installation
from .errors import Failed, refusal
from .labelled import Array, is_labelled, real_array, velocity_dimensions

Doubles = ctypes.POINTER(ctypes.c_double)
REFUSALS = ("invalid", "unresolved", "too_large")


class Error(ctypes.Structure):
    """BoltzError in boltz.h."""

    _fields_ = [("status", ctypes.c_int), ("place", ctypes.c_char * 96), ("detail", ctypes.c_char * 512)]


class GridOptions(ctypes.Structure):
    """BoltzGridOptions in boltz.h."""

    _fields_ = [("dimension", ctypes.c_int), ("points", ctypes.c_int * 3), ("axes", Doubles * 3),
                ("exponent", ctypes.c_double), ("strength", ctypes.c_double), ("accuracy", ctypes.c_double),
                ("threads", ctypes.c_int)]


@functools.lru_cache
def library() -> ctypes.CDLL:
    loaded = installation.load_library()
    plan, error = ctypes.c_void_p, ctypes.POINTER(Error)
    loaded.boltz_status_name.argtypes, loaded.boltz_status_name.restype = [ctypes.c_int], ctypes.c_char_p
    loaded.boltz_grid_plan_create.argtypes = [ctypes.POINTER(GridOptions), Doubles, ctypes.POINTER(plan), error]
    loaded.boltz_grid_plan_collide.argtypes = [plan, Doubles, Doubles, error]
    loaded.boltz_grid_plan_destroy.argtypes, loaded.boltz_grid_plan_destroy.restype = [plan], None
    return loaded


def exception_for(error: Error, where: str = "") -> Exception:
    kind, detail = library().boltz_status_name(error.status).decode(), where + error.detail.decode(errors="replace")
    if kind in REFUSALS:
        return refusal(error.place.decode(), detail)
    return MemoryError(detail) if kind == "out_of_memory" else Failed(kind, detail)


class Operator:
    """Q(f, f) for the kernel B = strength * g^exponent, on a grid with the given axes.

    axes      Two or three increasing arrays of velocities, at any spacing. f is zero outside them.
    typical   An f that sets the resolution. Give the one that is farthest from equilibrium.
    exponent  From -1 to 1: 0 for Maxwell molecules, 1 for hard spheres.
    accuracy  The largest error of Q over the peak of the loss term.
    strength  By default 1/(2 pi) in 2D and 1/(4 pi) in 3D.

    Calls release the GIL. One operator serves one call at a time, and separate ones run side by side.
    """

    def __init__(self, axes: Sequence[ArrayLike], typical: ArrayLike, exponent: float = 0, accuracy: float = 1e-4, *,
                 strength: float | None = None, threads: int = 1) -> None:
        self.axes = [np.array(real_array(axis, "axes")) for axis in axes]
        if len(self.axes) not in (2, 3) or any(axis.ndim != 1 for axis in self.axes):
            raise refusal("axes", "must be two or three arrays of one dimension, such as (vx, vy)")
        self.shape = tuple(axis.size for axis in self.axes)
        values = self._cells(typical, "typical").copy()
        if values.shape != self.shape:
            raise refusal("typical", f"must be one cell of shape {self.shape}, not {values.shape}")
        for name, value in (("accuracy", accuracy), ("strength", strength), ("threads", threads)):
            if value is not None and not 0 < value:  # in C, zero selects the default
                raise refusal(name, f"must be positive, not {value}")
        remake = functools.partial(Operator, strength=strength, threads=threads)
        self._recipe = remake, (self.axes, values, exponent, accuracy)

        options = GridOptions(len(self.axes), self.shape, tuple(axis.ctypes.data_as(Doubles) for axis in self.axes),
                              exponent, strength or 0, accuracy, threads)
        self._plan, self._lock, error = ctypes.c_void_p(), threading.Lock(), Error()
        if library().boltz_grid_plan_create(options, values.ctypes.data_as(Doubles), self._plan, error):
            raise exception_for(error)
        # Not at exit, when a daemon thread may still be in a call.
        weakref.finalize(self, library().boltz_grid_plan_destroy, self._plan).atexit = False

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe

    def __call__(self, f: ArrayLike) -> Array:
        """Q for one cell, or for many: the last axes of `f` are the grid's, and Q has the same shape."""
        values = self._cells(f, "f")
        q, error = np.empty_like(values), Error()
        collide = library().boltz_grid_plan_collide
        with self._lock:
            for cell in np.ndindex(values.shape[:-len(self.shape)]):
                if collide(self._plan, values[cell].ctypes.data_as(Doubles), q[cell].ctypes.data_as(Doubles), error):
                    raise exception_for(error, f"in cell {list(cell)}: " if cell else "")
        return q

    def _cells(self, f: Any, pointer: str) -> Array:
        # x and y may be those of space here, so only names with a v count.
        names = [name for name in velocity_dimensions(f) if str(name)[0] in "vV"] if is_labelled(f) else []
        if names and list(f.dims[-len(names):]) != names:
            raise refusal(pointer, f"has the dimensions {f.dims}; transpose it so that they end in {names}")
        values = np.ascontiguousarray(real_array(f, pointer))
        if values.shape[-len(self.shape):] != self.shape:
            raise refusal(pointer, f"has the shape {values.shape}, which must end in the grid's, {self.shape}")
        return values
