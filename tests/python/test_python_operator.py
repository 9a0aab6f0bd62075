"""boltz.Operator, against the BKW solution."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray

import boltz
from python_jobs import gaussian

AXES = np.linspace(-8, 8, 65), np.linspace(-7, 7, 61)


def bkw(time):
    k, squares = 1 - np.exp(-time / 8) / 2, np.add.outer(AXES[0] ** 2, AXES[1] ** 2)
    return np.exp(-squares / (2 * k)) * (2 * k - 1 + (1 - k) / (2 * k) * squares) / (2 * np.pi * k ** 2)


def bkw_rate(time):
    return (bkw(time + 1e-5) - bkw(time - 1e-5)) / 2e-5


@pytest.fixture
def operator():
    return boltz.Operator(AXES, bkw(1), accuracy=1e-5)


def test_one_cell_and_many(operator):
    np.testing.assert_allclose(operator(bkw(2)), bkw_rate(2), atol=2e-6)
    times = np.array([[1, 2, 3], [4, 5, 6]])
    cells = np.array([[bkw(time) for time in row] for row in times])
    kept = cells.copy()
    q = operator(np.asfortranarray(cells))
    np.testing.assert_allclose(q, [[bkw_rate(time) for time in row] for row in times], atol=2e-6)
    np.testing.assert_array_equal(operator(cells[:, ::2]), q[:, ::2])
    assert (cells == kept).all() and operator(cells[:0]).shape == (0, 3, 65, 61)


def test_every_option_reaches_the_library():
    f = gaussian(*AXES)
    job = {"task": "collide", "dimension": 2, "kernel": {"exponent": 1, "strength": 0.5},
           "solver": {"algorithm": "polar"}, "initial": {"type": "grid", "axes": AXES}}
    expected = boltz.solve(job, f).field(min=(-8, -7), max=(8, 7), points=f.shape).values
    operator = boltz.Operator(AXES, f, exponent=1, accuracy=1e-5, strength=0.5, threads=2)
    np.testing.assert_allclose(operator(f), expected, atol=3e-3 * np.abs(expected).max())
    np.testing.assert_allclose(pickle.loads(pickle.dumps(operator))(f), operator(f), atol=1e-14)


def test_three_dimensions():
    v = np.linspace(-7, 7, 29)
    f = np.multiply.outer(gaussian(v, v, (0, 0)), np.exp(-v ** 2 / 2) / np.sqrt(2 * np.pi))
    q = boltz.Operator([v, v, v], f, accuracy=1e-3)(f)
    assert v ** 2 @ q.sum((1, 2)) / 8 == pytest.approx(-0.1, abs=2e-3)


def test_threads_may_share_an_operator(operator):
    cells = [bkw(time) for time in range(1, 9)]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(operator, cells)), operator(cells))


def test_refusals(operator):
    spoilt = np.array([bkw(1), bkw(2)])
    spoilt[1, 3, 4] = np.nan
    for call, cause in [
        (lambda: operator(spoilt), r"cell \[1\].*NaN"),
        (lambda: operator(bkw(1).T), r"end in the grid's, \(65, 61\)"),
        (lambda: operator(xarray.DataArray(bkw(1), dims=("vy", "vx"))), "transpose"),
        (lambda: boltz.Operator(AXES[0], bkw(1)), "two or three arrays"),
        (lambda: boltz.Operator(AXES, spoilt), "one cell"), (lambda: boltz.Operator(AXES, bkw(1), 2), "exponent"),
        (lambda: boltz.Operator(AXES, bkw(1), strength=0), "strength"),
    ]:
        with pytest.raises(boltz.Refused, match=cause):
            call()
