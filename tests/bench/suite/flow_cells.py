"""A batch of cells in today's libboltz, against one call for each in the release's. Times are the processor's."""

import ctypes
import functools
import os
import time
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

import boltz
import shock
from support.programs import BUILD
from support.release import COMMIT, FOLDER, build_release

from suite.report import Session, build, duration, short, table

Array = NDArray[np.float64]
LEAST_GAIN, ROUNDS, TYPICAL_TRIALS = 3, 3, 6
HEADER = ["Case", COMMIT, "Today", "Gain", "Difference over the loss"]


class ReleasedOptions(ctypes.Structure):
    _fields_ = [("dimension", ctypes.c_int), ("points", ctypes.c_int * 3), ("axes", ctypes.c_void_p * 3),
                ("exponent", ctypes.c_double), ("strength", ctypes.c_double), ("accuracy", ctypes.c_double),
                ("threads", ctypes.c_int)]


@functools.cache
def released_library(session: Session) -> ctypes.CDLL:
    os.environ["BOLTZ_PREFIX"] = str(BUILD)
    if session.may_build:
        build("boltz_library")
        build_release("boltz_library")
    return ctypes.CDLL(str(FOLDER / "build/core/libboltz.so"))


def released_operator(session: Session, axes: Sequence[Array], typical: Array,
                      accuracy: float) -> Callable[[Array], Array]:
    library, plan = released_library(session), ctypes.c_void_p()
    options = ReleasedOptions(len(axes), typical.shape, tuple(axis.ctypes.data for axis in axes), 1,
                              shock.STRENGTH, accuracy, 1)
    if library.boltz_grid_plan_create(ctypes.byref(options), typical.ctypes, ctypes.byref(plan), None):
        raise SystemExit(f"{COMMIT} refuses the typical cell")

    def collide(cells: Array) -> Array:
        q = np.empty_like(cells)
        if any(library.boltz_grid_plan_collide(plan, f.ctypes, out.ctypes, None) for f, out in zip(cells, q)):
            raise SystemExit(f"{COMMIT} refuses a cell")
        return q
    return collide


def seconds_per_cell(collide: Callable[[Array], Any], cells: Array) -> float:
    start = time.process_time()
    collide(cells)
    return (time.process_time() - start) / len(cells)


def compare(session: Session, name: str, axes: Sequence[Array], cells: Array, accuracy: float,
            threads: int = 1) -> list[str]:
    """The release's time depends much on its typical cell, so it gets the best of several."""
    typicals = cells[np.linspace(0, len(cells) - 1, 2 + (2 if session.quick else TYPICAL_TRIALS), dtype=int)[1:-1]]
    released = min((released_operator(session, axes, typical, accuracy) for typical in typicals),
                   key=lambda collide: seconds_per_cell(collide, cells))
    today = boltz.Operator(axes, cells[len(cells) // 2], 1, accuracy, strength=shock.STRENGTH, threads=threads)
    q, frequency = today.with_frequency(cells)
    over = tuple(range(1, cells.ndim))
    difference = (np.abs(q - released(cells)).max(over) / (frequency * cells).max(over)).max()
    operators: list[Callable[[Array], Any]] = [released, today]
    then, now = np.min([[seconds_per_cell(collide, cells) for collide in operators]
                        for _ in range(1 if session.quick else ROUNDS)], axis=0)
    return [name, duration(then), duration(now), f"{then / now:.2f}", short(difference, 2)]


def shock_cells(session: Session) -> None:
    """The cells of the steady shock of the example, with two velocity dimensions."""
    accuracy = 1e-3 if session.quick else 1e-4
    solved = shock.first_guess(8) if session.quick else shock.solve()
    axes, threads = [solved.vx, solved.vy], len(os.sched_getaffinity(0))
    rows = [compare(session, "One thread", axes, solved.f, accuracy),
            compare(session, f"{threads} threads", axes, solved.f, accuracy, threads)]
    table("For each cell and thread", [*HEADER, f"At least {LEAST_GAIN}"],
          ([*row, session.verdict(float(row[3]) >= LEAST_GAIN)] for row in rows))
    table("The same cells, on a grid that lacks its first vy and so its mirror", HEADER,
          [compare(session, "One thread", [solved.vx, solved.vy[1:]], solved.f[:, :, 1:].copy(), accuracy)])


def solid_cells(session: Session) -> None:
    """Mott-Smith's Mach 2 shock with three velocity dimensions: along vx, and oblique."""
    axes = [np.linspace(-9.5, 9.5, 40)] * 3
    v = np.meshgrid(*axes, indexing="ij", sparse=True)

    def cells(direction: Sequence[float]) -> Array:
        cold, hot = (n / t**1.5 * np.exp(-sum((along - u * part)**2 for along, part in zip(v, direction)) / (2 * t))
                     for n, u, t in ((1, 2.582, 1), (2.286, 1.130, 2.078)))
        return np.array([cold + share * (hot - cold) for share in np.linspace(0, 1, 8)])
    ways = {"Along vx": (1, 0, 0), "Oblique": (0.8, 0.48, 0.36)}
    table("For each cell, in 3D", HEADER, (compare(session, name, axes, cells(ways[name]), 1e-4) for name in ways))
